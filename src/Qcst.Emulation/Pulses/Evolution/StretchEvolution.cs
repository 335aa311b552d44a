using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// The evolution over one stretch, without quantum jumps. The Hamiltonian is split into parts that commute, so nothing is
/// approximated by the split, and each part goes to the cheapest method that can take it.
/// </summary>
internal sealed class StretchEvolution
{
    // An idle mode goes back to the plain Fock basis, where it is diagonal, rather than follow its frame through this many
    // radians.
    private const double LongestIdleTurn = 20;

    private readonly Drives drives;
    private readonly DeviceRates device;
    private readonly QubitEvolution qubits;
    private readonly JointEvolution? joint;
    private readonly CrossKerrEvolution? crossed;
    private readonly BriefOverlap? brief;

    public StretchEvolution(Drives drives, QubitEvolution qubits)
    {
        (this.drives, device, this.qubits, joint) = (drives, drives.Device, qubits, JointEvolution.For(drives));
        crossed = device.CrossedModes is [var mode, ..] && joint?.HoldsMode(mode) != true ? new(drives) : null;
        brief = joint is null ? null : BriefOverlap.For(drives, qubits);
    }

    /// <summary>Moves the state into the displaced frames that <see cref="Run"/> needs.</summary>
    public RowState Prepare(RowState state) => brief is null ? InFrames(state) : state;

    /// <summary>
    /// Evolves a prepared state between two samples of the stretch. With noise, the weight falls by the chance of a jump.
    /// </summary>
    public RowState Run(RowState state, long from, long to) =>
        brief is null ? InParts(state, from, to) : brief.Run(state, from, to) ?? InParts(InFrames(state), from, to);

    private RowState InFrames(RowState state)
    {
        for (int mode = 0; mode < device.Modes.Length; mode++)
        {
            if (state.IsSpectator(mode))
            {
                continue;
            }

            if (joint?.HoldsMode(mode) == true)
            {
                state = state.Aligned(mode, joint.FrameFor(state, mode));
            }
            else if (NeedsOrigin(state, mode))
            {
                state = state.Aligned(mode, 0);
            }
            else if (drives.DrivenQubits != 0 && MixesFrames(state, mode))
            {
                state = state.Aligned(mode);
            }
        }

        return crossed?.Prepare(state) ?? state;
    }

    private RowState InParts(RowState state, long from, long to)
    {
        state = ApplyPhases(state, from, to);
        foreach (var drive in drives.OnQubits)
        {
            int qubit = drive.Channel.Qubit;
            state = joint?.HoldsQubit(qubit) == true
                ? state
                : qubits.Apply(state, drive, drives.QubitShifts[qubit], (int)from, (int)to);
        }

        state = joint?.Apply(state, from, to) ?? state;
        state = crossed?.Apply(state, from, to) ?? state;
        for (int mode = 0; mode < device.Modes.Length; mode++)
        {
            if (!state.IsSpectator(mode) && joint?.HoldsMode(mode) != true && !device.CrossedModes.Contains(mode))
            {
                state = new ModeEvolution(drives, mode, from, to).Apply(state);
            }
        }

        return state;
    }

    private bool NeedsOrigin(RowState state, int mode)
    {
        var rates = device.Modes[mode];
        if (Array.Exists(rates.Couplings, coupling => drives.DrivesQubit(coupling.Qubit)))
        {
            return true;
        }

        return !drives.DrivesMode(mode) && Array.Exists(state.Rows, row =>
        {
            var (frequency, kerr) = rates.SpectrumFor(row.Pattern);
            double spread = Math.Abs(kerr) * (row.Offsets[mode].Norm() + row.Block.Levels[mode]) * drives.Length;
            double turn = (Math.Abs(frequency) + rates.Noise.Down + rates.Noise.Up) * drives.Length;
            return (kerr != 0 || rates.Noise.Relaxes) && (spread > 1 || turn > LongestIdleTurn);
        });
    }

    private bool MixesFrames(RowState state, int mode) =>
        !Array.TrueForAll(state.Rows, row => row.Offsets[mode] == state.Rows[0].Offsets[mode])
        && Array.Exists(
        state.Groups(drives.DrivenQubits), group => Array.Exists(group, row => row.Offsets[mode] != group[0].Offsets[mode]));

    /// <summary>The energies and jump rates of the undriven qubits, and their controlled phases.</summary>
    private RowState ApplyPhases(RowState state, long from, long to)
    {
        var pairs = drives.OnPairs
            .FindAll(drive => !drives.DrivesQubit(drive.Channel.Qubit) && !drives.DrivesQubit(drive.Channel.OtherQubit))
            .ConvertAll(drive => (Drive: drive, Turn: Phasor.Of(-drive.Samples[(int)from..(int)to].Sum(sample => sample.Real))));

        // Each qubit's factor for each of its levels. Those of a driven qubit are in its propagator.
        var factors = new LeanComplex[3 * device.Qubits.Length];
        for (int index = 0; index < factors.Length; index++)
        {
            var (qubit, level) = Math.DivRem(index, 3);
            var rates = device.Qubits[qubit];
            factors[index] = drives.DrivesQubit(qubit) || level >= rates.Levels
                ? Complex.One
                : Math.Exp((from - to) * rates.JumpRate(level) / 2)
                    * Phasor.Of((from - to) * (rates.Energy(level) + (level * drives.QubitShifts[qubit])));
        }

        return state.Map(row =>
        {
            LeanComplex factor = row.Factor;
            for (int qubit = 0; 3 * qubit < factors.Length; qubit++)
            {
                factor *= factors[(3 * qubit) + row.Pattern[qubit]];
            }

            foreach (var pair in pairs)
            {
                factor = pair.Drive.Selects(row.Pattern) ? factor * (LeanComplex)pair.Turn : factor;
            }

            return row with { Factor = factor };
        });
    }
}
