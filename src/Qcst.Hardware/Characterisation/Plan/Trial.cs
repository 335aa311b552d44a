using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>
/// One point of an experiment. It is played once for each of some phases, and each of those is a setting of the scan.
/// </summary>
/// <param name="Experiment">What it belongs to.</param>
/// <param name="Qubit">The qubit that is read.</param>
/// <param name="Coupling">For an experiment on a cavity, its coupling to that qubit.</param>
internal sealed record Trial(ExperimentKind Experiment, int Qubit, int? Coupling = null)
{
    /// <summary>The level in which the qubit waits while the cavity is displaced.</summary>
    public int Level { get; init; }

    /// <summary>The qubit's turn before it is read, in units of π.</summary>
    public double HalfTurns { get; init; }

    /// <summary>The size of the cavity's displacement.</summary>
    public double Alpha { get; init; }

    /// <summary>How far the pulse back goes, as a share of the way to the origin.</summary>
    public double BackShare { get; init; } = 1;

    public double WaitNs { get; init; }

    /// <summary>How many readouts the displaced cavity sits through.</summary>
    public int Readouts { get; init; }

    /// <summary>
    /// From one π/2 pulse to the other in a probe of the photon number. With 0 the probe is an echoed displacement.
    /// </summary>
    public double ProbeNs { get; init; }

    /// <summary>How far an echoed probe moves the two levels' cavities apart.</summary>
    public double Beta { get; init; }

    /// <summary>Whether an echoed probe looks at how far out the state is, and not at how far round.</summary>
    public bool IsRadial { get; init; }

    /// <summary>Of the last qubit pulse, or of the pulse back if a probe of the photon number follows one.</summary>
    public ImmutableArray<double> Phases { get; init; } = [0];

    /// <summary>Whether a readout before the probe selects the shots in which the qubit kept its level.</summary>
    public bool IsChecked => Coupling is not null && Experiment != ExperimentKind.Skew;

    public bool ComesBack => Experiment is ExperimentKind.CavityRamsey or ExperimentKind.OutAndBack or ExperimentKind.ReadoutTurn;

    public ExperimentId Id => new(Experiment, Qubit, Coupling);
}

/// <summary>An experiment on particular elements.</summary>
internal readonly record struct ExperimentId(ExperimentKind Experiment, int Qubit, int? Coupling)
{
    public ExperimentInfo Info => ExperimentInfo.Of(Experiment);

    /// <summary>Such as "out-and-back on 'cavity' with 'q0'".</summary>
    public string Name(Target target) => Coupling is { } coupling
        ? $"{Info.Word} on {Quoted.Text(target.Dispersive[coupling].Mode)} with {Quoted.Text(target.Qubits[Qubit].Name)}"
        : $"{Info.Word} on {Quoted.Text(target.Qubits[Qubit].Name)}";
}
