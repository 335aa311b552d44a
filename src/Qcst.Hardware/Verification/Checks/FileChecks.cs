using Qcst.Circuits;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>Checks the files that are not replayed themselves against the circuit and schedule that are.</summary>
internal static class FileChecks
{
    /// <summary>
    /// Emission is deterministic, so the Q# is right exactly when it is the text that the verified circuit gives.
    /// </summary>
    public static StageCheck QSharp(CompiledFolder folder) => Check("qsharp", () =>
        GateCircuits.QSharp(folder.Program, folder.Stages[0].Circuit)
            .Select(file => (Name: CompiledFolder.QSharpFolder + file.Key, Text: file.Value))
            .Select(file => Difference(file.Name, folder.ReadFile(file.Name), file.Text))
            .FirstOrDefault(difference => difference is not null));

    public static IEnumerable<StageCheck> Exports(CompiledFolder folder)
    {
        var target = GateCircuits.Constrained(folder.Program, folder.Target);
        return StackNames.Parse(folder.Program.Emit).Select(stack =>
            Check(StackNames.NameOf(stack), () => Exporters.Check(stack, folder.ReadFile, folder.Schedule, target)));
    }

    /// <summary>Warnings for exports that an earlier compilation left in the folder.</summary>
    public static IEnumerable<string> Leftovers(CompiledFolder folder) =>
        folder.Root == "" ? [] : Leftovers(folder.Root, folder.Program);

    public static IEnumerable<string> Leftovers(string root, QcstProgram program) => StackNames.Words.Keys
        .Where(stack => !program.Emit.Contains(stack) && Directory.Exists(Path.Combine(root, stack)))
        .Select(stack => $"{stack}/ is not part of this compilation and is not verified. Do not load it.");

    private static StageCheck Check(string name, Func<string?> findFault)
    {
        try
        {
            return new StageCheck(name, findFault());
        }
        catch (QcstException unreadable)
        {
            return new StageCheck(name, $"{unreadable.File}: {unreadable.Cause}");
        }
    }

    /// <summary>Line ends are ignored, because version control may change them.</summary>
    private static string? Difference(string name, string found, string expected)
    {
        string[] ours = expected.TrimEnd().Split('\n'), theirs = found.ReplaceLineEndings("\n").TrimEnd().Split('\n');
        return ours.SequenceEqual(theirs)
            ? null
            : $"{name} no longer matches the verified circuit, from line {ours.AsSpan().CommonPrefixLength(theirs) + 1}";
    }
}
