using System.Runtime.CompilerServices;
using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>A coefficient times a product of ladder operators. On a qubit they are σ₊ and σ₋.</summary>
/// <param name="Coefficient">The number in front.</param>
/// <param name="Ladders">In the order that they act: each one's axis, and +1 to raise or −1 to lower.</param>
internal sealed record LadderTerm(Complex Coefficient, params (int Axis, int Change)[] Ladders);

/// <summary>A Hamiltonian H = Σ (term + term†), and the gate exp(−iH).</summary>
/// <param name="terms">Half of the terms.</param>
internal sealed class Generator(params LadderTerm[] terms)
{
    /// <summary>Taylor steps are at most this long, in units of 1/‖H‖, and this many terms then reach 1e-13.</summary>
    private const int StepNorm = 4, Order = 30;

    private const double MostWork = 1e9;

    /// <summary>Applies the gate, with more levels until none of the state comes near the top of a mode.</summary>
    /// <exception cref="OutOfRoomException">That takes too many.</exception>
    public FockState Apply(FockState state)
    {
        int[] axes = [.. terms.SelectMany(term => term.Ladders).Select(ladder => ladder.Axis).Distinct()];
        int[] modes = [.. axes.Where(axis => axis > state.Qubits)];
        state = axes.Except(modes).Aggregate(state, (padded, qubit) => padded.Resized(qubit, 2));
        FockState? result = null;
        while (result is null)
        {
            state = modes.Aggregate(state, (padded, mode) => padded.Resized(mode, (padded.Shape[mode] * 3 / 2) + 12));
            result = Evolve(state, modes);
        }

        return modes.Aggregate(result, (trimmed, mode) => trimmed.Trimmed(mode));
    }

    /// <summary>Null if the state reached the top levels on the way.</summary>
    private FockState? Evolve(FockState state, int[] modes)
    {
        var elements = Elements(state);
        double[] rowSums = new double[state.Amplitudes.Length];
        foreach (var (to, from, value) in elements)
        {
            rowSums[to] += value.Magnitude;
            rowSums[from] += value.Magnitude;
        }

        double steps = Math.Ceiling(rowSums.Max() / StepNorm);
        if (!(steps * Order * elements.Length <= MostWork))
        {
            throw new OutOfRoomException();
        }

        for (int step = 0; step < steps; step++)
        {
            state = state with { Amplitudes = TaylorStep(elements, state.Amplitudes, 1 / steps) };
            if (modes.Any(mode => state.LevelsFor(mode, 1e-10) > state.Shape[mode] - 4))
            {
                return null;
            }
        }

        return state;
    }

    private (int To, int From, Complex Value)[] Elements(FockState state)
    {
        var elements = new List<(int, int, Complex)>();
        int[] strides = [.. state.Shape.Select((_, axis) => state.Stride(axis))];
        foreach (var (coefficient, ladders) in terms)
        {
            for (int from = 0; from < state.Amplitudes.Length; from++)
            {
                var (to, size) = (from, 1.0);
                foreach (var (axis, change) in ladders.TakeWhile(_ => size != 0))
                {
                    int level = to / strides[axis] % state.Shape[axis], next = level + change;
                    size *= next < state.Shape[axis] ? Math.Sqrt(Math.Max(level, next)) : 0;
                    to += change * strides[axis];
                }

                if (size != 0)
                {
                    elements.Add((to, from, coefficient * size));
                }
            }
        }

        return [.. elements];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex[] TaylorStep((int To, int From, Complex Value)[] elements, Complex[] amplitudes, double time)
    {
        Complex[] sum = [.. amplitudes], term = [.. amplitudes], next = new Complex[amplitudes.Length];
        double size = 1;
        for (int order = 1; order <= Order && size > 1e-26; order++)
        {
            foreach (var (to, from, value) in elements)
            {
                next[to] += value * term[from];
                next[from] += Complex.Conjugate(value) * term[to];
            }

            size = 0;
            for (int place = 0; place < sum.Length; place++)
            {
                (term[place], next[place]) = (next[place] * new Complex(0, -time / order), 0);
                sum[place] += term[place];
                size += term[place].Norm();
            }
        }

        return sum;
    }
}
