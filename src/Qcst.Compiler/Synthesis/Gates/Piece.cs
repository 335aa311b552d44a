using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Gates that are synthesised as one, on the states that reach them.</summary>
internal sealed class Piece
{
    private readonly Qubit qubit;
    private readonly bool borrowsQubit;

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
        Search = new LayerSearch(new Isometry(inputs, inputs.After(local)));
    }

    public Operation[] Gates { get; }

    public ImmutableArray<Mode> Modes { get; }

    public LayerSearch Search { get; }

    /// <summary>The layers on the circuit's wires. With no ECD, a borrowed qubit is left alone.</summary>
    public IEnumerable<Operation> Placed(Layering layers) => layers.On(qubit, Modes)
        .Where(op => layers.Depth > 0 || !borrowsQubit || op.Qubits.IsEmpty)
        .Select(op => op with { Condition = Gates[0].Condition, Place = Gates[0].Place });
}
