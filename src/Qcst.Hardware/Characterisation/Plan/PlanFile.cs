using System.Text.RegularExpressions;
using Newtonsoft.Json.Linq;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Hardware;

/// <summary>
/// The file that says which trial each setting of a plan belongs to. The fit reads what is played from the schedules.
/// </summary>
internal static class PlanFile
{
    public const string Name = "plan.json";

    private const string Format = "qcst-plan", Remedy = "Make the plan again, and leave its files as they are.";

    public static string Write(IEnumerable<Trial> trials)
    {
        static double? UnlessZero(double value) => value == 0 ? null : value;
        var json = JsonFile.Header(Format);
        json["trials"] = new JArray(trials.Select(trial => new JObject
        {
            ["experiment"] = trial.Id.Info.Word,
            ["qubit"] = trial.Qubit,
            ["coupling"] = trial.Coupling,
            ["level"] = trial.Level == 0 ? null : trial.Level,
            ["half_turns"] = UnlessZero(trial.HalfTurns),
            ["alpha"] = UnlessZero(trial.Alpha),
            ["back_share"] = trial.BackShare == 1 ? null : trial.BackShare,
            ["wait_ns"] = UnlessZero(trial.WaitNs),
            ["readouts"] = trial.Readouts == 0 ? null : trial.Readouts,
            ["probe_ns"] = UnlessZero(trial.ProbeNs),
            ["beta"] = UnlessZero(trial.Beta),
            ["radial"] = trial.IsRadial ? true : null,
            ["phases"] = new JArray(trial.Phases),
        }));
        return JsonFile.Write(json);
    }

    /// <exception cref="Circuits.QcstException">The file is malformed, or is not that of the scan beside it.</exception>
    public static PlanDesign Read(JsonField root, Scan scan, Target target)
    {
        var list = JsonFile.Open(root, Format, "trials")["trials"];
        var design = new PlanDesign(target, [.. list.Items().Select(field => ReadTrial(field, target))], scan);
        int settings = design.Trials.Sum(trial => trial.Phases.Length);
        if (settings != scan.Settings.Length)
        {
            throw list.Error($"these trials have {settings} settings, and the scan has {scan.Settings.Length}", Remedy);
        }

        foreach (var (index, (trial, own)) in design.Layout().Index())
        {
            if (!scan.Settings[own].All(setting => Plays(setting.Schedule, trial, target)))
            {
                throw list.Items()[index].Error($"the schedules from setting {own.Start} on do not play this trial", Remedy);
            }
        }

        return design;
    }

    private static Trial ReadTrial(JsonField field, Target target)
    {
        field.Only(
            "experiment", "qubit", "coupling", "level", "half_turns", "alpha", "back_share", "wait_ns", "readouts", "probe_ns",
            "beta", "radial", "phases");
        double Number(string key) => field.Optional(key)?.Number(0) ?? 0;
        var experiment = field["experiment"].Choice(ExperimentInfo.ByWord);
        int? coupling =
            experiment < ExperimentKind.PhotonCount ? null : field["coupling"].Integer(0, target.Dispersive.Length - 1);
        return new Trial(experiment, field["qubit"].Integer(0, target.Qubits.Length - 1), coupling)
        {
            Level = field.Optional("level")?.Integer(0, 1) ?? 0,
            HalfTurns = Number("half_turns"),
            Alpha = Number("alpha"),
            BackShare = field.Optional("back_share")?.Number(0) ?? 1,
            WaitNs = Number("wait_ns"),
            Readouts = field.Optional("readouts")?.Integer(0, 8) ?? 0,
            ProbeNs = Number("probe_ns"),
            Beta = Number("beta"),
            IsRadial = field.Optional("radial")?.Boolean() ?? false,
            Phases = field["phases"].Items() is { Count: > 0 } phases
                ? [.. phases.Select(phase => phase.Number())]
                : throw field["phases"].Error("a trial needs a phase", Remedy),
        };
    }

    /// <summary>
    /// Whether a valid schedule has the qubit pulses (Q), cavity pulses (C) and readouts (R) that the model expects.
    /// </summary>
    private static bool Plays(Schedule schedule, Trial trial, Target target)
    {
        var pair = trial.Coupling is { } coupling ? Pairing.Of(target, coupling) : (Pairing?)null;
        string Letter(Instruction instruction) => instruction switch
        {
            Play play when play.Channel == target.QubitDrive(trial.Qubit)?.Name => "Q",
            Play play when pair is { } on && play.Channel == target.ModeDrive(on.Mode)?.Name => "C",
            Measure measure when measure.Qubit == target.Qubits[trial.Qubit].Name => "R",
            ShiftPhase => "",
            _ => "?",
        };

        string pattern = pair is null ? "Q*RR?"
            : !trial.IsChecked ? "QCQR"
            : trial.ComesBack ? $"Q?CR{{{trial.Readouts}}}CR(QQ|QCCQCCQ)R"
            : "C?RQQR";
        return (pair?.Qubit ?? trial.Qubit) == trial.Qubit
            && target.QubitDrive(trial.Qubit) is not null
            && schedule is { Outputs.IsEmpty: true, RandomBits.IsEmpty: true }
            && !ScheduleRules.Violations(schedule, target).Any()
            && Regex.IsMatch(string.Concat(schedule.Instructions.Select(Letter)), $"^{pattern}$");
    }
}
