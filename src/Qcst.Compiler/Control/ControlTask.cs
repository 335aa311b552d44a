using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>Everything that a set of optimised pulses depends on.</summary>
/// <param name="Alternatives">What each pulse is to do. They all get the same length.</param>
/// <param name="Aim">The infidelity that will do.</param>
/// <param name="Nominal">The device as its target describes it.</param>
/// <param name="Limits">What it can play.</param>
internal sealed record ControlTask(
    ImmutableArray<ControlProblem> Alternatives, double Aim, ControlModel Nominal, DriveLimits Limits)
{
    private const int MostDevices = 8;

    /// <summary>Devices that stand for the target's uncertainties, or none if those do not matter.</summary>
    public ImmutableArray<ControlModel> Others { get; init; } = [];

    /// <summary>The infidelity that noise adds in a sample. It decides whether a longer, more robust pulse is worth it.</summary>
    public double NoiseRate { get; init; }

    public static ControlTask For(IEnumerable<ControlProblem> alternatives, double aim, Target target, int qubit, int mode)
    {
        var task = new ControlTask(
            [.. alternatives], aim, ControlModel.Of(target, target, qubit, mode), DriveLimits.Of(target, qubit, mode));
        var idle = TargetFigures.Of(target).Where(figure => !task.Matters(figure, target, qubit, mode));
        var uncertain = target with { Uncertainties = target.Uncertainties.RemoveRange(idle.Select(figure => figure.Path)) };
        int count = (int)Math.Min(MostDevices, BitOperations.RoundUpToPowerOf2((uint)uncertain.Uncertainties.Count + 1));
        if (count == 1)
        {
            return task;
        }

        // A qubit in superposition decays at half its rate, and dephases at half of that of T2.
        var (t1, t2, _) = target.Qubits[qubit].Coherence;
        return task with
        {
            Others = [.. UncertainDevices.Typical(uncertain, count).Select(each => ControlModel.Of(each, target, qubit, mode))],
            NoiseRate = target.Timing.SampleNs * 1e-3 * ((0.25 / t1 ?? 0) + (0.5 / t2 ?? 0)),
        };
    }

    /// <summary>Whether one standard deviation of a figure could cost a noticeable share of the aim.</summary>
    private bool Matters(TargetFigure figure, Target target, int qubit, int mode)
    {
        if (figure is not { IsNoise: false, Value: { } value }
            || !target.Uncertainties.TryGetValue(figure.Path, out double deviation))
        {
            return false;
        }

        const double Turns = 10, Share = 0.05;
        var moved = ControlModel.Of(figure.With(target, value + deviation), target, qubit, mode);
        int top = Alternatives[0].Map.Levels;
        double time = Turns * Math.PI / Math.Abs(Nominal.Chi);
        double radians = (time * Math.Abs(moved.Energy(1, top) - Nominal.Energy(1, top)))
            + (Turns * (Math.Abs(moved.QubitGain - 1) + Math.Abs(moved.ModeGain - 1)))
            + Math.Abs((moved.Anharmonicity / Nominal.Anharmonicity ?? 1) - 1);
        return radians * radians > Share * Aim;
    }
}
