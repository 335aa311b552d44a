using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>A schedule laid out line by line for one stack, and checked against the limits that all stacks have.</summary>
internal sealed class ExportPlan
{
    public const string Recompile = "Compile with this stack in --emit, so that its limits enter before scheduling.";

    private readonly Dictionary<string, long> readyAt = [];

    public ExportPlan(Schedule schedule, Target target, LabSetup lab)
    {
        (Schedule, Lab, Timing) = (schedule, lab, lab.Tighten(target));
        if (ScheduleRules.Violations(schedule, target).FirstOrDefault() is { } violation)
        {
            throw Limits.Refusal($"the schedule is not valid for the target: {violation}", Recompile);
        }

        BitIds = ExportText.BitIds(schedule.Bits);
        Lanes = [.. DriveLanes(target), .. target.Qubits.SelectMany(ReadoutLane)];
        if (Lanes.IsEmpty)
        {
            throw Limits.Refusal($"the schedule neither plays nor measures", "Export a program that does.");
        }

        long last = Math.Max(schedule.Duration, Lanes.Max(lane => lane.Steps[^1].End));
        End = Timing.OnGrid(last + Timing.MinWait);
        Placeholders = [.. Lanes.Where(lane => lane.Line.IsPlaceholder).Select(lane => lane.Line.Key)];
        foreach (var lane in Lanes)
        {
            CheckMemory(lane);
            CheckFeedback(lane);
        }

        Warnings = [.. CommonWarnings()];
    }

    public Schedule Schedule { get; }

    public LabSetup Lab { get; }

    public StackLimits Limits => Lab.Limits;

    /// <summary>The target's timing, tightened for the stack.</summary>
    public Timing Timing { get; }

    /// <summary>The drives in use, then the readouts in use.</summary>
    public ImmutableArray<Lane> Lanes { get; }

    /// <summary>When every lane ends its shot.</summary>
    public long End { get; }

    public Dictionary<string, string> BitIds { get; }

    /// <summary>The lines in use that the lab has not described.</summary>
    public ImmutableArray<string> Placeholders { get; }

    public List<string> Warnings { get; }

    /// <summary>All steps by time, so that a bit is written earlier in a program's text than it is read.</summary>
    public IEnumerable<(Lane Lane, LaneStep Step)> Timeline =>
        Lanes.SelectMany(lane => lane.Steps.Select(step => (lane, step))).OrderBy(entry => entry.step.Time);

    /// <summary>The comment lines that open a program.</summary>
    public IEnumerable<string> Heading => new[]
    {
        "Written by qcst. `qcst verify` compares this file with the schedule, so add your own pulses to a copy.",
        Placeholders.IsEmpty ? null : "PLACEHOLDERS: wiring and readout are made up. Fill in the target's lab section.",
    }.OfType<string>();

    /// <summary>Cuts a wait into parts no longer than an instruction allows, and none too short.</summary>
    public IEnumerable<long> WaitParts(long samples, long longest)
    {
        if (samples != 0 && samples < Limits.MinWait)
        {
            throw Limits.Refusal($"a wait of {samples} ns is below its shortest wait of {Limits.MinWait} ns", Recompile);
        }

        CheckInstructions("a wait", samples / longest);
        while (samples > 0)
        {
            long part = samples <= longest ? samples : Math.Min(longest, samples - Limits.MinWait);
            samples -= part;
            yield return part;
        }
    }

    /// <summary>When a bit reaches the instrument's sequencers. Random bits are there before the shot.</summary>
    public long ReadyAt(string bit) => readyAt.GetValueOrDefault(bit, -Lab.Lead);

    public void RequireReady(Lane lane, string bit, long time)
    {
        if (time < ReadyAt(bit))
        {
            string need = $"{lane.Label} needs the bit {Quoted.Text(bit)} at {Lab.Time(time)}";
            throw Limits.Refusal($"{need}, but with the feedback latency it arrives at {Lab.Time(ReadyAt(bit))}", Recompile);
        }
    }

    public void RequireSilence(Lane lane, FeedStep feed, long samples)
    {
        if (feed.Time - feed.Since < samples)
        {
            string need = $"the phase arithmetic before {Lab.Time(feed.Time)} takes {Lab.Time(samples)}";
            throw Limits.Refusal($"{need}, and {lane.Label} is silent for only {Lab.Time(feed.Time - feed.Since)}", Recompile);
        }
    }

    public void CheckInstructions(string owner, long count, int most = int.MaxValue)
    {
        if (count > Math.Min(most, Limits.Instructions))
        {
            throw Limits.Refusal(
                $"{owner} needs {count} instructions, and the instruction memory holds {Math.Min(most, Limits.Instructions)}",
                "Use fewer bits or rounds, or shorter waits.");
        }
    }

    private IEnumerable<Lane> DriveLanes(Target target)
    {
        // With nothing measured the state is left for the lab's own pulses, which need the final frames.
        bool keepFinalFrame = !Schedule.Instructions.OfType<Measure>().Any();
        foreach (var channel in target.Channels)
        {
            var own = Schedule.Instructions.Where(instruction => instruction switch
            {
                Play play => play.Channel == channel.Name,
                ShiftPhase shift => shift.Channel == channel.Name,
                Slot slot => channel.Kind == ChannelKind.Mode && slot.Modes.Contains(channel.Mode!),
                _ => false,
            }).ToList();
            if (own.Any(instruction => keepFinalFrame || instruction is not ShiftPhase))
            {
                yield return new LanePlanner(Schedule, Timing, Lab, Lab.Channels[channel.Name]).Plan(own, keepFinalFrame);
            }
        }
    }

    private IEnumerable<Lane> ReadoutLane(TargetQubit qubit)
    {
        var steps = new List<LaneStep>();
        foreach (var measure in Schedule.Instructions.OfType<Measure>().Where(measure => measure.Qubit == qubit.Name))
        {
            if (measure.Time % Limits.Grid != 0 || measure.Time < steps.LastOrDefault()?.End)
            {
                throw Limits.Refusal(
                    $"the readout at {Lab.Time(measure.Time)} is off the clock grid, or starts before the last has returned",
                    Recompile);
            }

            steps.Add(new ReadStep(measure.Time, Lab.Readouts[qubit.Name].Readout!.Length, measure.Bit));
            readyAt[measure.Bit] = steps[^1].End + Timing.Samples(Limits.FeedbackLatencyNs);
        }

        return steps.Count == 0
            ? []
            : [new Lane(Lab.Readouts[qubit.Name], Lab.Readouts[qubit.Name].OscillatorHz(0), [], [.. steps])];
    }

    private void CheckMemory(Lane lane)
    {
        long samples = 2 * (lane.Line.Readout?.Pulse ?? lane.Shapes.Sum(shape => (long)shape.Length));
        if (samples > Limits.WaveformSamples)
        {
            throw Limits.Refusal(
                $"{lane.Label} needs {samples} waveform samples, and the waveform memory holds {Limits.WaveformSamples}",
                "Use fewer distinct pulses, or shorter ones.");
        }
    }

    private void CheckFeedback(Lane lane)
    {
        foreach (var tone in lane.Steps.OfType<ToneStep>().Where(tone => tone.Condition is not null))
        {
            RequireReady(lane, tone.Condition!, tone.Time);
        }

        foreach (var feed in lane.Steps.OfType<FeedStep>())
        {
            if (feed.Phase.Tables.FirstOrDefault(table => table.Bits.Length > Limits.MaxLookupBits) is { } large)
            {
                throw Limits.Refusal(
                    $"a lookup table on {lane.Label} has {large.Bits.Length} bits, and the limit is {Limits.MaxLookupBits}",
                    $"Raise lab.{Limits.Key}.max_lookup_bits, or use a program with smaller tables.");
            }

            // Qblox spells the arithmetic out, so its writer checks the time of each step.
            if (Lab.Stack != ControlStack.Qblox)
            {
                double lookups = feed.Phase.Tables.Count * Limits.LookupNs;
                RequireSilence(lane, feed, Timing.Samples((feed.Phase.Linear.Count() * Limits.PhaseArithmeticNs) + lookups));
                long start = feed.Time - Timing.Samples(Limits.PhaseArithmeticNs + Math.Min(lookups, Limits.LookupNs));
                RequireReady(lane, feed.Phase.Bits.MaxBy(ReadyAt)!, start);
            }
        }
    }

    private IEnumerable<string> CommonWarnings()
    {
        if (!Placeholders.IsEmpty)
        {
            string named = string.Join(", ", Placeholders.Take(3).Select(Quoted.Text));
            string more = Placeholders.Length > 3 ? $" and {Placeholders.Length - 3} more" : "";
            yield return $"The {Limits.Title} export has placeholders for wiring and readout calibration, "
                + $"and will not run until lab.{Limits.Key} in the target describes {named}{more}.";
        }

        foreach (var slot in Schedule.Instructions.OfType<Slot>())
        {
            yield return $"The {Limits.Title} export leaves {Lab.Time(slot.Length)} open from {Lab.Time(slot.Time)} "
                + $"for the gate {Quoted.Text(slot.Name)}.";
        }

        var outputs = Lanes.SelectMany(
            lane => lane.Line.Wiring.Outputs.DefaultIfEmpty().Select(port => (lane.Line.Wiring.Unit, Port: port, Lane: lane)));
        var sharers = outputs.GroupBy(output => (output.Unit, output.Port), output => output.Lane);
        if (sharers.FirstOrDefault(lanes => lanes.Sum(Peak) > 1 + 1e-6) is { } shared)
        {
            yield return $"In the {Limits.Title} export {string.Join(" and ", shared.Select(lane => lane.Label))} "
                + "share an output, which clips if their peaks coincide.";
        }

        static double Peak(Lane lane) =>
            lane.Steps.Max(step => step switch { ToneStep tone => tone.Gain, ReadStep => lane.Line.Scale, _ => 0 });
    }
}
