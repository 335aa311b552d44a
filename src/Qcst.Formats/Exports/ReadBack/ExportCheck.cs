using Qcst.Circuits;
using Qcst.Devices;
using static System.FormattableString;

namespace Qcst.Formats;

/// <summary>
/// Compares what an interpreter plays with the schedule. The traced outputs are passed through the lab's mixers and into the
/// device's frames, so the comparison is in the schedule's own terms and uses nothing that the writers worked out.
/// </summary>
internal sealed class ExportCheck(Schedule schedule, Target target, Bench bench)
{
    /// <summary>Instruments are given whole hertz.</summary>
    private const double HertzTolerance = 0.501;
    private const double FrameToleranceTurns = StackLimits.DacStep / Math.Tau;

    private readonly LabSetup lab = bench.Lab;
    private readonly long zero = bench.Lab.Rest + bench.Lab.Lead;
    private readonly Dictionary<string, Complex[]> waveforms =
        schedule.Waveforms.ToDictionary(entry => entry.Key, entry => entry.Value.ToArray());
    private readonly Dictionary<Complex[], Complex[]> conjugates = [];
    private readonly Dictionary<string, bool> bits = [];
    private readonly ILookup<string, Measure> measures = schedule.Instructions.OfType<Measure>()
        .ToLookup(measure => measure.Qubit);
    private readonly ILookup<string?, Instruction> driven = schedule.Instructions
        .SelectMany(instruction => ChannelsOf(instruction, target).Select(channel => (channel, instruction)))
        .ToLookup(entry => entry.channel, entry => entry.instruction);

    public string? FirstDifference(IStackMachine machine)
    {
        var all = target.Channels.Select(channel => lab.Channels[channel.Name])
            .Concat(lab.Readouts.Values.OrderBy(line => line.Id, StringComparer.Ordinal));
        var lines = all.Select(line => (Line: line, Traces: bench.Lines.FindAll(trace => trace.Id == line.Id)))
            .Where(entry => entry.Traces.Count > 0 || IsNeeded(entry.Line)).ToList();
        if (SetupDifferences(machine, lines).FirstOrDefault() is { } difference)
        {
            return $"{lab.Limits.Key}: {difference}";
        }

        var names = schedule.Bits;
        var saved = lab.Stack == ControlStack.OpenPulse ? ExportText.BitIds(names) : names.Distinct().ToDictionary(name => name);
        var windows = lines.Where(entry => entry.Line.Readout is not null)
            .SelectMany(entry => measures[entry.Line.Name]
                .Select(measure => (Key: (entry.Line.Id, Opening(entry.Line, measure)), measure.Bit)))
            .DistinctBy(window => window.Key).ToDictionary(window => window.Key, window => window.Bit);
        bench.Outcome = (id, time) => windows.TryGetValue((id, time), out string? bit)
            ? bits[bit]
            : throw Bench.Fault($"{Quoted.Text(id)} integrates from {At(time)}, when no readout is due");
        foreach (bool[] pattern in BitPatterns.For(schedule))
        {
            names.Zip(pattern).ToList().ForEach(bit => bits[bit.First] = bit.Second);
            bench.Random = pattern[..schedule.RandomBits.Length];
            bench.Saved.Clear();
            bench.Lines.ForEach(trace => trace.StartShot());
            machine.RunShot();
            var differences = lines.SelectMany(
                entry => entry.Line.Readout is null ? Drive(entry.Line, entry.Traces[0]) : Readout(entry.Line, entry.Traces));
            if (differences.Concat(ShotDifferences(saved)).FirstOrDefault() is { } found)
            {
                string when = pattern.Length == 0 ? "" : $", when the shot's bits are {BitPatterns.Text(pattern)}";
                return $"{lab.Limits.Key}: {found}{when}";
            }
        }

        return null;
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

    private static bool Same(Wiring? found, Wiring wanted) =>
        found is not null && found.Unit == wanted.Unit && found.Outputs.SequenceEqual(wanted.Outputs)
        && found.Correction.SequenceEqual(wanted.Correction) && found.Offsets.SequenceEqual(wanted.Offsets);

    private static bool Same(Receiver found, Receiver wanted) =>
        found.Unit == wanted.Unit && (wanted.Inputs.IsEmpty || found.Inputs.SequenceEqual(wanted.Inputs))
        && SameAngle(found.RotationDegrees / 360, wanted.RotationDegrees / 360)
        && Math.Abs(found.Threshold - wanted.Threshold) <= 1e-9;

    private bool IsNeeded(LabLine line) =>
        line.Readout is null
            ? driven[line.Name].Any(step => step is not ShiftPhase || measures.Count == 0)
            : measures.Contains(line.Name);

    private long Opening(LabLine line, Measure measure) => zero + measure.Time + line.Readout!.Flight;

    private string At(long time) => lab.Time(time - zero);

    private double Detuning(LabLine line) => line.Readout is null ? schedule.DetuningsHz.GetValueOrDefault(line.Name) : 0;

    /// <summary>What the mixer adds to a phase by a time, as the driven element sees it.</summary>
    private double MixerTurns(LabLine line, long time) => lab.Turns(line.Wiring.LoHz - line.CarrierHz, time - zero);

    private IEnumerable<string> SetupDifferences(IStackMachine machine, List<(LabLine Line, List<LineTrace> Traces)> lines)
    {
        foreach (var (line, traces) in lines)
        {
            var playing = traces.FindAll(trace => trace.Wiring is not null);
            if (playing.Count != 1 || !Same(playing[0].Wiring, line.Wiring) || (line.Readout is null && traces.Count != 1))
            {
                yield return $"{Quoted.Text(line.Name)} is missing, or is not wired as the target says";
            }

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

        if (machine.Shots != lab.Shots)
        {
            yield return $"the loop runs {machine.Shots} shots, and should run {lab.Shots}";
        }

        if (machine.IsGuarded != lines.Any(entry => entry.Line.IsPlaceholder))
        {
            yield return "the guard against running with placeholders has been changed";
        }
    }

    private IEnumerable<string> ShotDifferences(Dictionary<string, string> savedNames)
    {
        if (bench.Lines.Any(trace => trace.Now != bench.Lines[0].Now || trace.Now < zero + schedule.Duration))
        {
            yield return "the lines do not end the shot together, after the schedule's end";
        }

        foreach (var (bit, name) in savedNames)
        {
            if (!bench.Saved.TryGetValue(name, out bool value) || value != bits[bit] || bench.Saved.Count != savedNames.Count)
            {
                yield return $"the bit {Quoted.Text(bit)} is not saved as it should be";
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
                case Play play when play.Condition is null || bits[play.Condition]:
                    var factor = play.Amplitude * Phasor(turns + (play.Phase / Math.Tau));
                    pulses.Add(new TracedPulse(zero + play.Time, waveforms[play.Waveform], factor, detuning));
                    break;
                case Slot { Length: > 0 }:
                    frames.Add((zero + instruction.Time, turns));
                    break;
            }
        }

        // The lab's own pulses rely on the frame: before time 0, in each slot, and after a schedule that measures nothing.
        frames.Add((lab.Rest, lab.Turns(detuning, -lab.Lead)));
        frames.AddRange(measures.Count == 0 ? [(trace.Now, (frame / Math.Tau) + lab.Turns(detuning, trace.Now - zero))] : []);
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
        var tones = measures[line.Name].Select(measure => new TracedPulse(zero + measure.Time, square, Phasor(start), 0));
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
