using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>What follows a <see cref="Gate.Steer"/>, as far as its pulse can make use of that.</summary>
/// <param name="IsRead">Whether its qubit is measured next.</param>
/// <param name="Reset">The flip that then puts the qubit back, if another such gate follows that.</param>
internal sealed record Sequel(bool IsRead, Operation? Reset)
{
    /// <param name="gate">The gate.</param>
    /// <param name="later">The operations after it.</param>
    public static Sequel Of(Operation gate, IEnumerable<Operation> later)
    {
        var next = later.Where(op => op.Gate is not (Gate.Release or Gate.Rotate))
            .Where(op => op.Gate == Gate.Barrier || op.Qubits.Contains(gate.Qubits[0]) || op.Modes.Contains(gate.Modes[0]))
            .Take(3).ToList();
        bool goesOn = next is [{ Gate: Gate.Measure } reading, { Gate: Gate.X } flip, { Gate: Gate.Steer } then]
            && flip.Condition?.Name == reading.Result && then.Qubits[0] == gate.Qubits[0] && then.Modes[0] == gate.Modes[0];
        return new(next is [{ Gate: Gate.Measure }, ..], goesOn ? next[1] : null);
    }
}

/// <summary>
/// Plays each <see cref="Gate.Steer"/> as optimised pulses. They are found under the whole Hamiltonian, so that nothing is left
/// for the frames to take up, and they take in whatever the qubit still owes.
/// </summary>
internal sealed class ControlSequencer(Target target, PulseTimeline timeline, QubitSequencer qubits, ModeSequencer modes)
{
    /// <summary>For a gate that the user wrote.</summary>
    private const double UsualAim = 3e-4;

    private readonly Dictionary<Operation, QubitPulse> resets = new(ReferenceEqualityComparer.Instance);

    /// <summary>The flip that a gate has had made for its qubit's reset, which is right for each of its photon numbers.</summary>
    public QubitPulse? FlipFor(Operation reset) => resets.GetValueOrDefault(reset);

    public void Steer(TrackedCoupling coupling, Operation op, Sequel sequel)
    {
        var (qubit, mode, bits) = (coupling.Qubit, coupling.Mode, StateMap.Selectors(op));
        if (!qubit.After.IsConstant)
        {
            qubits.Prepare([qubit]);
        }

        var maps = StateMap.Of(op);
        bool drivesMode = maps.Any(map => !new ControlProblem(map).KeepsPhotons);
        long start = PulseTimeline.Agreed(
            0,
            [
                from => modes.Earliest(mode, drivesMode ? mode.Drive : null, from),
                from => timeline.Earliest(qubit.Drive!, from, qubit.Level is null ? qubit.Before : PhaseSum.Zero),
                from => bits.Aggregate(from, (time, bit) => timeline.Earliest(qubit.Drive!, time, PhaseSum.Zero, bit)),
            ]);
        ModeSequencer.Advance(mode, start);
        ImmutableArray<ControlPulse> Search(IEnumerable<ControlProblem> problems) =>
            PulseCache.Shared.For(ControlTask.For(problems, op.Aim ?? UsualAim, target, qubit.Index, mode.Index));

        var played = maps.Select(map => FromDevice(map, coupling));
        if (sequel.Reset is { } reset)
        {
            var flip = Search([Flip(maps)])[0];
            resets[reset] = new QubitPulse(new Waveform("reset", flip.Qubit), 1, 0, 0, flip.Length / 2.0);
            played = played.Select(map => Anticipating(map, coupling, flip.Length));
        }

        var pulses = Search(played.Select(map => new ControlProblem(map) { IsRead = sequel.IsRead }));
        timeline.Shift(start, qubit.Drive!, qubit.Before);
        timeline.Shift(start, mode.Drive!, drivesMode ? mode.Issue(mode.Drive!) : PhaseSum.Zero);
        foreach (var (index, pulse) in pulses.Index())
        {
            BitValue[] tests = [.. bits.Select((bit, place) => new BitValue(bit, ((index >> place) & 1) != 0))];
            timeline.Play(start, qubit.Drive!, new Waveform("steer_qubit", pulse.Qubit), tests);
            if (!pulse.Mode.IsEmpty)
            {
                timeline.Play(start, mode.Drive!, new Waveform("steer_mode", pulse.Mode), tests);
            }
        }

        long end = start + pulses[0].Length;
        qubit.Played(0);
        qubit.StartStretch(end, 0, maps.All(map => map.EndsInGround) ? new KnownLevel(null, Inverted: false) : null);
        ModeSequencer.Advance(mode, end, apartFrom: coupling);

        // Where the pulse has allowed for the Kerr terms, the frames must not allow for them again.
        double photons = maps.Average(map => ControlProblem.PhotonsIn(map.Pairs.Select(pair => pair.To)));
        mode.Refill(end, photons, guess: sequel.Reset is null ? photons : 0);
    }

    /// <summary>From |1⟩ to |0⟩, with any number of photons that the maps can leave.</summary>
    private static ControlProblem Flip(ImmutableArray<StateMap> maps)
    {
        int levels = 1 + maps.SelectMany(map => map.Pairs)
            .Max(pair => Math.Max(0, Array.FindLastIndex(pair.To, amplitude => amplitude != 0) - (pair.To.Length / 2)));
        Complex[] Only(int index) => [.. Enumerable.Range(0, 2 * levels).Select(k => k == index ? 1 / Math.Sqrt(levels) : 0)];
        var pairs = Enumerable.Range(0, levels).Select(n => new StatePair(Only(levels + n), Only(n)));
        return new(new([.. pairs])) { ActsMidway = true };
    }

    /// <summary>The map from the states as the device holds them: without the gate that is owed, and with the exposure.</summary>
    private static StateMap FromDevice(StateMap map, TrackedCoupling coupling)
    {
        var (gate, turn, levels) = (coupling.Qubit.Gate, coupling.Chi * coupling.Qubit.Exposure, map.Levels);
        Complex Held(Complex[] state, int k, int n) => Phasor.Of(-turn * (k - 0.5) * n)
            * ((Complex.Conjugate(k == 0 ? gate.M00 : gate.M01) * state[n])
                + (Complex.Conjugate(k == 0 ? gate.M10 : gate.M11) * state[levels + n]));
        return new([.. map.Pairs.Select(pair =>
            pair with { From = [.. pair.From.Select((_, index) => Held(pair.From, index / levels, index % levels))] })]);
    }

    /// <summary>
    /// Until the next pulse, Kerr gives each Fock state a phase that no frame can undo, and so does χ′ if the qubit reads 1. This
    /// gives each of the qubit's branches the opposite phase beforehand, so the next pulse need not depend on the bit.
    /// </summary>
    private StateMap Anticipating(StateMap map, TrackedCoupling coupling, int flip)
    {
        var (qubit, timing) = (coupling.Qubit.Index, target.Timing);
        var model = ControlModel.Of(target, target, qubit, coupling.Mode.Index);
        long wait = timing.OnGrid(timing.Samples((target.Qubits[qubit].Readout?.DurationNs ?? 0) + timing.FeedbackLatencyNs));
        return map.Followed((k, n) => Phasor.Of((model.Bend(k, n) * (wait + (flip / 2.0))) + (model.Bend(0, n) * flip / 2)));
    }
}
