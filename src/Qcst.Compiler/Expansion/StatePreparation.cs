using Qcst.Circuits;
using static Qcst.Compiler.ComplexVectors;

namespace Qcst.Compiler;

/// <summary>Gates that take qubits from |0⟩ to a given state, up to a global phase. The first qubit is the lowest bit.</summary>
internal static class StatePreparation
{
    /// <summary>A difference between states, in norm, that is only rounding.</summary>
    private const double Rounding = 1e-12;

    /// <summary>Each qubit is rotated under the control of all those above it: about 2^n CZs, twice that if complex.</summary>
    public static IEnumerable<Operation> Generic(ImmutableArray<Qubit> qubits, Complex[] state)
    {
        if (qubits.IsEmpty)
        {
            return [];
        }

        var (upper, gates) = MultiplexedRotation.PeelLowest(qubits, state, shorten: false);
        return Generic(qubits[1..], upper).Concat(gates);
    }

    /// <summary>Takes off one qubit at a time, by the cheapest step that the state's structure allows.</summary>
    public static IEnumerable<Operation> Cheap(ImmutableArray<Qubit> qubits, Complex[] state)
    {
        if (qubits.IsEmpty)
        {
            return [];
        }

        if ((Product(qubits, state) ?? Staircase(qubits, state) ?? Mirrored(qubits, state)) is { } structured)
        {
            return structured;
        }

        var (upper, gates) = MultiplexedRotation.PeelLowest(qubits, state, shorten: true);
        return Cheap(qubits[1..], upper).Concat(gates);
    }

    /// <summary>A qubit that is entangled with no other needs one rotation.</summary>
    private static IEnumerable<Operation>? Product(ImmutableArray<Qubit> qubits, Complex[] state)
    {
        for (int k = 0; k < qubits.Length; k++)
        {
            int below = (1 << k) - 1;
            var columns = Enumerable.Range(0, state.Length / 2)
                .Select(rest => ((rest & ~below) << 1) | (rest & below))
                .Select(j => new[] { state[j], state[j + below + 1] });
            if (Factorise([.. columns], rank: 1) is var (basis, rest))
            {
                return Cheap(qubits.RemoveAt(k), rest).Concat(Generic([qubits[k]], basis[0]));
            }
        }

        return null;
    }

    /// <summary>Bond dimension 2: the lowest two qubits hold one qubit's worth of entanglement, so they grow from one.</summary>
    private static IEnumerable<Operation>? Staircase(ImmutableArray<Qubit> qubits, Complex[] state) =>
        qubits is [var low, var high] ? PairSynthesis.State(low, high, state)
        : Factorise([.. state.Chunk(4)], rank: 2) is var (basis, rest)
            ? Cheap(qubits[1..], rest).Concat(PairSynthesis.Isometry(fresh: qubits[0], carrier: qubits[1], basis))
            : null;

    /// <summary>In Gray code, j → N−1−j flips the top bit alone, so that bit of a symmetric state is not entangled.</summary>
    private static IEnumerable<Operation>? Mirrored(ImmutableArray<Qubit> qubits, Complex[] state)
    {
        if (state.Select((amplitude, j) => (amplitude - state[^(j + 1)]).Norm()).Sum() > Rounding * Rounding)
        {
            return null;
        }

        var half = new Complex[state.Length / 2];
        for (int j = 0; j < half.Length; j++)
        {
            half[j ^ (j >> 1)] = state[j] * Math.Sqrt(2);
        }

        var fromGray = Enumerable.Range(1, qubits.Length - 1)
            .Reverse()
            .SelectMany(k => GateExpansion.Cx(qubits[k], qubits[k - 1]));
        return [Operation.On(Gate.H, qubits[^1]), .. Cheap(qubits[..^1], half), .. fromGray];
    }

    /// <summary>Orthonormal vectors that span the columns, and each column's coordinates. Null if the rank is higher.</summary>
    private static (Complex[][] Basis, Complex[] Coordinates)? Factorise(Complex[][] columns, int rank)
    {
        var basis = new List<Complex[]>();
        var coordinates = new Complex[columns.Length * rank];
        for (int b = 0; b < rank; b++)
        {
            // Once only rounding is left of the columns, any direction will do.
            var longest = columns.MaxBy(Weight)!;
            var axes = longest.Select((_, k) => longest.Select((_, i) => i == k ? Complex.One : 0).ToArray());
            Complex[][] candidates = Weight(longest) > 1e-30 ? [[.. longest]] : [.. axes];
            Array.ForEach(candidates, candidate => basis.ForEach(earlier => RemoveComponent(candidate, earlier)));
            var direction = candidates.MaxBy(Weight)!;
            double length = Math.Sqrt(Weight(direction));
            basis.Add([.. direction.Select(entry => entry / length)]);
            for (int column = 0; column < columns.Length; column++)
            {
                coordinates[(column * rank) + b] = RemoveComponent(columns[column], basis[b]);
            }
        }

        return columns.Sum(Weight) <= Rounding * Rounding ? ([.. basis], coordinates) : null;
    }
}
