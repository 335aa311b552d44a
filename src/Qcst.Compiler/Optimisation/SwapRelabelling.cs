using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Removes swaps by renaming the qubits of the operations after them.</summary>
internal static class SwapRelabelling
{
    public static Stage Run(Stage stage)
    {
        Qubit[] holders = [.. Enumerable.Range(0, stage.Circuit.Qubits.Length).Select(index => new Qubit(index))];
        var result = ImmutableArray.CreateBuilder<Operation>();
        foreach (var op in stage.Circuit.Operations)
        {
            if (op is { Gate: Gate.Swap, Condition: null, Qubits: [var first, var second] })
            {
                (holders[first.Index], holders[second.Index]) = (holders[second.Index], holders[first.Index]);
                continue;
            }

            bool unmoved = op.Qubits.All(qubit => holders[qubit.Index] == qubit);
            result.Add(unmoved ? op : op with { Qubits = [.. op.Qubits.Select(qubit => holders[qubit.Index])] });
        }

        return stage with
        {
            Circuit = stage.Circuit with { Operations = result.ToImmutable() },
            Places = [.. stage.Places.Select(place => holders[place].Index)],
        };
    }
}
