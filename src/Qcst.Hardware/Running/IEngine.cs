using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>What <see cref="Emulator"/> needs of a circuit or a schedule.</summary>
internal interface IEngine
{
    ImmutableArray<string> Outputs { get; }

    ImmutableArray<string> Bits { get; }

    bool Measures { get; }

    Distribution Exact(InputState input);

    IEnumerable<Shot> Sample(InputState input, long shots, long seed);

    Povm Povm(int levels, int trajectories, long seed);

    /// <summary>The probability that the device's modes end in a state.</summary>
    (Sampled Fidelity, double EdgeWeight) Fidelity(PureState start, PureState end, int trajectories, long seed);
}
