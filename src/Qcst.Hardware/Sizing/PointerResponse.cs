using System.Collections.Concurrent;
using Qcst.Circuits;
using Qcst.Compiler;

namespace Qcst.Hardware;

/// <summary>One register of a measurement, reduced to what decides its outcomes: the density matrix of its window.</summary>
internal sealed class PointerResponse
{
    private static readonly ConcurrentDictionary<(int, RegisterStyle, int), Complex[][]> AdaptiveDiagonals = new();

    // Diagonal Δ holds W[j + Δ, j]. Only the few that a state's characteristic function reaches are ever needed.
    private readonly Func<int, Complex[]> diagonal;
    private readonly Dictionary<int, Complex[]> known = [];

    /// <param name="plan">The register.</param>
    /// <param name="spacing">The displacement λ of the mode between its values.</param>
    public PointerResponse(RegisterPlan plan, double spacing)
    {
        (Spacing, Points, Size) = (spacing, plan.Readings, plan.IsAdaptive ? plan.Bits + 1 : plan.Size);
        if (plan.IsAdaptive)
        {
            var diagonals = AdaptiveDiagonals.GetOrAdd((plan.Bits, plan.Style, Points), _ =>
            {
                var windows = AdaptivePolicy.For(plan).Windows(Points).ToList();
                return [.. Enumerable.Range(0, Size).Select(lag => Diagonal(windows, lag))];
            });
            diagonal = lag => diagonals[lag];
        }
        else
        {
            double[] window = plan.Window.Amplitudes(plan.Bits, plan.Spacing);
            bool approximated = plan is { Style: RegisterStyle.BitByBit, Window: Window.Gaussian, Bits: > 3 };
            Complex[] prepared = [.. approximated ? new WindowChain(window).Amplitudes : window];
            diagonal = lag => Diagonal([prepared], lag);
        }
    }

    public double Spacing { get; }

    /// <summary>The number of values of the register.</summary>
    public int Size { get; }

    /// <summary>The number of points on its output's lattice, which spans π/λ.</summary>
    public int Points { get; }

    /// <summary>Σ_j W[j + lag, j] e^{iκq}, where q is midway between the two values' positions.</summary>
    public Complex Ambiguity(int lag, double kappa)
    {
        int distance = Math.Abs(lag);
        var elements = known.GetValueOrDefault(distance) ?? (known[distance] = diagonal(distance));
        Complex turn = Phasor.Of((lag < 0 ? -kappa : kappa) * Spacing), sum = 0;
        for (int j = elements.Length - 1; j >= 0; j--)
        {
            sum = (sum * turn) + elements[j];
        }

        return (lag < 0 ? Complex.Conjugate(sum) : sum) * Phasor.Of(-kappa * Spacing * (elements.Length - 1) / 2);
    }

    private static Complex[] Diagonal(List<Complex[]> windows, int lag)
    {
        var elements = new Complex[windows[0].Length - lag];
        foreach (var window in windows)
        {
            for (int j = 0; j < elements.Length; j++)
            {
                elements[j] += window[j + lag] * Complex.Conjugate(window[j]);
            }
        }

        return elements;
    }
}
