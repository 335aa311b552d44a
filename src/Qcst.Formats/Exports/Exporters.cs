using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>A schedule or a scan in the files of one control stack.</summary>
/// <param name="Files">The text at each path, relative to the output folder.</param>
/// <param name="Warnings">What the lab must know before running them.</param>
internal sealed record Export(ImmutableSortedDictionary<string, string> Files, ImmutableArray<string> Warnings);

/// <summary>
/// Takes schedules to control stacks: their limits before scheduling, the files after it, and a check of those files.
/// </summary>
internal static class Exporters
{
    /// <summary>Validates the "lab" section of a target file, naming the line of any fault.</summary>
    public static void CheckLab(JsonField targetRoot, Target target)
    {
        foreach (var stack in ControlStack.All)
        {
            _ = LabReader.Read(targetRoot.Optional("lab"), target, stack);
        }
    }

    /// <summary>Whether an exported file is the lab's to edit, so that it must not be replaced once it exists.</summary>
    public static bool IsTheLabs(string path) => ControlStack.All.Any(stack => stack.HooksPath == path);

    /// <summary>The target with its timing tightened to what all these stacks can play. No limit is ever loosened.</summary>
    public static Target Constrain(Target target, IEnumerable<ControlStack> stacks) =>
        stacks.Aggregate(target, (tight, stack) => tight with { Timing = LabReader.Read(tight, stack).Tighten(tight) });

    public static Export Export(ControlStack stack, Schedule schedule, Target target) => Export(stack, Alone(schedule), target);

    /// <summary>Writes one program that plays every setting as scheduled, or refuses and names the limit.</summary>
    public static Export Export(ControlStack stack, Scan scan, Target target)
    {
        var lab = LabReader.Read(target, stack);
        var plan = new ExportPlan(scan, target, stack.PreparesUntimed ? lab with { Lead = 0 } : lab);
        return new Export(stack.Write(plan).ToImmutableSortedDictionary(StringComparer.Ordinal), [.. plan.Warnings.Distinct()]);
    }

    public static string? Check(ControlStack stack, Func<string, string> readFile, Schedule schedule, Target target) =>
        Check(stack, readFile, Alone(schedule), target);

    /// <summary>
    /// Runs the exported text for many patterns of bits. Returns its first difference from the schedules, or null.
    /// </summary>
    /// <param name="stack">Which export to check.</param>
    /// <param name="readFile">Gives the text at a path relative to the output folder.</param>
    /// <param name="scan">What the files should play.</param>
    /// <param name="target">The device and its wiring.</param>
    /// <param name="stalls">How long the pause after each measured bit really stalls, if not as the target says.</param>
    public static string? Check(
        ControlStack stack, Func<string, string> readFile, Scan scan, Target target, Func<string, long>? stalls = null)
    {
        var lab = LabReader.Read(target, stack);
        try
        {
            var bench = new Bench(lab, readFile) { Stall = stalls ?? lab.Limits.StallAfter };
            return new ExportCheck(scan, target, bench, stack.Interpret(bench)).FirstDifference();
        }
        catch (QcstException error)
        {
            return string.Join(": ", new[] { error.File ?? stack.Key, error.Place, error.Cause }.OfType<string>());
        }
    }

    /// <summary>A schedule as a scan with no columns, which is exported with no loop over settings.</summary>
    public static Scan Alone(Schedule schedule) => new([], [new ScanSetting([], schedule, 1)]);
}
