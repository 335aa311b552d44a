using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Multiplies one-qubit gates together, adds up controlled phases on a pair, and removes what comes to nothing.
/// </summary>
internal sealed class GateFusion
{
    /// <summary>How many commuting gates a search looks past, which keeps the pass linear in the circuit's length.</summary>
    private const int Reach = 64;

    private readonly List<Operation?> result = [];

    /// <summary>For each qubit, where its operations since the last barrier are in the result.</summary>
    private readonly List<int>[] history;

    private GateFusion(int qubits) => history = [.. Enumerable.Range(0, qubits).Select(_ => new List<int>())];

    public static Circuit Run(Circuit circuit)
    {
        var pass = new GateFusion(circuit.Qubits.Length);
        foreach (var op in circuit.Operations)
        {
            if (op.FixedMatrix() is { } matrix)
            {
                pass.AddOneQubit(op, matrix);
            }
            else if (op is { Gate: Gate.CPhase, Condition: null })
            {
                pass.AddControlledPhase(op);
            }
            else
            {
                pass.Append(op);
            }
        }

        return circuit with { Operations = [.. pass.result.OfType<Operation>()] };
    }

    private static bool IsIdentity(QubitMatrix matrix) =>
        matrix.IsDiagonal() && (matrix.M11 - matrix.M00).Magnitude < Commutation.Negligible;

    private void AddOneQubit(Operation op, QubitMatrix matrix)
    {
        var qubit = op.Qubits[0];
        int index = LatestOn(qubit, earlier => earlier is { Condition: null, Info.Matrix: not null });
        if (index >= 0 && result[index]!.FixedMatrix() is { } before)
        {
            var product = matrix * before;
            var fused = product.On(qubit) with { Place = op.Place };
            if (index == history[qubit.Index][^1] || matrix.IsDiagonal())
            {
                // The earlier place, so that no gate comes to lie between the CDs of an ACD.
                Replace(index, IsIdentity(product) ? null : fused);
                return;
            }

            if (before.IsDiagonal())
            {
                Replace(index, null);
                (op, matrix) = (fused, product);
            }
        }

        if (!IsIdentity(matrix))
        {
            Append(op);
        }
    }

    private void AddControlledPhase(Operation op)
    {
        bool OnSamePair(Operation earlier) =>
            earlier is { Gate: Gate.CPhase, Condition: null } && earlier.Qubits.All(op.Qubits.Contains);
        int index = LatestOn(op.Qubits[0], OnSamePair);
        bool merges = index >= 0 && index == LatestOn(op.Qubits[1], OnSamePair);
        double angle = Commutation.Reduced(op.Arguments[0] + (merges ? result[index]!.Arguments[0] : 0));
        bool vanishes = Math.Abs(angle) < Commutation.Negligible;
        if (merges)
        {
            Replace(index, vanishes ? null : op with { Arguments = [angle] });
        }
        else if (!vanishes)
        {
            Append(op);
        }
    }

    /// <summary>The latest match on a qubit that only diagonal operations follow, or −1.</summary>
    private int LatestOn(Qubit qubit, Func<Operation, bool> matches)
    {
        var indices = history[qubit.Index];
        for (int k = indices.Count - 1; k >= Math.Max(0, indices.Count - Reach); k--)
        {
            var earlier = result[indices[k]]!;
            if (matches(earlier))
            {
                return indices[k];
            }

            if (!earlier.KeepsBits())
            {
                break;
            }
        }

        return -1;
    }

    private void Append(Operation op)
    {
        if (op.Gate == Gate.Barrier)
        {
            Array.ForEach(history, indices => indices.Clear());
        }

        foreach (var qubit in op.Qubits)
        {
            history[qubit.Index].Add(result.Count);
        }

        result.Add(op);
    }

    private void Replace(int index, Operation? op)
    {
        foreach (var qubit in op is null ? result[index]!.Qubits : [])
        {
            history[qubit.Index].RemoveAt(history[qubit.Index].LastIndexOf(index));
        }

        result[index] = op;
    }
}
