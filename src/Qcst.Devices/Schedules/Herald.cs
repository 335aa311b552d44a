using Qcst.Circuits;

namespace Qcst.Devices;

/// <summary>A measurement that opens a shot, so that shots in which a qubit started excited can be left out afterwards.</summary>
internal static class Herald
{
    /// <summary>The herald's bit. With several qubits each has its own, named this, an underscore and the qubit.</summary>
    public const string Bit = "herald";

    /// <summary>Whether a measurement is one that <see cref="Before"/> adds.</summary>
    public static bool Is(Measure measure) => measure.Time == 0 && (measure.Bit == Bit || measure.Bit == BitOf(measure.Qubit));

    /// <summary>
    /// The schedule after a readout of each qubit that it uses. Where they all read 0, it then acts as it did at time 0, but for
    /// what the Kerr effect has done to the input meanwhile.
    /// </summary>
    /// <exception cref="QcstException">No qubit in use can be read, or the herald's name is taken.</exception>
    public static Schedule Before(Schedule schedule, Target target)
    {
        var qubits = target.Qubits.Where(qubit => qubit.Readout is not null && Uses(schedule, target, qubit.Name)).ToList();
        if (qubits.Count == 0)
        {
            throw new QcstException("a herald needs a qubit with a readout, and the program uses none", "Leave \"herald\" out.");
        }

        var readouts = qubits.ConvertAll(qubit => new Measure(0, qubit.Name, qubits.Count == 1 ? Bit : BitOf(qubit.Name)));
        if (readouts.Find(readout => schedule.Bits.Contains(readout.Bit)) is { } taken)
        {
            throw new QcstException(
                $"the program has a bit {Quoted.Text(taken.Bit)} of its own", "Rename it, or leave \"herald\" out.");
        }

        var timing = target.Timing;
        double busyNs = qubits.Max(qubit => qubit.Readout!.DurationNs) + timing.FeedbackLatencyNs;
        long delay = timing.OnGrid(Math.Max(timing.Samples(busyNs), timing.MinWait));
        var shifts = target.Channels
            .Select(channel => new ShiftPhase(delay, channel.Name, new Formula(FrameChange(channel))))
            .Where(shift => shift.Phase.Constant != 0);
        return schedule with
        {
            Duration = schedule.Duration + delay,
            PreparedAt = schedule.PreparedAt + delay,
            Instructions =
                [.. readouts, .. shifts, .. schedule.Instructions.Select(step => step with { Time = step.Time + delay })],
        };

        // A readout takes α to α e^{−iφ}. A drive is the conjugate of its signal, so the signal follows by +φ.
        // The frame has also run on at its detuning, which is undone.
        double FrameChange(Channel channel)
        {
            double turn = channel.Mode is null
                ? 0
                : qubits.Sum(qubit => qubit.Readout!.ModePhases.GetValueOrDefault(channel.Mode).Ground);
            return turn - (Math.Tau * schedule.DetuningsHz.GetValueOrDefault(channel.Name) * delay * timing.SampleNs * 1e-9);
        }
    }

    private static string BitOf(string qubit) => $"{Bit}_{qubit}";

    private static bool Uses(Schedule schedule, Target target, string qubit) => schedule.Instructions.Any(step => step switch
    {
        Measure measure => measure.Qubit == qubit,
        Play play => target.ChannelNamed(play.Channel)!.Qubits.Contains(qubit),
        _ => false,
    });
}
