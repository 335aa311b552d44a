using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using static Qcst.Formats.QuaCode;

namespace Qcst.Formats;

/// <summary>Writes a QUA macro, its pulses, and the scripts that run them alone or in the lab's own configuration.</summary>
internal sealed class QuaWriter(ExportPlan plan)
{
    private readonly QuaCode code = new(plan);
    private readonly List<LabLine> drives = [.. plan.Lines.Where(line => line.Readout is null)];
    private readonly HashSet<string> measured =
        [.. plan.Shots.SelectMany(shot => shot.Schedule.Instructions.OfType<Measure>()).Select(measure => measure.Bit)];

    public static Dictionary<string, string> Write(ExportPlan plan) => new QuaWriter(plan).Files();

    private Dictionary<string, string> Files()
    {
        plan.Lines.Where(line => line.Readout is null || line.Element is null).ToList().ForEach(RequireHeadroom);
        var controllers =
            plan.Lines.Where(line => line is { IsPlaceholder: false, Element: null }).Select(line => line.Wiring.Unit);
        if (controllers.Distinct().Count() > 1
            && plan.Shots.Any(shot => shot.Timeline.Any(entry => entry.Step.Bits.Any(measured.Contains))))
        {
            plan.Warnings.Add("The QUA export spans several controllers. Feedback between them may need broadcast operations.");
        }

        // The program comes first, since it names the operations.
        string program = Program();
        var (path, pulses) = code.Pulses.JoinsConfiguration
            ? ("qua/pulses.json", code.Pulses.AddTo([]))
            : ("qua/config.json", QuaConfig.Build(plan, code.Pulses));
        return new()
        {
            [QuaStack.ProgramPath] = program,
            [path] = JsonFile.Write(pulses),
            ["qua/settings.json"] = JsonFile.Write(Settings()),
            ["qua/qcst_qua.py"] = QuaScripts.Library,
            ["qua/run.py"] = QuaScripts.Runner,
            [QuaStack.Hooks] = QuaScripts.Hooks,
        };
    }

    /// <summary>
    /// The oscillator turns the signal through every phase, so an output reaches its row of the mixer matrix in full.
    /// </summary>
    private void RequireHeadroom(LabLine line)
    {
        var (matrix, full) = (line.Wiring.Correction, QuaPulses.FullOutput(line));
        foreach (var (row, offset) in line.Wiring.Offsets.Index())
        {
            double volts = (full * plan.Peak(line) * double.Hypot(matrix[2 * row], matrix[(2 * row) + 1])) + Math.Abs(offset);
            if (volts > full)
            {
                throw plan.Limits.Refusal(
                    $"{Quoted.Text(line.Name)} reaches {volts:0.###} V after its mixer matrix and offsets, and clips at {full} V",
                    line.Readout is null
                        ? $"Lower lab.qua.{line.Key}.scale, and the channel's full_scale_hz in proportion."
                        : $"Lower lab.qua.{line.Key}.amplitude.");
            }
        }
    }

    private JObject Settings() => new()
    {
        ["placeholders"] = new JArray(plan.Placeholders),
        ["shots"] = plan.Count,
        ["bits"] = new JObject(plan.BitIds.Select(bit => new JProperty(bit.Value, bit.Key))),
        ["gates"] = new JArray(plan.Gates),
        ["elements"] = code.Pulses.JoinsConfiguration
            ? new JObject(plan.Lines.Select(line => new JProperty(QuaPulses.ElementOf(line), Expected(line))))
            : null,
    };

    /// <summary>
    /// What the schedule relies on in an element of the lab's, for add_pulses to compare with the configuration.
    /// </summary>
    private static JObject Expected(LabLine line) => new()
    {
        ["lo_hz"] = line.Wiring.LoHz,
        ["oscillator_hz"] = Math.Round(line.OscillatorHz(0)),
        ["readout"] = line.Readout is not { } readout ? null : new JObject
        {
            ["operation"] = QuaConfig.ReadoutOf(line).Operation,
            ["weights"] = new JArray(QuaConfig.ReadoutOf(line).Weights.Select(weights => weights.Label)),
            ["pulse_ns"] = readout.Pulse,
            ["time_of_flight_ns"] = readout.Flight,
        },
    };

    private string Program()
    {
        var timed = plan.Shots.Select(shot => new QuaShot(plan, shot, code).Statements()).ToList();
        foreach (var line in plan.Lines)
        {
            string element = Elements(line);
            plan.CheckInstructions(
                Quoted.Text(line.Name),
                timed.Sum(lines => lines.Count(text => text.Contains(element, StringComparison.Ordinal))));
        }

        string[] body =
        [
            "shot = declare(int)",
            .. plan.Shots.Any(shot => !shot.Schedule.RandomBits.IsEmpty) ? ["coin = Random()"] : Array.Empty<string>(),
            .. plan.BitIds.Keys.Select(bit => $"{code.Bit(bit)} = declare(bool)"),
            .. plan.BitIds.Keys.Where(measured.Contains).Select(bit => $"{code.Value(bit)} = declare(fixed)"),
            .. code.Declarations,
            .. plan.IsScan
                ? ScanLoop(timed)
                : Loop("shot", $"{plan.Count}", [.. Opening(), .. Draws(plan.Shots[0]), .. timed[0], .. Saves()]),
        ];
        string[] lines =
            [.. plan.Heading.Select(line => $"# {line}"), "from qm.qua import *", "", "", .. Block("def experiment(lab)", body)];
        return string.Join('\n', lines) + '\n';
    }

    private static List<string> Loop(string counter, string bound, IEnumerable<string> body) =>
        Block($"with for_({counter}, 0, {counter} < {bound}, {counter} + 1)", body);

    /// <summary>The hooks are called once, before the switch, so that their code is not repeated for every setting.</summary>
    private List<string> ScanLoop(List<List<string>> timed)
    {
        var lacking = plan.BitIds.Keys.Where(bit => plan.Shots.Any(shot => !shot.Schedule.Bits.Contains(bit))).ToList();
        var cases = plan.Shots.SelectMany((shot, k) => Block($"with case_({k})", [.. Draws(shot), .. timed[k]]));
        string[] shot =
        [
            .. lacking.Select(bit => $"assign({code.Bit(bit)}, False)"),
            .. lacking.Where(measured.Contains).Select(bit => $"assign({code.Value(bit)}, -8.0)"),
            .. Opening(),
            .. Block("with switch_(setting)", cases),
            "lab.save_setting(setting)",
            .. Saves(),
        ];
        return
        [
            "setting = declare(int)",
            "repeat = declare(int)",
            $"repeats = declare(int, value=[{string.Join(", ", plan.Shots.Select(each => each.Repeats))}])",
            .. Loop(
                "shot",
                $"{plan.Count / plan.Scan.ShotsPerRound}",
                Loop("setting", $"{plan.Shots.Length}", Loop("repeat", "repeats[setting]", shot))),
        ];
    }

    /// <summary>The untimed part of a shot, in which every drive is on resonance.</summary>
    private IEnumerable<string> Opening() =>
    [
        .. drives.Select(line =>
            FormattableString.Invariant($"update_frequency({Elements(line)}, {(long)Math.Round(line.OscillatorHz(0))})")),
        .. code.Wait(plan.Lab.Rest, plan.Lines),
        "lab.reset()",
        "align()",
        .. plan.Lines.Select(line => $"reset_if_phase({Elements(line)})"),
        $"reset_frame({Elements(plan.Lines)})",
        "align()",
        plan.Shots.All(shot => shot.Schedule.PreparedAt is not null)
            ? "# The schedule prepares its own state, from an empty cavity."
            : "lab.prepare()",
        "align()",
    ];

    private IEnumerable<string> Draws(ShotPlan shot) =>
        shot.Schedule.RandomBits.Select(bit => $"assign({code.Bit(bit)}, coin.rand_int(2) == 1)");

    private IEnumerable<string> Saves() =>
    [
        .. plan.Shots.All(shot => ShotPlan.LeavesState(shot.Schedule)) ? ["lab.finish()"] : Array.Empty<string>(),
        .. plan.BitIds.Select(bit =>
            $"lab.save(\"{bit.Value}\", {code.Bit(bit.Key)}{(measured.Contains(bit.Key) ? $", {code.Value(bit.Key)}" : "")})"),
    ];
}
