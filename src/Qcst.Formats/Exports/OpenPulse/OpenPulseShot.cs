using Qcst.Devices;
using static Qcst.Formats.ExportText;
using static Qcst.Formats.OpenPulseCode;

namespace Qcst.Formats;

/// <summary>Writes one setting's shot as calls of an OpenPulse program's defcals.</summary>
internal sealed class OpenPulseShot(ExportPlan plan, ShotPlan shot, OpenPulseCode code)
{
    private readonly Dictionary<Lane, LaneCursor> cursors =
        shot.Lanes.ToDictionary(lane => lane, _ => new LaneCursor(-plan.Lab.Lead));

    public List<string> Statements() =>
    [
        .. plan.BitIds.Keys.Except(shot.Schedule.Bits).Select(bit => $"{code.Bit(bit)} = 0;"),
        .. shot.Schedule.RandomBits.Select(bit => $"{code.Bit(bit)} = random_bit();"),
        .. shot.Lanes.Where(lane => code.IsRetuned(lane.Line))
            .Select(lane => $"tune({Number(lane.OscillatorHz)}) {code.Qubit(lane.Line)};"),
        .. shot.Lanes.Select(lane => $"{OpenPulseHooks.Reset}{lane.Line.Id} {code.Qubit(lane.Line)};"),
        .. shot.Lanes.Take(1).Select(_ => $"barrier {string.Join(", ", shot.Lanes.Select(lane => code.Qubit(lane.Line)))};"),
        .. shot.Lanes.Select(lane => $"{code.Idle(lane.Line, plan.Lab.Rest)} restart {code.Qubit(lane.Line)};"),
        .. shot.Timeline.SelectMany(entry => Statements(entry.Lane, entry.Step)),
        .. shot.Lanes.SelectMany(lane => IdleUntil(lane, shot.End)),
    ];

    private List<string> Statements(Lane lane, LaneStep step)
    {
        // An alternative that coincides with an earlier one has been written with it.
        if (step.Time < cursors[lane].Now)
        {
            return [];
        }

        string qubit = code.Qubit(lane.Line);
        List<string> lines = [.. IdleUntil(lane, step.Time)];
        lines.AddRange(step switch
        {
            ToneStep { Conditions.IsEmpty: true } tone => [.. TurnTo(lane, tone.Turns), Pulse(lane, tone)],
            ToneStep tone => [.. TurnTo(lane, tone.Turns), Choice(lane, tone)],
            GapStep gap => [.. TurnTo(lane, gap.Turns), $"// On {qubit}, {gap.Note}.", .. Fill(lane, gap)],
            FeedStep feed => Feed(lane, feed),
            _ => [$"{code.Bit(((ReadStep)step).Bit)} = measure {qubit};"],
        });
        cursors[lane].AdvanceTo(step.End);
        return lines;
    }

    private string[] Fill(Lane lane, GapStep gap)
    {
        bool labPrepares = gap.Time < 0 && shot.Schedule.PreparedAt is null;
        string? hook = gap.Slot is not null ? OpenPulseHooks.Gate : labPrepares ? OpenPulseHooks.Prepare : null;
        return hook is null
            ? IdleUntil(lane, gap.End)
            : [OpenPulseHooks.Filling(hook, lane.Line, code.Qubit(lane.Line), gap.Length)];
    }

    private IEnumerable<string> Feed(Lane lane, FeedStep feed)
    {
        var (limits, phase, qubit) = (plan.Limits, feed.Phase, code.Qubit(lane.Line));
        double lookups = phase.Tables.Count * limits.LookupNs;
        shot.RequireSilence(lane, feed, plan.Timing.Samples((phase.Linear.Count() * limits.PhaseArithmeticNs) + lookups));
        long start = feed.Time - plan.Timing.Samples(limits.PhaseArithmeticNs + Math.Min(lookups, limits.LookupNs));
        shot.RequireReady(lane, phase.Bits.MaxBy(shot.ReadyAt)!, start);
        return
        [
            .. phase.Linear.Select(term => If([new(term.Variable, true)], $"turn({Radians(term.Coefficient)}) {qubit};")),
            .. phase.Tables.Select(table => $"turn({code.Lookup(table)}) {qubit};"),
        ];
    }

    /// <summary>A conditional tone and its alternatives. Every branch takes as long, and leaves the frame of the first.</summary>
    private string Choice(Lane lane, ToneStep first)
    {
        var branches = lane.Steps.OfType<ToneStep>().Where(tone => tone.Time == first.Time).Select(tone => If(
            tone.Conditions,
            string.Join(' ', [.. TurnTo(lane, tone.Turns), Pulse(lane, tone), .. TurnTo(lane, first.Turns)])));
        return string.Join(" else ", [.. branches, $"{{ {code.Idle(lane.Line, first.Length)} }}"]);
    }

    private string Pulse(Lane lane, ToneStep tone) => $"pulse_{tone.Shape}({Number(tone.Gain)}) {code.Qubit(lane.Line)};";

    private string[] IdleUntil(Lane lane, long time) =>
        cursors[lane].AdvanceTo(time) is > 0 and var wait ? [code.Idle(lane.Line, wait)] : [];

    private string[] TurnTo(Lane lane, double turns) =>
        cursors[lane].TurnTo(turns) is { } change ? [$"turn({Radians(change)}) {code.Qubit(lane.Line)};"] : [];

    private string If(ImmutableArray<BitValue> conditions, string statements)
    {
        var tests = conditions.Select(test => $"{code.Bit(test.Bit)} == {(test.IsSet ? 1 : 0)}");
        return $"if ({string.Join(" && ", tests)}) {{ {statements} }}";
    }
}
