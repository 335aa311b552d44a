using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Packs a circuit onto as few qubits as its order allows: a qubit that was measured, reset or finished with serves again.
/// </summary>
internal sealed class QubitReuse
{
    private readonly int room;
    private readonly Dictionary<Qubit, Qubit> places = [];
    private readonly SortedDictionary<int, Leftover> free = [];
    private readonly List<Operation> operations = [];
    private int count;

    private QubitReuse(int room) => this.room = room;

    /// <summary>What a free place holds.</summary>
    private enum Leftover
    {
        Zero,
        Bit,

        /// <summary>A state that no later gate uses. Resetting it changes no output, but costs a measurement.</summary>
        State,
    }

    /// <param name="circuit">A circuit with outputs.</param>
    /// <param name="room">The qubits that there are. One that still holds a state is reset only to stay within this.</param>
    public static Circuit Run(Circuit circuit, int room = 0)
    {
        var lastUse = new Dictionary<Qubit, int>();
        foreach (var (index, op) in circuit.Operations.Index())
        {
            op.Qubits.ToList().ForEach(qubit => lastUse[qubit] = index);
        }

        var packing = new QubitReuse(room);
        foreach (var (index, op) in circuit.Operations.Index())
        {
            packing.Add(op, isLastUse: qubit => lastUse[qubit] == index);
        }

        var work = Enumerable.Range(0, packing.count);
        bool gainsNothing = packing.count == lastUse.Count && circuit.Qubits.Length <= Math.Max(room, packing.count);
        return gainsNothing ? circuit : circuit with
        {
            Qubits = [.. work.Select(k => $"work[{k}]")],
            Registers = packing.count == 0 ? [] : [new Register("work", [.. work.Select(k => new Qubit(k))])],
            Operations = [.. packing.operations],
        };
    }

    private void Add(Operation op, Func<Qubit, bool> isLastUse)
    {
        // A qubit without a place is in |0⟩ already.
        if (op.Gate == Gate.Reset && !places.ContainsKey(op.Qubits[0]))
        {
            return;
        }

        foreach (var qubit in op.Qubits.Where(qubit => !places.ContainsKey(qubit)))
        {
            places[qubit] = Take();
        }

        operations.Add(op with { Qubits = [.. op.Qubits.Select(qubit => places[qubit])] });
        var leftover = op switch
        {
            { Gate: Gate.Reset or Gate.Release, Condition: null } => Leftover.Zero,
            { Gate: Gate.Measure } => Leftover.Bit,
            _ => Leftover.State,
        };
        foreach (var qubit in op.Qubits.Where(qubit => isLastUse(qubit) || leftover == Leftover.Zero))
        {
            free[places[qubit].Index] = leftover;
            places.Remove(qubit);
        }
    }

    /// <summary>A place in |0⟩: the lowest that is cheap to clear, or else a new one while there is room.</summary>
    private Qubit Take()
    {
        var usable = free.Where(place => place.Value != Leftover.State || count >= room)
            .OrderBy(place => place.Value == Leftover.State)
            .ToList();
        var (index, leftover) = usable.Count > 0 ? usable[0] : new(count++, Leftover.Zero);
        free.Remove(index);
        if (leftover != Leftover.Zero)
        {
            operations.Add(Operation.On(Gate.Reset, new Qubit(index)));
        }

        return new Qubit(index);
    }
}
