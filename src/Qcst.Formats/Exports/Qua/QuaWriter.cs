using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using static Qcst.Formats.ExportText;

namespace Qcst.Formats;

/// <summary>Writes a QUA program, its configuration, and the script that runs them.</summary>
internal sealed class QuaWriter(ExportPlan plan)
{
    private const int CycleNs = 4;
    private const long LongestWaitNs = CycleNs * ((1L << 24) - 1);

    private readonly List<string> tables = [];
    private readonly Dictionary<Lane, LaneCursor> cursors =
        plan.Lanes.ToDictionary(lane => lane, _ => new LaneCursor(-plan.Lab.Lead));

    public static Dictionary<string, string> Write(ExportPlan plan)
    {
        var controllers = plan.Lanes.Where(lane => !lane.Line.IsPlaceholder).Select(lane => lane.Line.Wiring.Unit).Distinct();
        if (controllers.Count() > 1
            && plan.Lanes.Any(lane => lane.Steps.Any(step => step is FeedStep or ToneStep { Condition: not null })))
        {
            plan.Warnings.Add("The QUA export spans several controllers. Feedback between them may need broadcast operations.");
        }

        var settings = new JObject
        {
            ["placeholders"] = new JArray(plan.Placeholders),
            ["bits"] = new JObject(plan.BitIds.Select(bit => new JProperty(bit.Value, bit.Key))),
        };
        return new()
        {
            ["qua/config.json"] = JsonFile.Write(QuaConfig.Build(plan)),
            ["qua/program.py"] = new QuaWriter(plan).Text(),
            ["qua/settings.json"] = JsonFile.Write(settings),
            ["qua/run.py"] = QuaRunner.Script,
        };
    }

    private static IEnumerable<string> Indented(IEnumerable<string> lines) => lines.Select(line => $"    {line}");

    private static string Element(Lane lane) => $"\"{lane.Line.Id}\"";

    private string Text()
    {
        var timed = plan.Timeline.Select(entry => (entry.Lane, Lines: Statements(entry.Lane, entry.Step))).ToList();
        timed.AddRange(plan.Lanes.Select(lane => (lane, WaitUntil(lane, plan.End))));
        foreach (var lane in timed.GroupBy(entry => entry.Lane, entry => entry.Lines.Count))
        {
            plan.CheckInstructions(lane.Key.Label, lane.Sum());
        }

        string elements = string.Join(", ", plan.Lanes.Select(Element));
        string[] shot =
        [
            .. plan.Schedule.RandomBits.Select(bit => $"assign({Bit(bit)}, coin.rand_int(2) == 1)"),
            .. plan.WaitParts(plan.Lab.Rest, LongestWaitNs).Select(part => $"wait({part / CycleNs}, {elements})"),
            .. plan.Lanes.Select(lane => $"reset_if_phase({Element(lane)})"),
            $"reset_frame({elements})",
            "align()",
            "# A gap that the schedule does not have would turn the cavity, so it must be an error.",
            "with strict_timing_():", .. Indented(timed.SelectMany(entry => entry.Lines)),
            .. plan.BitIds.Values.Select(id => $"save(bit_{id}, stream_{id})"),
        ];
        string[] program =
        [
            "shot = declare(int)",
            .. plan.Schedule.RandomBits.Take(1).Select(_ => "coin = Random()"),
            .. plan.Lanes.Where(lane => lane.Line.Readout is not null).Select(lane => $"{lane.Line.Id} = declare(fixed)"),
            .. plan.BitIds.Values.SelectMany(id => new[] { $"bit_{id} = declare(bool)", $"stream_{id} = declare_stream()" }),
            .. tables,
            $"with for_(shot, 0, shot < {plan.Lab.Shots}, shot + 1):", .. Indented(shot),
            .. plan.BitIds.Take(1).Select(_ => "with stream_processing():"),
            .. Indented(plan.BitIds.Values.Select(id => $"stream_{id}.save_all(\"{id}\")")),
        ];
        string[] lines =
        [
            .. plan.Heading.Select(line => $"# {line}"),
            "from qm.qua import *",
            "",
            "with program() as shots:",
            .. Indented(program),
        ];
        return string.Join('\n', lines) + '\n';
    }

    private List<string> Statements(Lane lane, LaneStep step)
    {
        var lines = WaitUntil(lane, step.Time);
        lines.AddRange(step switch
        {
            ToneStep tone => [.. TurnTo(lane, tone.Turns), Play(lane, tone)],
            GapStep gap => [.. TurnTo(lane, gap.Turns), $"# On {lane.Line.Id}, {gap.Note}.", .. WaitUntil(lane, gap.End)],
            FeedStep feed => [$"frame_rotation_2pi({Sum(feed.Phase)}, {Element(lane)})"],
            _ =>
            [
                $"measure(\"readout\", {Element(lane)}, dual_demod.full(\"cos\", \"out1\", \"sin\", \"out2\", {lane.Line.Id}))",
                $"assign({Bit(((ReadStep)step).Bit)}, {lane.Line.Id} > {Number(lane.Line.Readout!.Receivers[0].Threshold)})",
            ],
        });

        // An element is free once its readout pulse is out, before the pulse has returned.
        cursors[lane].AdvanceTo(step.End - (lane.Line.Readout?.Flight ?? 0));
        return lines;
    }

    private string Play(Lane lane, ToneStep tone)
    {
        double loudest = QuaConfig.Loudest(lane, tone.Shape);
        string gain = loudest - tone.Gain < 1e-9 ? "" : $" * amp({Number(tone.Gain / loudest)})";
        string condition = tone.Condition is null ? "" : $", condition={Bit(tone.Condition)}";
        return $"play(\"pulse{tone.Shape}\"{gain}, {Element(lane)}{condition})";
    }

    private List<string> WaitUntil(Lane lane, long time) =>
        [
            .. plan.WaitParts(cursors[lane].AdvanceTo(time), LongestWaitNs)
                .Select(part => $"wait({part / CycleNs}, {Element(lane)})"),
        ];

    private string[] TurnTo(Lane lane, double turns) =>
        cursors[lane].TurnTo(turns) is { } change ? [$"frame_rotation_2pi({Number(change)}, {Element(lane)})"] : [];

    /// <summary>
    /// The oldest bits come first, so that their sum can be ready before the newest arrives. An overflow is whole turns.
    /// </summary>
    private string Sum(BitPhase phase) => string.Join(" + ", phase.Linear
        .OrderBy(term => plan.ReadyAt(term.Variable))
        .Select(term => $"Util.cond({Bit(term.Variable)}, {Number(term.Coefficient)}, 0.0)")
        .Concat(phase.Tables.Select(Lookup)));

    private string Lookup(LookupTable table)
    {
        string name = $"table_{tables.Count}";
        tables.Add($"{name} = declare(fixed, value=[{string.Join(", ", table.Values.Select(Number))}])");
        return $"{name}[{string.Join(" + ", table.Bits.Select((bit, k) => $"Util.cond({Bit(bit)}, {1 << k}, 0)"))}]";
    }

    private string Bit(string name) => $"bit_{plan.BitIds[name]}";
}
