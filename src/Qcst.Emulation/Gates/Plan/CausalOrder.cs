using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>Orders a measured circuit so that one mode is finished with before the next is needed.</summary>
internal static class CausalOrder
{
    /// <summary>
    /// Groups of operations, each with the mode that is never used after it, if any. Operations that no measurement or release
    /// depends on are left out.
    /// </summary>
    public static IEnumerable<(List<Operation> Operations, Mode? Finished)> Phases(Circuit circuit)
    {
        var ops = circuit.Operations;
        int[][] causes = Causes(ops);
        bool[] needed = [.. ops.Select(op => op.Info.WritesResult || op.Gate == Gate.Release)];
        MarkCauses(needed, causes);
        var lastUse = new Dictionary<Mode, int>();
        foreach (int index in Enumerable.Range(0, ops.Length).Where(index => needed[index]))
        {
            foreach (var mode in ops[index].Modes)
            {
                lastUse[mode] = index;
            }
        }

        bool[] done = new bool[ops.Length];
        foreach (var (mode, last) in lastUse.OrderBy(use => use.Value).Where(use => use.Value < lastUse.Values.Max()))
        {
            bool[] due = [.. done];
            due[last] = true;
            MarkCauses(due, causes);
            MarkFreeMeasurements(due, causes, ops);
            yield return (Take(due), ops[last].Info.WritesResult ? null : mode);
        }

        yield return (Take(needed), null);

        List<Operation> Take(bool[] due)
        {
            List<Operation> taken = [.. ops.Where((_, index) => due[index] && !done[index])];
            done = due;
            return taken;
        }
    }

    /// <summary>
    /// For each operation, the last before it on each of its qubits and modes, and the writers of the bits that it reads.
    /// </summary>
    private static int[][] Causes(ImmutableArray<Operation> ops)
    {
        var latest = new Dictionary<object, int>();
        int[][] causes = new int[ops.Length][];
        for (int index = 0; index < ops.Length; index++)
        {
            object[] wires = [.. ops[index].Qubits, .. ops[index].Modes];
            causes[index] = [.. wires.Concat(ops[index].BitsRead).Where(latest.ContainsKey).Select(wire => latest[wire])];
            foreach (object wire in ops[index].Result is { } result ? wires.Append(result) : wires)
            {
                latest[wire] = index;
            }
        }

        return causes;
    }

    private static void MarkCauses(bool[] marked, int[][] causes)
    {
        for (int index = marked.Length - 1; index >= 0; index--)
        {
            foreach (int cause in marked[index] ? causes[index] : [])
            {
                marked[cause] = true;
            }
        }
    }

    /// <summary>Adds the qubit measurements that need no further work on any mode, with their causes.</summary>
    private static void MarkFreeMeasurements(bool[] due, int[][] causes, ImmutableArray<Operation> ops)
    {
        bool[] free = [.. due];
        for (int index = 0; index < ops.Length; index++)
        {
            free[index] |= ops[index].Modes.IsEmpty && causes[index].All(cause => free[cause]);
            due[index] |= free[index] && ops[index].Gate == Gate.Measure;
        }

        MarkCauses(due, causes);
    }
}
