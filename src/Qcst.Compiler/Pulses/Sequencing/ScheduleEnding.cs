using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>
/// Ends a schedule: every gate played, no exposure left, and the frames up to date if the final state is wanted.
/// </summary>
internal sealed class ScheduleEnding(Target target, PulseTimeline timeline, QubitSequencer qubitGates, ModeSequencer modeGates)
{
    /// <returns>The duration.</returns>
    public long Finish(QubitTrack[] qubits, ModeTrack[] modes, bool stateIsWanted)
    {
        foreach (var qubit in qubits)
        {
            qubitGates.Prepare([qubit]);
            if (!qubit.IsEntangling)
            {
                qubitGates.Align(qubit);
            }
        }

        var framed = qubits.Where(qubit => stateIsWanted && qubit.Level is null).ToList();
        List<Func<long, long>> rules =
        [
            from => qubits.Select(qubit => qubit.Free).Concat(modes.Select(mode => mode.Free)).Append(from).Max(),
            from => framed.Aggregate(from, (time, qubit) => timeline.Earliest(qubit.Drive!, time, qubit.Before)),
            from => stateIsWanted ? modes.Aggregate(from, (time, mode) => modeGates.Earliest(mode, mode.Drive, time)) : from,
        ];
        var exposed = qubits.Where(qubit => qubit.IsEntangling).ToList();
        long end = PulseTimeline.Agreed(0, [.. rules, from => exposed.Aggregate(from, Unexposed)]);
        exposed.ForEach(qubit => Echo(qubit, end));
        end = PulseTimeline.Agreed(end, rules);

        foreach (var mode in modes.Where(_ => stateIsWanted))
        {
            modeGates.IssueFrame(mode, end);
        }

        foreach (var qubit in framed)
        {
            qubit.EndStretch(0);
            timeline.Shift(end, qubit.Drive!, qubit.Before);
        }

        return end;
    }

    /// <summary>
    /// Makes a cut for <see cref="PreparedSchedule"/>. The frames are shifted just before it, to what they must be at it, so that
    /// time alone tells those shifts from the next gates' own.
    /// </summary>
    public void EndPreparation(QubitTrack[] qubits, ModeTrack[] modes)
    {
        long end = timeline.Floor, cut = end + target.Timing.OnGrid(Math.Max(1, target.Timing.MinWait));
        Array.ForEach(qubits, qubit => qubit.Advance(cut));
        foreach (var mode in modes)
        {
            ModeSequencer.Advance(mode, cut);
            foreach (var channel in target.Channels.Where(channel => channel.Mode == target.Modes[mode.Index].Name))
            {
                timeline.Shift(end, channel, mode.Issue(channel));
            }

            mode.Free = cut;
        }

        timeline.PreparedAt = timeline.Floor = cut;
    }

    /// <summary>The flips that leave a qubit the right way up with no exposure at the end.</summary>
    private int FlipsNeeded(QubitTrack qubit, long end) =>
        qubit.OwesFlip ? 1 : qubitGates.NeedsEcho(qubit, qubit.ExposureAt(end)) ? 2 : 0;

    /// <summary>The first end, from this one on, that leaves room for those flips.</summary>
    private long Unexposed(long end, QubitTrack qubit)
    {
        int flips = FlipsNeeded(qubit, end), grid = target.Timing.Granularity;
        double exposure = flips == 0 ? -qubit.Exposure : Math.Abs(qubit.Exposure);
        long wait = QubitSequencer.Matters(qubit, exposure) ? grid * (long)Math.Round(exposure / grid) : 0;
        return Math.Max(end, qubit.Free + wait + (flips == 0 ? 0 : flips * qubitGates.FlipOf(qubit).Length));
    }

    private void Echo(QubitTrack qubit, long end)
    {
        int flips = FlipsNeeded(qubit, end);
        if (flips == 2)
        {
            qubitGates.Flip(qubit, 0);
        }

        if (flips > 0)
        {
            int length = qubitGates.FlipOf(qubit).Length;
            double centred = end - ((qubit.ExposureAt(end) + length) / 2) - (target.Timing.Granularity / 2);
            qubitGates.Flip(qubit, Math.Min(end - length, (long)Math.Round(centred)));
        }
    }
}
