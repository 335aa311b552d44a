using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Gates that are synthesised as one, on the states that reach them.</summary>
internal sealed class Piece
{
    private readonly Qubit qubit;
    private readonly bool borrowsQubit;
    private readonly Lazy<Isometry> whateverTheBit;

    /// <param name="gates">They share a condition.</param>
    /// <param name="reach">The states before them, of which some meet that condition.</param>
    /// <param name="helpers">The qubits that can serve if the gates have none.</param>
    /// <exception cref="OutOfRoomException">The states are too large to follow.</exception>
    public Piece(Operation[] gates, Reach reach, IEnumerable<Qubit> helpers)
    {
        (Gates, Modes) = (gates, [.. gates.SelectMany(op => op.Modes).Distinct()]);
        var own = gates.SelectMany(op => op.Qubits).Take(1).ToList();
        borrowsQubit = own.Count == 0;

        // The layers must give a borrowed qubit back as it was. That is easiest if it holds nothing.
        (qubit, var inputs) = (borrowsQubit ? helpers : own)
            .Select(option => (Qubit: option, State: reach.On(option, Modes, gates[0].Condition)))
            .MinBy(option => (option.State.Columns, Math.Round(option.State.Where(FockState.AxisOf(new Qubit(0)), 1).Weight, 6)));
        var local = gates.Select(op => op with
        {
            Qubits = [.. op.Qubits.Select(_ => new Qubit(0))],
            Modes = [.. op.Modes.Select(mode => new Mode(Modes.IndexOf(mode)))],
        });
        Isometry Problem(FockState states) => new(states, states.After(local));
        Search = new LayerSearch(Problem(inputs));
        whateverTheBit = new(() => Problem(reach.On(qubit, Modes)));
    }

    public Operation[] Gates { get; }

    public ImmutableArray<Mode> Modes { get; }

    public LayerSearch Search { get; }

    /// <summary>What stands in for the gates, on the circuit's wires. Null if they are too large to search for.</summary>
    /// <param name="goal">What is wanted.</param>
    /// <param name="isTooLong">Ends the search for layers, where something else is known to do with less.</param>
    public Layering? For(DepthGoal goal, Func<IEnumerable<Operation>, bool> isTooLong)
    {
        var layers = Search.For(goal, rung => isTooLong(Placed(rung, Gates[0].Condition)));
        if (layers is { Pulses: > 0 } && Gates[0].Condition is { } bit)
        {
            var chosen = Steering.If(bit, whateverTheBit.Value, goal.Infidelity);
            return chosen with { Gates = [.. Placed(chosen, condition: null)] };
        }

        return layers is null ? null : layers with { Gates = [.. Placed(layers, Gates[0].Condition)] };
    }

    /// <summary>A borrowed qubit that has nothing to do with the modes is left alone.</summary>
    private IEnumerable<Operation> Placed(Layering layers, Bit? condition) => layers.On(qubit, Modes)
        .Where(op => layers.NeedsQubit || !borrowsQubit || op.Qubits.IsEmpty)
        .Select(op => op with { Condition = condition, Place = Gates[0].Place });
}
