using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>Where a program ends by reading a mode's parity, puts <see cref="ParityPulses"/> in place of its qubit pulses.</summary>
internal static class ParityReadout
{
    private const string OpeningName = "parity_opening", ClosingName = "parity_closing";

    /// <summary>The counts of levels that pulses are designed for. There are few, so that settings share waveforms.</summary>
    private static readonly int[] DesignLevels = [12, 20, 30, 44];

    /// <summary>The schedule as it is, unless it is a parity measurement that better pulses would help.</summary>
    public static Schedule Sharpened(Schedule schedule, QcstProgram program, Target target)
    {
        if (program.Definition is not WignerProtocol || schedule.Instructions.OfType<Measure>().ToList() is not [var readout])
        {
            return schedule;
        }

        // A qubit that is read through another has gates between the parity and the readout.
        int qubit = target.QubitIndex(readout.Qubit);
        if (target.Coupling(qubit, 0) is not { } coupling
            || !target.CanRotate(qubit, 0)
            || ParityPulses.For(target, qubit, coupling, Levels(program)) is not { } pulses)
        {
            return schedule;
        }

        string drive = target.QubitDrive(qubit)!.Name;
        long start = FirstHadamard(schedule, drive);
        long closing = start + pulses.Opening.Length + pulses.Wait, end = closing + pulses.Closing.Length;
        var before = schedule.Instructions.Where(step => step.Time < start && step is Play or ShiftPhase).ToList();
        var used = before.OfType<Play>().Select(play => play.Waveform).ToHashSet();
        return schedule with
        {
            Duration = schedule.Duration + (end - readout.Time),
            Waveforms = schedule.Waveforms.RemoveRange(schedule.Waveforms.Keys.Where(name => !used.Contains(name)))
                .Add(OpeningName, pulses.Opening)
                .Add(ClosingName, pulses.Closing),
            Instructions =
            [
                .. before, new Play(start, drive, OpeningName), new Play(closing, drive, ClosingName), readout with { Time = end },
            ],
        };
    }

    /// <summary>Enough for the state's highest level, displaced to the setting's point, and for the tail beyond.</summary>
    private static int Levels(QcstProgram program)
    {
        double radius = Math.Sqrt(PointProtocol.LevelsOf(program)) + ProgramSettings.Filled(program).Points[0].Magnitude + 0.5;
        return DesignLevels.FirstOrDefault(levels => levels >= radius * radius, DesignLevels[^1]);
    }

    /// <summary>The last pulse is the second Hadamard. Between the two there may be an echo, which is a different pulse.</summary>
    private static long FirstHadamard(Schedule schedule, string drive)
    {
        var plays = schedule.Instructions.OfType<Play>().Where(play => play.Channel == drive).ToList();
        bool IsAlike(Play play) => play.Waveform == plays[^1].Waveform && Math.Abs((play.Amplitude / plays[^1].Amplitude) - 1) < 0.1;
        return plays.SkipLast(1).Last(IsAlike).Time;
    }
}
