using Qcst.Devices;
using static Qcst.Formats.ExportText;
using static Qcst.Formats.QuaCode;

namespace Qcst.Formats;

/// <summary>
/// Writes the timed part of a shot. Plain pulses go in strict_timing_ blocks. All else goes between those, and is followed by an
/// align, so that a stall can only delay all lines together.
/// </summary>
internal sealed class QuaShot(ExportPlan plan, ShotPlan shot, QuaCode code)
{
    private const int MostBranchBits = 10;

    private readonly List<FeedStep> feeds = [.. shot.Timeline.Select(entry => entry.Step).OfType<FeedStep>()];
    private readonly HashSet<string> known = [.. shot.Schedule.RandomBits];
    private readonly HashSet<FeedStep> computed = [];
    private readonly HashSet<Lane> stamped = [];
    private Dictionary<Lane, LaneCursor> cursors = shot.Lanes.ToDictionary(lane => lane, _ => new LaneCursor(0));

    private IEnumerable<Lane> Drives => shot.Lanes.Where(lane => lane.IsDrive);

    private long Shortest => plan.Limits.MinWait;

    public List<string> Statements()
    {
        var (sums, turns) = Arithmetic();
        List<string> lines = [.. sums];
        string[] held = [.. shot.Schedule.RandomBits.Select(code.Bit), .. turns];
        if (held.Length > 0 && Drives.Any())
        {
            lines.AddRange([Hold(Shortest, held, Drives), "align()"]);
        }

        // The hooks have played on resonance. Keeping the phase makes the frame at time 0 theirs, however long they took.
        var detuned = Drives.Where(lane => lane.OscillatorHz != Math.Round(lane.Line.OscillatorHz(0)));
        lines.AddRange(detuned.Select(lane =>
            FormattableString.Invariant($"update_frequency({Elements(lane.Line)}, {(long)lane.OscillatorHz}, keep_phase=True)")));
        lines.Add("align()");
        lines.AddRange(QuaSections.Of(plan, shot).SelectMany(Section));
        lines.AddRange(Thresholds(shot.Timeline.Select(entry => entry.Step).OfType<ReadStep>()));
        return lines;
    }

    private static string Hold(long samples, IEnumerable<string> values, IEnumerable<Lane> lanes) =>
        $"lab.hold({samples / QuaStack.CycleNs}, [{string.Join(", ", values)}], {Elements(lanes.Select(lane => lane.Line))})";

    private static List<string> Strict(List<string> lines) => lines.Count == 0 ? [] : Block("with strict_timing_()", lines);

    private List<string> Section(QuaSection section)
    {
        var lines = new List<string>();
        foreach (var (lane, step) in section.Steps.Where(entry => !entry.Lane.IsDrive))
        {
            lines.AddRange([.. WaitUntil(lane, step.Time), code.Measure(lane.Line, ((ReadStep)step).Bit)]);

            // An element is free once its readout pulse is out, before the pulse has returned.
            cursors[lane].AdvanceTo(step.Time + lane.Line.Readout!.Pulse);
        }

        stamped.Clear();
        var driven = section.Steps.FindAll(entry => entry.Lane.IsDrive);
        var busy = driven.FindAll(entry => entry.Step.Length > 0);
        bool conditional = busy.Exists(entry => entry.Step.Bits.Any());
        lines.AddRange(
            !conditional && busy.Count > 0 ? Strict(Run(driven))
            : busy.Count <= 1 ? Run(driven)
            : Branches(driven));
        lines.AddRange(section.Pause is { } pause ? Pause(pause) : Fill(section));

        // A readout that is still under way is left to finish.
        long end = section.Pause?.End ?? cursors.Values.Select(cursor => cursor.Now).Where(now => now <= section.End).Max();
        var free = shot.Lanes.Where(lane => cursors[lane].Now <= end).ToList();
        free.ForEach(lane => cursors[lane].AdvanceTo(end));
        lines.Add($"align({(free.Count == shot.Lanes.Length ? "" : Elements(free.Select(lane => lane.Line)))})");
        return lines;
    }

    /// <summary>
    /// Has one line wait to the end of a section, for the align to bring the others up. A readout's line is the best, since no
    /// gate's hook plays on it. If every wait would be too short, the section ends early and the next one's pulses are padded.
    /// </summary>
    private IEnumerable<string> Fill(QuaSection section)
    {
        bool reached = cursors.Values.Any(cursor => cursor.Now == section.End)
            && !section.Steps.Exists(entry => entry.Step is GapStep { Slot: not null });
        var keeper = shot.Lanes.LastOrDefault(lane => section.End - cursors[lane].Now >= Shortest);
        return reached || keeper is null ? [] : WaitUntil(keeper, section.End);
    }

    private List<string> Pause(QuaPause pause)
    {
        List<string> lines = [.. Thresholds(pause.Reads)];
        var (sums, turns) = Arithmetic();
        lines.AddRange(sums);
        string[] held = [.. pause.Reads.Select(read => code.Bit(read.Bit)), .. turns];
        var waiting = Drives.Any() ? Drives : shot.Lanes;
        foreach (var together in waiting.GroupBy(lane => pause.HoldEnd - cursors[lane].Now))
        {
            long hold = together.Key < 2 * Shortest ? together.Key : Shortest;
            lines.AddRange([.. code.Wait(together.Key - hold, together.Select(lane => lane.Line)), Hold(hold, held, together)]);
        }

        return lines;
    }

    private List<string> Thresholds(IEnumerable<ReadStep> reads) =>
    [
        .. reads.Where(read => known.Add(read.Bit)).Select(read =>
        {
            double threshold = shot.Lanes.First(lane => lane.Steps.Contains(read)).Line.Readout!.Receivers[0].Threshold;
            return $"assign({code.Bit(read.Bit)}, {code.Value(read.Bit)} > {Number(threshold)})";
        }),
    ];

    /// <summary>Works out each phase whose bits have all arrived, so that none is left for the middle of a run.</summary>
    private (List<string> Statements, List<string> Variables) Arithmetic()
    {
        var due = feeds.FindAll(feed => feed.Bits.All(known.Contains) && computed.Add(feed));
        return (due.ConvertAll(feed => $"assign({TurnOf(feed)}, {code.Sum(feed.Phase, shot)})"), due.ConvertAll(TurnOf));
    }

    private string TurnOf(FeedStep feed) => code.Turn(feeds.IndexOf(feed));

    /// <summary>
    /// Pulses that overlap must not stall apart, so each set of them that can sound is a branch of plain pulses. The largest sets
    /// are tested first, so the first whose conditions hold is the whole set.
    /// </summary>
    private List<string> Branches(List<(Lane Lane, LaneStep Step)> driven)
    {
        var tones = driven.Select(entry => entry.Step).OfType<ToneStep>().Where(tone => !tone.Conditions.IsEmpty).ToList();
        var bits = tones.SelectMany(tone => tone.Bits).Distinct().ToList();
        if (bits.Count > MostBranchBits)
        {
            throw plan.Limits.Refusal(
                $"overlapping pulses at {plan.Lab.Time(tones[0].Time)} read {bits.Count} bits, and the limit is {MostBranchBits}",
                "Put barriers between the conditional gates.");
        }

        var sets = Enumerable.Range(0, 1 << bits.Count)
            .Select(pattern => tones.FindAll(tone => tone.Conditions.All(test => Holds(test, pattern))))
            .DistinctBy(set => string.Join(' ', set.Select(tone => tones.IndexOf(tone))))
            .OrderByDescending(set => set.Count).ToList();
        var (before, lines) = (cursors, new List<string>());
        long end = driven.Max(entry => QuaPauses.BusyUntil(entry.Step));
        stamped.UnionWith(shot.Lanes);
        foreach (var (index, set) in sets.Index())
        {
            cursors = before.ToDictionary(cursor => cursor.Key, cursor => cursor.Value.Copy());
            var body = Run(driven
                .Where(entry => entry.Step is not ToneStep { Conditions.IsEmpty: false } tone || set.Contains(tone))
                .Select(entry => (entry.Lane, entry.Step is ToneStep tone ? tone with { Conditions = [] } : entry.Step)));
            foreach (var lane in driven.Select(entry => entry.Lane).Distinct())
            {
                body.AddRange(end - cursors[lane].Now >= Shortest ? WaitUntil(lane, end) : []);
                body.AddRange(TurnTo(lane, before[lane].Frame));
                cursors[lane].AdvanceTo(end);
            }

            string test = code.AllOf(set.SelectMany(tone => tone.Conditions));
            string opening = index == 0 ? $"if_({test})" : index == sets.Count - 1 ? "else_()" : $"elif_({test})";
            lines.AddRange(Block($"with {opening}", Strict(body)));
        }

        return lines;

        bool Holds(BitValue test, int pattern) => (pattern >> bits.IndexOf(test.Bit) & 1) == (test.IsSet ? 1 : 0);
    }

    private List<string> Run(IEnumerable<(Lane Lane, LaneStep Step)> steps) => [.. steps.SelectMany(entry => entry.Step switch
    {
        ToneStep tone => Play(entry.Lane, tone),
        FeedStep feed => [$"frame_rotation_2pi({TurnOf(feed)}, {Elements(entry.Lane.Line)})"],
        GapStep { Slot: { } slot } gap => Gate(entry.Lane, gap, slot),
        GapStep gap => [.. TurnTo(entry.Lane, gap.Turns), $"# On {entry.Lane.Line.Id}, {gap.Note}."],
        _ => throw new InvalidOperationException("A drive has no readouts."),
    })];

    private List<string> Gate(Lane lane, GapStep gap, Slot slot)
    {
        List<string> lines = [.. WaitUntil(lane, gap.Time), .. TurnTo(lane, gap.Turns), $"# On {lane.Line.Id}, {gap.Note}."];
        lines.Add($"lab.gate({plan.Gates.IndexOf(slot.Name)}, {Elements(lane.Line)}, {slot.Length / QuaStack.CycleNs})");
        cursors[lane].AdvanceTo(gap.Time + slot.Length);
        return lines;
    }

    private List<string> Play(Lane lane, ToneStep tone)
    {
        long silence = tone.Time - cursors[lane].Now, zeros = silence < Shortest ? silence : 0;
        List<string> lines = [.. WaitUntil(lane, tone.Time - zeros), .. TurnTo(lane, tone.Turns)];
        string option = !tone.Conditions.IsEmpty ? $", condition={code.AllOf(tone.Conditions)}"
            : stamped.Add(lane) ? $", {Stamp(lane.Line)}"
            : "";
        lines.Add($"play(\"{code.Pulses.NameOf(lane.Line, tone, zeros)}\", {Elements(lane.Line)}{option})");
        cursors[lane].AdvanceTo(tone.End);
        return lines;
    }

    private IEnumerable<string> WaitUntil(Lane lane, long time) => code.Wait(cursors[lane].AdvanceTo(time), lane.Line);

    private string[] TurnTo(Lane lane, double turns) =>
        cursors[lane].TurnTo(turns) is { } change ? [$"frame_rotation_2pi({Number(change)}, {Elements(lane.Line)})"] : [];
}
