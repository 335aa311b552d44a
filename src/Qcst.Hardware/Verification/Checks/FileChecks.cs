using Qcst.Circuits;
using Qcst.Emulation;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>The checks that need no emulation: that files can be read, and agree with those that are replayed.</summary>
internal static class FileChecks
{
    public const string QSharpName = "qsharp", RecordName = "record";

    // What rounding to the Q#'s 12 digits may change.
    private const double Rounding = 1e-7;

    /// <summary>
    /// Whether the Q# can be read, and starts its simulator as the program says. Its circuit is emulated later.
    /// </summary>
    public static StageCheck QSharp(CompiledFolder folder) => Check(QSharpName, () =>
    {
        var (program, qsharp) = (folder.Program, folder.Circuits.QSharp);
        var start = IdealStates.Start(program, program.Input ?? PureState.Vacuum);
        if (!qsharp.Circuit.Modes.IsEmpty && !(Difference(start, qsharp.Input) <= Rounding))
        {
            return $"{CompiledFolder.QSharpFolder}src/Input.qs does not load the state that the program starts in";
        }

        var needs = SimulatorGrid.Needs(qsharp.Circuit, start);
        return needs.Zip(qsharp.GridQubits).Any(grid => grid.First > grid.Second + Rounding)
            ? $"the simulator's grid is too narrow for its circuit, and needs {Math.Ceiling(needs.Max())} qubits"
            : null;
    });

    /// <summary>Whether the summary's claims and gates.json can be read, and the release is one that writes this Q#.</summary>
    public static StageCheck Record(CompiledFolder folder) => Check(RecordName, () =>
    {
        if (folder.Record.Release is { } release)
        {
            if (release > FolderRecord.ThisRelease)
            {
                return $"the folder says that release {release} wrote it, and this is {FolderRecord.ThisRelease}. Use that one";
            }

            if (QSharpLibrary.WrittenBy(release) != folder.Circuits.QSharp.Library)
            {
                return $"the folder says that release {release} wrote it, and its Q# library is another release's";
            }
        }

        _ = (folder.Circuits.Native, folder.Record.Layout is null ? default : folder.Circuits.Places);
        return null;
    });

    public static IEnumerable<StageCheck> Exports(CompiledFolder folder)
    {
        var target = folder.Target.For(folder.Program);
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
            string?[] parts = [unreadable.File, unreadable.Place, unreadable.Cause];
            return new StageCheck(name, string.Join(": ", parts.OfType<string>()));
        }
    }

    /// <summary>The weight of one mixture that the other does not match, component by component.</summary>
    private static double Difference(InputState wanted, InputState found)
    {
        static double Fidelity(PureState first, PureState second) =>
            new JointState([], second.Levels, second.Offsets, [.. second.Amplitudes]).ModeFidelity(first);

        var matched = wanted.Components.Zip(found.Components, (ours, theirs) =>
            Math.Min(ours.Weight, theirs.Weight) * Fidelity(ours.State, theirs.State));
        return 1 - matched.Sum();
    }
}
