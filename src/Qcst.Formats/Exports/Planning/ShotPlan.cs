using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>One setting's schedule laid out line by line, and checked against the limits that all stacks have.</summary>
internal sealed class ShotPlan
{
    private readonly ExportPlan plan;
    private readonly Dictionary<string, long> readyAt = [];

    public ShotPlan(ExportPlan plan, ScanSetting setting)
    {
        (this.plan, Schedule, Repeats) = (plan, setting.Schedule, setting.Repeats);
        Lanes = [.. plan.Lines.Select(line => line.Readout is null ? DriveLane(line) : ReadoutLane(line))];
        var ends = Lanes.SelectMany(lane => lane.Steps).Select(step => step.End);
        End = plan.Timing.OnGrid(ends.Append(Schedule.Duration + plan.Lines.Max(plan.Delays.Of)).Max() + plan.Timing.MinWait);
        foreach (var lane in Lanes)
        {
            CheckFeedback(lane);
        }
    }

    public Schedule Schedule { get; }

    public int Repeats { get; }

    /// <summary>One for each of the plan's lines, even those that this setting leaves silent.</summary>
    public ImmutableArray<Lane> Lanes { get; }

    /// <summary>When every lane ends its shot.</summary>
    public long End { get; }

    /// <summary>All steps by time, so that a bit is written earlier in a program's text than it is read.</summary>
    public IEnumerable<(Lane Lane, LaneStep Step)> Timeline =>
        Lanes.SelectMany(lane => lane.Steps.Select(step => (lane, step))).OrderBy(entry => entry.step.Time);

    private LabSetup Lab => plan.Lab;

    private StackLimits Limits => plan.Limits;

    public static bool Uses(Schedule schedule, Target target, LabLine line) => line.Readout is null
        ? InstructionsOf(schedule, target, line).Any(instruction => instruction is not ShiftPhase || LeavesState(schedule))
        : schedule.Instructions.OfType<Measure>().Any(measure => measure.Qubit == line.Name);

    /// <summary>When a bit reaches the instrument's sequencers. Random bits are there before the shot.</summary>
    public long ReadyAt(string bit) => readyAt.GetValueOrDefault(bit, -Lab.Lead);

    public void RequireReady(Lane lane, string bit, long time)
    {
        if (time < ReadyAt(bit))
        {
            string need = $"{lane.Label} needs the bit {Quoted.Text(bit)} at {Lab.Time(time)}";
            throw Limits.Refusal(
                $"{need}, but with the feedback latency it arrives at {Lab.Time(ReadyAt(bit))}", ExportPlan.Recompile);
        }
    }

    public void RequireSilence(Lane lane, FeedStep feed, long samples)
    {
        if (feed.Time - feed.Since < samples)
        {
            string need = $"the phase arithmetic before {Lab.Time(feed.Time)} takes {Lab.Time(samples)}";
            throw Limits.Refusal(
                $"{need}, and {lane.Label} is silent for only {Lab.Time(feed.Time - feed.Since)}", ExportPlan.Recompile);
        }
    }

    /// <summary>With nothing measured the state is left for the lab's own pulses, which need the final frames.</summary>
    public static bool LeavesState(Schedule schedule) => schedule.Instructions.OfType<Measure>().All(Herald.Is);

    private static IEnumerable<Instruction> InstructionsOf(Schedule schedule, Target target, LabLine line)
    {
        var channel = target.ChannelNamed(line.Name)!;
        return schedule.Instructions.Where(instruction => instruction switch
        {
            Play play => play.Channel == channel.Name,
            ShiftPhase shift => shift.Channel == channel.Name,
            Slot slot => channel.Kind == ChannelKind.Mode && slot.Modes.Contains(channel.Mode!),
            _ => false,
        });
    }

    private Lane DriveLane(LabLine line) =>
        new LanePlanner(plan, Schedule, line).Plan(InstructionsOf(Schedule, plan.Target, line), LeavesState(Schedule));

    private Lane ReadoutLane(LabLine line)
    {
        var steps = new List<LaneStep>();
        foreach (var measure in Schedule.Instructions.OfType<Measure>().Where(measure => measure.Qubit == line.Name))
        {
            long time = measure.Time + plan.Delays.Of(line);
            if (time % Limits.Grid != 0 || time < steps.LastOrDefault()?.End)
            {
                throw Limits.Refusal(
                    $"the readout at {Lab.Time(measure.Time)} is off the clock grid, or starts before the last has returned",
                    $"{ExportPlan.Recompile} The qubit's readout.duration_ns should cover its pulse and time of flight.");
            }

            steps.Add(new ReadStep(time, line.Readout!.Length, measure.Bit));
            readyAt[measure.Bit] = steps[^1].End + plan.Timing.Samples(Limits.FeedbackLatencyNs);
        }

        return new Lane(line, line.OscillatorHz(0), [.. steps]);
    }

    private void CheckFeedback(Lane lane)
    {
        foreach (var step in lane.Steps)
        {
            step.Bits.ToList().ForEach(bit => RequireReady(lane, bit, step.Time));
        }

        var tables = lane.Steps.OfType<FeedStep>().SelectMany(feed => feed.Phase.Tables);
        if (tables.FirstOrDefault(table => table.Bits.Length > Limits.MaxLookupBits) is { } large)
        {
            throw Limits.Refusal(
                $"a lookup table on {lane.Label} has {large.Bits.Length} bits, and the limit is {Limits.MaxLookupBits}",
                $"Raise lab.{Limits.Key}.max_lookup_bits, or use a program with smaller tables.");
        }
    }
}
