using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>
/// The experiments that measure a device's figures, as one scan. Play it, in the lab or with
/// <see cref="Emulator.ForScan(ScanFolder, RunOptions)"/>, and fit its shots. A plan made from the fitted target reaches further.
/// </summary>
public sealed class CharacterisationPlan
{
    /// <summary>The total that a plan has unless it is given another.</summary>
    public const long DefaultShots = 200_000;

    private readonly PlanDesign design;
    private readonly ScanFiles? files;
    private readonly string? source;

    private CharacterisationPlan(ScanFolder folder, ScanFiles? files, string? source)
    {
        (Folder, this.files, this.source) = (folder, files, source);
        var trials = JsonFile.Parse(folder.ReadFile(PlanFile.Name), Path.Combine(folder.Root, PlanFile.Name));
        design = PlanFile.Read(trials, folder.Scan, folder.Target);
    }

    /// <summary>The scan that plays it.</summary>
    public ScanFolder Folder { get; }

    /// <summary>The total over all settings.</summary>
    public long Shots => design.Shots;

    /// <summary>The verdict on its schedules and exports.</summary>
    public Report Report => files?.Report ?? Folder.Verify();

    /// <summary>Each experiment, what it is for, and its share of the scan.</summary>
    public ImmutableArray<(string Name, string Measures, int Settings, long Shots)> Experiments =>
    [
        .. design.Layout().GroupBy(entry => entry.Trial.Id, entry => Folder.Scan.Settings[entry.Settings]).Select(own => (
            own.Key.Name(Folder.Target),
            own.Key.Info.Measures,
            own.Sum(settings => settings.Length),
            (Folder.Scan.Rounds ?? 1) * own.Sum(settings => settings.Sum(setting => (long)setting.Repeats)))),
    ];

    /// <summary>Plans for a device that is known roughly, or as well as the target's uncertainties say.</summary>
    /// <param name="target">The device.</param>
    /// <param name="shots">The total over all settings.</param>
    /// <param name="emit">The names of the control stacks to export to.</param>
    /// <exception cref="QcstException">
    /// Nothing can be measured, the shots are too few, or a stack cannot play the plan.
    /// </exception>
    public static CharacterisationPlan For(Target target, long shots = DefaultShots, IEnumerable<string>? emit = null)
    {
        ArgumentNullException.ThrowIfNull(target);
        ImmutableArray<string> stacks = [.. emit ?? []];
        var design = PlanDesign.For(Exporters.Constrain(target, StackNames.Parse(stacks)), shots);
        var files = ScanFiles.Of(design.Scan, target, stacks, [new(PlanFile.Name, PlanFile.Write(design.Trials))]);
        return new(files.Folder, files, target.File);
    }

    /// <summary>Reads a plan's folder.</summary>
    /// <exception cref="QcstException">The folder holds no plan, or a file is malformed.</exception>
    public static CharacterisationPlan Load(string folder) => File.Exists(Path.Combine(folder, PlanFile.Name))
        ? new(ScanFolder.Load(folder), files: null, source: null)
        : throw new QcstException(
            Directory.Exists(folder) ? $"the folder has no {PlanFile.Name}" : "there is no such folder",
            "Give the folder that 'qcst characterise plan' wrote.")
        {
            File = folder,
        };

    /// <summary>Writes the folder of a plan that was made by <see cref="For"/>.</summary>
    /// <exception cref="QcstException">The folder cannot be written, or would replace the target's own file.</exception>
    public void WriteTo(string folder) =>
        (files ?? throw new InvalidOperationException("A plan that was read from a folder is there already."))
        .WriteTo(folder, source);

    /// <summary>Fits a file of the plan's shots.</summary>
    /// <exception cref="QcstException">
    /// The file is malformed, is from another plan or lacks an experiment, or it shows a dead line or swapped readout labels.
    /// </exception>
    public DeviceFit Fit(string path)
    {
        var shots = ShotFile.Read(path);
        try
        {
            return Fit(shots, $"in {Path.GetFileName(path)}");
        }
        catch (QcstException error)
        {
            throw error.In(path);
        }
    }

    /// <summary>Fits shots that are in memory: a row a shot, with the scan's columns and bits.</summary>
    /// <exception cref="QcstException">
    /// They are from another plan or lack an experiment, or they show a dead line or swapped readout labels.
    /// </exception>
    public DeviceFit Fit(ShotTable shots)
    {
        ArgumentNullException.ThrowIfNull(shots);
        return Fit(shots, "in memory");
    }

    /// <summary>The experiments and the verdict on the files, as one JSON object.</summary>
    public string ToJson()
    {
        var report = Report;
        return JsonFile.Write(new JObject
        {
            ["verified"] = report.Verified,
            ["plan"] = (long)design.Id,
            ["shots"] = Shots,
            ["rounds"] = Folder.Scan.Rounds,
            ["settings"] = Folder.Scan.Settings.Length,
            ["experiments"] = new JArray(Experiments.Select(each =>
                new JObject { ["name"] = each.Name, ["settings"] = each.Settings, ["shots"] = each.Shots })),
            ["notes"] = new JArray(report.Notes),
        });
    }

    private DeviceFit Fit(ShotTable shots, string where)
    {
        DataChecks.RequireThisPlan(design, shots);
        var bySetting = Folder.BySetting(shots);
        DataChecks.RequireEveryExperiment(design, bySetting);
        TrialCounts Counted(TrialModel model, (Trial Trial, Range Settings) entry) =>
            TrialCounts.Of(
                model, Folder.Scan.Settings[entry.Settings].Select(setting => setting.Schedule).Zip(bySetting[entry.Settings]));
        var outcome = new FitOutcome(design, [.. design.Models().Zip(design.Layout(), Counted)]);
        return new DeviceFit(outcome, FormattableString.Invariant($"{shots.Counts?.Sum() ?? shots.Rows} shots {where}"));
    }
}
