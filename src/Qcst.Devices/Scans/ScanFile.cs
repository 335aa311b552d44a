using System.Globalization;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Devices;

/// <summary>
/// What scan.json holds. Each setting's schedule is a file of its own, in a folder named by the setting's index.
/// </summary>
/// <param name="Scan">The settings.</param>
/// <param name="HasProgram">Whether they were compiled from the program.json beside it, or are bare schedules.</param>
/// <param name="Emit">The control stacks that the scan is exported to.</param>
internal sealed record ScanFile(Scan Scan, bool HasProgram, ImmutableArray<string> Emit)
{
    public const string Name = "scan.json";

    private const string Format = "qcst-scan";

    /// <summary>Where a setting's files are inside the scan's folder, with the last slash.</summary>
    public static string FolderOf(int setting) => string.Create(CultureInfo.InvariantCulture, $"settings/{setting:000}/");

    /// <param name="root">The file.</param>
    /// <param name="scheduleOf">Reads the schedule of a setting.</param>
    /// <param name="stacks">The names that "emit" may hold.</param>
    public static ScanFile Read(JsonField root, Func<int, Schedule> scheduleOf, IReadOnlyDictionary<string, string> stacks)
    {
        JsonFile.Open(root, Format, "description", "has_program", "columns", "rounds", "emit", "settings");
        bool hasProgram = root.Optional("has_program")?.Boolean() ?? false;
        var settings = root["settings"].Items();
        if (settings.Count > ProgramSettings.MostSettings)
        {
            throw root["settings"].Error(
                $"there are {settings.Count} settings, and the limit is {ProgramSettings.MostSettings}",
                "Split them into several scans.");
        }

        ScanSetting Setting(JsonField field, int index) => new(
            [.. field.Only("values", "repeats")["values"].Items().Select(value => value.Number())],
            scheduleOf(index),
            field.Optional("repeats")?.Integer(1, ScanRules.MostRepeats) ?? 1);
        var scan = new Scan([.. root["columns"].Items().Select(column => column.Text())], [.. settings.Select(Setting)])
        {
            Rounds = root.Optional("rounds")?.Long(1, ScanRules.MostRounds),
        };
        ScanRules.Require(scan, root.File);
        return new(scan, hasProgram, [.. (root.Optional("emit")?.Items() ?? []).Select(stack => stack.Choice(stacks))]);
    }

    public string Write()
    {
        var json = JsonFile.Header(Format);
        json["has_program"] = HasProgram;
        json["columns"] = new JArray(Scan.Columns);
        json["rounds"] = Scan.Rounds;
        json["emit"] = Emit.IsEmpty ? null : new JArray(Emit);
        json["settings"] = new JArray(Scan.Settings.Select(setting =>
            new JObject { ["values"] = new JArray(setting.Values), ["repeats"] = setting.Repeats }));
        return JsonFile.Write(json);
    }
}
