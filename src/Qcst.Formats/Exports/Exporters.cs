using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>A schedule in the files of one control stack.</summary>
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
        foreach (var stack in Enum.GetValues<ControlStack>())
        {
            _ = LabReader.Read(targetRoot.Optional("lab"), target, stack);
        }
    }

    /// <summary>The target with its timing tightened to what all these stacks can play. No limit is ever loosened.</summary>
    public static Target Constrain(Target target, IEnumerable<ControlStack> stacks) =>
        stacks.Aggregate(target, (tight, stack) => tight with { Timing = LabReader.Read(tight, stack).Tighten(tight) });

    /// <summary>Writes a schedule for a stack without moving anything in time, or refuses and names the limit.</summary>
    public static Export Export(ControlStack stack, Schedule schedule, Target target)
    {
        var plan = new ExportPlan(schedule, target, LabReader.Read(target, stack));
        var files = stack switch
        {
            ControlStack.Qua => QuaWriter.Write(plan),
            ControlStack.Qblox => QbloxWriter.Write(plan),
            _ => OpenPulseWriter.Write(plan),
        };
        return new Export(files.ToImmutableSortedDictionary(StringComparer.Ordinal), [.. plan.Warnings]);
    }

    /// <summary>
    /// Runs the exported text for many patterns of bits. Returns its first difference from the schedule, or null.
    /// </summary>
    /// <param name="stack">Which export to check.</param>
    /// <param name="readFile">Gives the text at a path relative to the output folder.</param>
    /// <param name="schedule">What the files should play.</param>
    /// <param name="target">The device and its wiring.</param>
    public static string? Check(ControlStack stack, Func<string, string> readFile, Schedule schedule, Target target)
    {
        var lab = LabReader.Read(target, stack);
        try
        {
            var bench = new Bench(lab, readFile);
            IStackMachine machine = stack switch
            {
                ControlStack.Qua => new QuaMachine(bench),
                ControlStack.Qblox => new QbloxMachine(bench),
                _ => new OpenPulseMachine(bench),
            };
            return new ExportCheck(schedule, target, bench).FirstDifference(machine);
        }
        catch (QcstException error)
        {
            return string.Join(": ", new[] { error.File ?? lab.Limits.Key, error.Place, error.Cause }.OfType<string>());
        }
    }
}
