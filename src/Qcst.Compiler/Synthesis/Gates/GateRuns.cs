using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Gathers each gate that needs synthesis with its neighbours on the same wires. A run has one condition, at most one qubit and
/// two modes, and nothing but unitary gates.
/// </summary>
internal sealed class GateRuns
{
    private readonly Circuit circuit;
    private readonly Func<Operation, bool> needsSynthesis;
    private readonly bool[] taken;

    private GateRuns(Circuit circuit, Func<Operation, bool> needsSynthesis) =>
        (this.circuit, this.needsSynthesis, taken) = (circuit, needsSynthesis, new bool[circuit.Operations.Length]);

    /// <summary>The operations in an equivalent order, as runs and as lone operations that need no synthesis.</summary>
    public static List<Operation[]> Of(Circuit circuit, Func<Operation, bool> needsSynthesis)
    {
        var (pass, operations) = (new GateRuns(circuit, needsSynthesis), circuit.Operations);
        var runs = new Dictionary<int, Operation[]>();
        for (int index = 0; index < operations.Length; index++)
        {
            if (!pass.taken[index] && needsSynthesis(operations[index]))
            {
                runs[index] = pass.RunAround(index);
            }
        }

        return [.. Enumerable.Range(0, operations.Length)
            .Where(index => runs.ContainsKey(index) || !pass.taken[index])
            .Select(index => runs.GetValueOrDefault(index) ?? [operations[index]])];
    }

    private static IEnumerable<object> WiresOf(Operation op) => op.Qubits.Cast<object>().Concat(op.Modes.Cast<object>());

    /// <summary>The run around one gate, which stays in its place while the others move to it.</summary>
    private Operation[] RunAround(int seed)
    {
        var wires = WiresOf(circuit.Operations[seed]).ToHashSet();
        Widen(wires, seed, direction: +1);
        Widen(wires, seed, direction: -1);
        int[] members = [.. Members(wires, seed, direction: -1).Reverse(), seed, .. Members(wires, seed, direction: +1)];
        Array.ForEach(members, index => taken[index] = true);
        return [.. members.Select(index => circuit.Operations[index])];
    }

    /// <summary>
    /// Takes in the wires of nearby gates that need synthesis too, and a qubit that is already at work on the modes.
    /// </summary>
    private void Widen(HashSet<object> wires, int seed, int direction)
    {
        foreach (int index in Neighbours(seed, direction).Where(index => WiresOf(circuit.Operations[index]).Any(wires.Contains)))
        {
            var op = circuit.Operations[index];
            var both = wires.Union(WiresOf(op)).ToList();
            bool bringsMode = op.Modes.Any(mode => !wires.Contains(mode));
            if (!CanJoin(index, seed) || both.OfType<Qubit>().Count() > 1 || both.OfType<Mode>().Count() > 2
                || (bringsMode && !needsSynthesis(op)))
            {
                return;
            }

            wires.UnionWith(both);
        }
    }

    /// <summary>The gates on these wires that can move up to the seed, past those that stay behind.</summary>
    private IEnumerable<int> Members(HashSet<object> wires, int seed, int direction)
    {
        var open = wires.ToHashSet();
        foreach (int index in Neighbours(seed, direction).TakeWhile(_ => open.Count > 0))
        {
            if (CanJoin(index, seed) && WiresOf(circuit.Operations[index]).All(open.Contains))
            {
                yield return index;
            }
            else
            {
                open.ExceptWith(WiresOf(circuit.Operations[index]));
            }
        }
    }

    private IEnumerable<int> Neighbours(int seed, int direction) => Enumerable.InfiniteSequence(seed + direction, direction)
        .TakeWhile(index => index >= 0 && index < taken.Length && circuit.Operations[index].Gate != Gate.Barrier);

    private bool CanJoin(int index, int seed) => !taken[index]
        && circuit.Operations[index] is { Slot: null, Info.Invert: not null, Gate: not (Gate.Wait or Gate.Release) } op
        && op.Condition == circuit.Operations[seed].Condition
        && op.Info.Qubits != GateInfo.Any
        && !circuit.TouchesAncilla(op);
}
