using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>Plays displacements and opens slots. Qubits that are coupled to a mode get no pulses while it is driven.</summary>
internal sealed class ModeSequencer(Target target, PulseTimeline timeline, QubitSequencer qubits)
{
    private readonly EcdSynthesis synthesis = new(target);

    /// <summary>The first time, from this one on, at which a channel of the mode can have its frame and play.</summary>
    public long Earliest(ModeTrack mode, Channel? channel, long from, string? condition = null)
    {
        from = mode.Couplings.Select(coupling => coupling.Qubit.Free).Append(mode.Free).Append(timeline.Floor).Append(from).Max();
        if (channel is null)
        {
            return from;
        }

        // A qubit that holds a bit goes on turning the mode, so the frame will read that bit.
        var frame = mode.Couplings.Aggregate(mode.Unissued(channel), (sum, coupling) =>
            sum + PhaseSum.When(coupling.Qubit.Level?.Bit, 1));
        return timeline.Earliest(channel, from, frame, condition);
    }

    /// <summary>Brings the mode's frame up to a time.</summary>
    public static void Advance(ModeTrack mode, long time)
    {
        mode.Advance(time);
        mode.Couplings.ForEach(coupling => Advance(coupling.Qubit, time));
    }

    /// <summary>The same through an optimised pulse, which has itself allowed for the mode's Kerr and for one coupling.</summary>
    public static void Advance(ModeTrack mode, long time, TrackedCoupling apartFrom)
    {
        var others = mode.Couplings.FindAll(coupling => coupling != apartFrom);
        mode.Advance(time, mode.MeanRate - (mode.Kerr * mode.Photons) - (apartFrom.Chi / 2));
        others.ForEach(coupling => Advance(coupling.Qubit, time));
        mode.Neighbours.ForEach(neighbour => neighbour.Mode.Advance(time));
    }

    /// <summary>Plays commuting displacements at once, with one envelope, each on its own channel.</summary>
    /// <param name="mode">The mode.</param>
    /// <param name="gates">Each gate and its qubit, if it has one.</param>
    public void Displace(ModeTrack mode, IReadOnlyList<(Operation Op, QubitTrack? Qubit)> gates)
    {
        var drives = gates.Select(
            gate => (gate.Op, gate.Qubit, Channel: target.DirectDrive(gate.Op)!, Alpha: mode.Squeeze * gate.Op.Reach())).ToList();
        double area = drives.Max(drive => drive.Alpha.Magnitude / Math.Abs(target.Timing.Rate(drive.Channel.FullScaleHz)));
        var envelope = drives.Select(drive => Envelope.For(target, drive.Channel, area)).MaxBy(option => option.Edges);
        List<Func<long, long>> rules =
        [
            .. drives.Select(drive => (Func<long, long>)(from => Earliest(mode, drive.Channel, from, drive.Op.Condition?.Name))),
        ];
        List<QubitTrack> controls = [.. gates.Select(gate => gate.Qubit).OfType<QubitTrack>()];
        long start = qubits.Prepare(controls, PulseTimeline.Agreed(0, rules));
        start = PulseTimeline.Agreed(Balance(mode.Couplings, start, envelope.Length / 2.0), rules);

        long middle = start + (envelope.Length / 2), end = start + envelope.Length;
        Advance(mode, middle);
        double lag = mode.Couplings.Count > 0 ? envelope.Lag() : 0;
        foreach (var (op, control, channel, alpha) in drives)
        {
            timeline.Shift(start, channel, mode.Issue(channel));
            timeline.Play(
                start,
                channel,
                envelope,
                Complex.ImaginaryOne * (control?.OwesFlip == true ? -alpha : alpha),
                op.Condition?.Name);
            foreach (var coupling in mode.Couplings)
            {
                // A path that the qubit bends encloses an area, which is a phase.
                coupling.Qubit.Before += PhaseSum.When(
                    op.Condition?.Name, -coupling.Chi * alpha.Norm() * (coupling.Qubit.Exposure + lag));
            }
        }

        controls.ForEach(control => control.Advance(end));
        Finish(mode, end, gates.Select(gate => gate.Op));
        if (mode.Footprint.Photons(gates[0].Op.Reach().Phase) is var photons && photons > mode.MaxPhotons)
        {
            throw NativeCheck.TooBright(target, mode.Index, photons);
        }
    }

    /// <summary>Makes CD(α) with an echo, after which the qubit owes one flip more or fewer.</summary>
    public void DisplaceEchoed(TrackedCoupling coupling, Operation op, Complex alpha)
    {
        var (qubit, mode, condition) = (coupling.Qubit, coupling.Mode, op.Condition?.Name);
        var (spectators, drive) = (mode.Couplings.Where(other => other != coupling).ToList(), mode.Drive!);
        var echo = qubits.FlipOf(qubit, coupling.Chi * alpha.Norm() / 4);
        long start = qubits.Prepare([qubit], Earliest(mode, drive, 0, condition));
        var margin = mode.Footprint.For(alpha.Phase, mode.MaxPhotons);
        alpha = mode.Squeeze * alpha;
        if (spectators.Any(other => other.Qubit.IsEntangling))
        {
            start = Balance(spectators, start, Solve(coupling, alpha.Magnitude, 0, echo, margin).Length / 2.0);
        }

        qubits.EchoIdle(qubit, start);
        start = Earliest(
            mode, drive, Math.Max(start, timeline.Rested(qubit.Drive!) - (2 * Envelope.For(target, drive).Length)), condition);
        Advance(mode, start);
        var pulses = Solve(coupling, alpha.Magnitude, qubit.Exposure, echo, margin);
        foreach (var other in spectators.Where(other => other.Qubit.Level is not { Bit: null }))
        {
            Advance(other.Qubit, start + (pulses.Length / 2));
            other.Qubit.Before += PhaseSum.When(condition, -pulses.SpectatorPhase(other.Chi, other.ChiPrime));
        }

        double direction = (qubit.OwesFlip ? -alpha : alpha).Phase;
        timeline.Shift(start, drive, mode.Issue(drive));
        foreach (var (offset, kick) in pulses.Starts.Zip(pulses.Kicks))
        {
            timeline.Play(start + offset, drive, pulses.Envelope, kick * Phasor.Of(direction + (Math.PI / 2)), condition);
        }

        // The steady part of the rotation is counted as time passes, played or not.
        double steady = (Detuning(coupling) + (coupling.Chi / 2)) * pulses.Length;
        mode.Distort(LinearMap.Rotation(-steady) * pulses.Map.Turned(direction), condition);
        qubit.Before += PhaseSum.When(condition, -pulses.QubitPhase);
        foreach (var (neighbour, crossKerr) in mode.Neighbours)
        {
            neighbour.Drift(PhaseSum.When(condition, crossKerr * pulses.PhotonTime));
        }

        long echoStart = start + ((pulses.Length - echo.Length) / 2);
        timeline.Play(echoStart, qubit.Drive!, echo);
        qubit.Flipped(echoStart, echo.Length);
        Finish(mode, start + pulses.Length, [op]);
    }

    /// <summary>Makes exp(−iθZn/2), which is exposure that the device has yet to have, by waiting.</summary>
    public void RotateConditionally(TrackedCoupling coupling, double theta)
    {
        var (qubit, mode) = (coupling.Qubit, coupling.Mode);
        double least = Math.IEEERemainder(theta, Math.Tau);
        mode.Rotate((theta - least) / 2, condition: null);
        long start = qubits.Prepare([qubit], Earliest(mode, null, 0));
        qubit.Advance(start);
        qubit.Exposure += (qubit.OwesFlip ? -least : least) / coupling.Chi;
        Advance(qubit, qubits.Balance(qubit, start, 0));
    }

    /// <summary>
    /// Idles qubits and modes together, after all their earlier gates have been played. A qubit that would entangle with a mode
    /// meanwhile gets an echo.
    /// </summary>
    public void Wait(QubitTrack[] idleQubits, ModeTrack[] idleModes, double nanoseconds)
    {
        long start = qubits.Prepare(idleQubits, idleModes.Aggregate(0L, (from, mode) => Earliest(mode, null, from)));
        Array.ForEach(idleQubits, qubits.Align);
        start = idleQubits.Select(qubit => qubit.Free).Append(start).Max();
        long end = start + target.Timing.OnGrid(target.Timing.Samples(nanoseconds));
        foreach (var qubit in idleQubits)
        {
            qubits.EchoIdle(qubit, end);
            qubit.Advance(end);
        }

        Array.ForEach(idleModes, mode => mode.Free = end);
    }

    /// <summary>Leaves the modes undriven for a gate under test, with their frames up to date at its start.</summary>
    public void OpenSlot(string name, IReadOnlyList<ModeTrack> modes, double slotNs)
    {
        List<Func<long, long>> rules = [.. modes.Select(mode => (Func<long, long>)(from => Earliest(mode, mode.Drive, from)))];
        long start =
            PulseTimeline.Agreed(Balance(modes.SelectMany(mode => mode.Couplings), PulseTimeline.Agreed(0, rules), 0), rules);
        long shortest =
            modes.Max(mode => mode.Drive is { } drive ? Envelope.For(target, drive).Length : Math.Max(1, target.Timing.MinPulse));
        long length = target.Timing.OnGrid(Math.Max(shortest, target.Timing.Samples(slotNs)));
        foreach (var mode in modes)
        {
            IssueFrame(mode, start);
            mode.Free = start + length;
        }

        timeline.Add(new Slot(start, name, [.. modes.Select(mode => target.Modes[mode.Index].Name)], length));
    }

    /// <summary>
    /// Puts the mode's whole rotation, up to a time, into its drive's frame. A mode with no drive has no frame to tell.
    /// </summary>
    public void IssueFrame(ModeTrack mode, long time)
    {
        Advance(mode, time);
        if (mode.Drive is { } drive)
        {
            timeline.Shift(time, drive, mode.Issue(drive));
        }
    }

    private static void Advance(QubitTrack qubit, long time)
    {
        qubit.Advance(time);
        qubit.Settle();
    }

    private static void Finish(ModeTrack mode, long end, IEnumerable<Operation> gates)
    {
        Advance(mode, end);
        mode.Free = end;

        // A neighbour's rate is about to change with this mode's photons.
        mode.Neighbours.ForEach(neighbour => neighbour.Mode.Advance(end));
        foreach (var gate in gates)
        {
            mode.Count(gate);
        }
    }

    /// <summary>
    /// How fast the mode turns when this coupling's qubit is in |0⟩. Other qubits count half unless their level is fixed.
    /// </summary>
    private static double Detuning(TrackedCoupling coupling) =>
        coupling.Mode.KerrRate + coupling.Mode.Couplings
        .Where(other => other != coupling)
        .Sum(other => other.Chi * (other.Qubit.Level is { Bit: null } level ? (level.Inverted ? 1 : 0) : 0.5));

    private long Balance(IEnumerable<TrackedCoupling> couplings, long earliest, double flank) =>
        couplings.Aggregate(
            earliest, (start, coupling) => qubits.Balance(coupling.Qubit, Math.Max(start, coupling.Qubit.Free), flank));

    private EcdPulses Solve(TrackedCoupling coupling, double reach, double exposure, QubitPulse echo, Margin margin)
    {
        // The echo stays in the middle, on the grid, of a gap that the mode's channel can wait out.
        long padding = target.Timing.OnGrid(Math.Max(0, (target.Timing.MinWait - echo.Length + 1) / 2));
        int gap = echo.Length + (2 * (int)padding);
        return synthesis.Solve(coupling, new EcdRequest(
            reach, Detuning(coupling), coupling.Chi, coupling.Mode.Kerr, coupling.ChiPrime, exposure, gap, margin));
    }
}
