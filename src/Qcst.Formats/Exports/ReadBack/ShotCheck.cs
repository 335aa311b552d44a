using Qcst.Circuits;
using Qcst.Devices;
using static System.FormattableString;

namespace Qcst.Formats;

/// <summary>
/// Compares the shots that an interpreter plays with one schedule. The traced outputs are passed through the lab's mixers and
/// into the device's frames, so the comparison is in the schedule's own terms and uses nothing that the writers worked out.
/// </summary>
internal sealed class ShotCheck(Schedule schedule, Target target, Bench bench, IStackMachine machine, LineDelays delays)
{
    /// <summary>Instruments are given whole hertz.</summary>
    public const double HertzTolerance = 0.501;
    private const double FrameToleranceTurns = StackLimits.DacStep / Math.Tau;

    private readonly LabSetup lab = bench.Lab;
    private readonly long zero = bench.Lab.Rest + machine.Lead;
    private readonly Dictionary<string, Complex[]> waveforms =
        schedule.Waveforms.ToDictionary(entry => entry.Key, entry => entry.Value.ToArray());
    private readonly Dictionary<Complex[], Complex[]> conjugates = [];
    private readonly Dictionary<string, bool> bits = [];
    private readonly ILookup<string, Measure> measures = schedule.Instructions.OfType<Measure>()
        .ToLookup(measure => measure.Qubit);
    private readonly ILookup<string?, Instruction> driven = schedule.Instructions
        .SelectMany(instruction => ChannelsOf(instruction, target).Select(channel => (channel, instruction)))
        .ToLookup(entry => entry.channel, entry => entry.instruction);

    private bool LeavesState => measures.SelectMany(qubit => qubit).All(Herald.Is);

    public bool Needs(LabLine line) =>
        line.Readout is null
            ? driven[line.Name].Any(step => step is not ShiftPhase || LeavesState)
            : measures.Contains(line.Name);

    /// <summary>The value of a bit in the last shot that was run. One that the schedule lacks is 0.</summary>
    public bool ValueOf(string bit) => bits.GetValueOrDefault(bit);

    /// <summary>Runs a shot at a position in the round, with these values of the schedule's bits.</summary>
    public void Run(long position, bool[] pattern)
    {
        schedule.Bits.Zip(pattern).ToList().ForEach(bit => bits[bit.First] = bit.Second);
        bench.Random = [.. schedule.RandomBits.Select(bit => new BitValue(bit, bits[bit]))];
        bench.Outcome = Outcome;
        bench.StartShot();
        machine.RunShot(position);
    }

    /// <summary>How the last shot differs from the schedule.</summary>
    public IEnumerable<string> Differences(List<(LabLine Line, List<LineTrace> Traces)> lines)
    {
        var signals = lines.SelectMany(entry => Frequencies(entry.Line, entry.Traces)
            .Concat(entry.Line.Readout is null ? Drive(entry.Line, entry.Traces[0]) : Readout(entry.Line, entry.Traces)));
        bool together = bench.Lines.TrueForAll(trace => trace.Now == bench.Lines[0].Now && trace.Now >= zero + schedule.Duration);
        return signals
            .Concat(together ? [] : ["the lines do not end the shot together, after the schedule's end"])
            .Concat(!machine.CallsHooks || CallsGates(lines) ? [] : ["the hook of a gate under test is not called in its slot"]);
    }

    private static IEnumerable<string?> ChannelsOf(Instruction instruction, Target target) => instruction switch
    {
        Play play => [play.Channel],
        ShiftPhase shift => [shift.Channel],
        Slot slot =>
            target.Channels.Where(channel => channel.Kind == ChannelKind.Mode && slot.Modes.Contains(channel.Mode!))
                .Select(channel => channel.Name),
        _ => [],
    };

    private static Complex Phasor(double turns) => Complex.FromPolarCoordinates(1, Math.Tau * turns);

    private static bool SameAngle(double first, double second) =>
        Math.Abs(Math.IEEERemainder(first - second, 1)) <= FrameToleranceTurns;

    private static bool Same(Receiver found, Receiver wanted) =>
        found.Unit == wanted.Unit && (wanted.Inputs.IsEmpty || found.Inputs.SequenceEqual(wanted.Inputs))
        && SameAngle(found.RotationDegrees / 360, wanted.RotationDegrees / 360)
        && Math.Abs(found.Threshold - wanted.Threshold) <= 1e-9;

    /// <summary>When a line must send what is to arrive at a time of the schedule.</summary>
    private long Sent(LabLine line, long time) => zero + delays.Of(line) + time;

    private long Opening(LabLine line, Measure measure) => Sent(line, measure.Time) + line.Readout!.Flight;

    private bool Outcome(string id, long time) =>
        lab.Readouts.Values.FirstOrDefault(line => line.Id == id) is { } read
        && measures[read.Name].FirstOrDefault(measure => Opening(read, measure) == time) is { } due
            ? bits[due.Bit]
            : throw Bench.Fault($"{Quoted.Text(id)} integrates from {At(time)}, when no readout is due");

    private bool CallsGates(List<(LabLine Line, List<LineTrace> Traces)> lines) => lines
        .Where(entry => entry.Line.Readout is null)
        .SelectMany(entry => driven[entry.Line.Name].OfType<Slot>()
            .Select(slot => (slot.Name, entry.Line.Id, Sent(entry.Line, slot.Time), slot.Length)))
        .ToHashSet().SetEquals(bench.Gates);

    private string At(long time) => lab.Time(time - zero);

    private double Detuning(LabLine line) => line.Readout is null ? schedule.DetuningsHz.GetValueOrDefault(line.Name) : 0;

    /// <summary>What the mixer adds to a phase by a time, as the driven element sees it.</summary>
    private double MixerTurns(LabLine line, long time) => lab.Turns(line.Wiring.LoHz - line.CarrierHz, time - zero);

    private IEnumerable<string> Frequencies(LabLine line, List<LineTrace> traces)
    {
        double wanted = line.CarrierHz + Detuning(line);
        foreach (var trace in traces)
        {
            double found = trace.LoHz + (line.Sign * trace.Hertz);
            if (!(Math.Abs(found - wanted) <= HertzTolerance) || trace.LoHz != line.Wiring.LoHz)
            {
                yield return Invariant($"{Quoted.Text(line.Name)} is at {found} Hz from an LO of {trace.LoHz} Hz, ")
                    + Invariant($"and should be at {wanted} Hz from {line.Wiring.LoHz} Hz");
            }
        }
    }

    private IEnumerable<string> Drive(LabLine line, LineTrace trace)
    {
        var (pulses, frames) = (new List<TracedPulse>(), new List<(long Time, double Turns)>());
        double frame = 0, detuning = Detuning(line);
        foreach (var instruction in driven[line.Name])
        {
            double turns = (frame / Math.Tau) + lab.Turns(detuning, instruction.Time);
            switch (instruction)
            {
                case ShiftPhase shift:
                    frame += shift.Phase.Evaluate(bit => bits[bit] ? 1 : 0);
                    break;
                case Play play when play.Conditions.All(test => bits[test.Bit] == test.IsSet):
                    var factor = play.Amplitude * Phasor(turns + (play.Phase / Math.Tau));
                    pulses.Add(new TracedPulse(Sent(line, play.Time), waveforms[play.Waveform], factor, detuning));
                    break;
                case Slot { Length: > 0 }:
                    frames.Add((Sent(line, instruction.Time), turns));
                    break;
            }
        }

        // The lab's own pulses rely on the frame: before time 0, in each slot, and after a schedule that measures nothing.
        frames.AddRange(machine.Lead > 0 ? [(lab.Rest, lab.Turns(detuning, lab.Rest - Sent(line, 0)))] : []);
        frames.AddRange(LeavesState ? [(trace.Now, (frame / Math.Tau) + lab.Turns(detuning, trace.Now - Sent(line, 0)))] : []);
        return Signal(line, pulses, trace).Concat(frames
            .Where(wanted => !SameAngle(wanted.Turns, (line.Sign * trace.TurnsAt(wanted.Time)) + MixerTurns(line, wanted.Time)))
            .Select(wanted => $"the frame of {Quoted.Text(line.Name)} has the wrong phase at {At(wanted.Time)}"));
    }

    private IEnumerable<string> Readout(LabLine line, List<LineTrace> traces)
    {
        // A readout's calibration holds if its tone and its demodulation are both at phase 0 when the oscillators are reset.
        var readout = line.Readout!;
        double start = MixerTurns(line, lab.Rest);
        var square = bench.Square(readout.Pulse);
        var tones = measures[line.Name].Select(measure => new TracedPulse(Sent(line, measure.Time), square, Phasor(start), 0));
        var windows = traces.SelectMany(trace => trace.Windows).OrderBy(window => window.Start).ToList();
        bool timed = windows.Select(window => (window.Start, window.Length))
            .SequenceEqual(measures[line.Name].Select(measure => (Opening(line, measure), readout.Pulse)));
        bool calibrated = windows.All(window => readout.Receivers.Any(receiver => Same(window.Receiver, receiver))
            && SameAngle((line.Sign * window.Turns) + MixerTurns(line, window.Start), start));
        return Signal(line, [.. tones], traces.First(trace => trace.Wiring is not null))
            .Concat(timed ? [] : [$"{Quoted.Text(line.Name)} is not measured when, or for as long as, it should be"])
            .Concat(
                calibrated ? [] : [$"{Quoted.Text(line.Name)} is not measured with the target's inputs, phase and threshold"]);
    }

    private IEnumerable<string> Signal(LabLine line, List<TracedPulse> wanted, LineTrace trace)
    {
        var found = trace.Pulses.ConvertAll(pulse => new TracedPulse(
            pulse.Start,
            line.Sign > 0 ? pulse.Samples : Conjugate(pulse.Samples),
            (line.Sign > 0 ? pulse.Factor : Complex.Conjugate(pulse.Factor)) * Phasor(MixerTurns(line, pulse.Start)) / line.Scale,
            line.Wiring.LoHz - line.CarrierHz + (line.Sign * pulse.Hertz)));
        double tolerance = StackLimits.DacStep / line.Scale;
        return SignalComparer.FirstDifference(wanted, found, Math.Tau * lab.SampleNs * 1e-9, tolerance) is var (time, a, b)
            ? [Invariant($"at {At(time)} {Quoted.Text(line.Name)} plays {Show(b)} and the schedule has {Show(a)}")]
            : [];

        static string Show(Complex value) => Invariant($"({value.Real:0.000000}, {value.Imaginary:0.000000})");
    }

    private Complex[] Conjugate(Complex[] samples) =>
        conjugates.TryGetValue(samples, out var known)
            ? known
            : conjugates[samples] = Array.ConvertAll(samples, Complex.Conjugate);
}
