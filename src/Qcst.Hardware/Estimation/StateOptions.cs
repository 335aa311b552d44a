using Qcst.Analysis;
using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>What <see cref="LabData.State"/> fits, and what it compares the fit with.</summary>
public sealed record StateOptions
{
    /// <summary>The default of <see cref="Trajectories"/>.</summary>
    public const int DefaultTrajectories = 20_000;

    /// <summary>The model. With a program, its POVM and its angle are filled in for you.</summary>
    public TomographyOptions Model { get; init; } = new();

    /// <summary>The state to give the fidelity to. The default is the program's input.</summary>
    public InputState? Wanted { get; init; }

    /// <summary>Whether to use the measurement that the program makes under the device's noise.</summary>
    public bool Noise { get; init; }

    /// <summary>With noise, how many trajectories that measurement is averaged over where it cannot be had exactly.</summary>
    public int Trajectories { get; init; } = DefaultTrajectories;

    /// <summary>Fixes those trajectories.</summary>
    public long Seed { get; init; } = 1;
}
