using System.Collections.Concurrent;
using Qcst.Circuits;
using Qcst.Compiler;

namespace Qcst.Hardware;

/// <summary>One register of a measurement, reduced to what decides its outcomes: the density matrix of its window.</summary>
internal sealed class PointerResponse
{
    private static readonly ConcurrentDictionary<(string, RegisterStyle, int), Lazy<Complex[]>[]> OfRounds = new();

    // Diagonal Δ holds W[j + Δ, j]. Only the few that a state's characteristic function reaches are ever needed.
    private readonly Lazy<Complex[]>[] diagonals;
    private readonly Complex?[] sharpness;

    /// <param name="plan">The register.</param>
    /// <param name="spacing">The displacement λ of the mode between its values.</param>
    public PointerResponse(RegisterPlan plan, double spacing)
    {
        (Spacing, Points) = (spacing, plan.Readings);
        diagonals = plan.HasRounds
            ? OfRounds.GetOrAdd(
                (string.Join(' ', plan.Multiples), plan.Style, Points), _ => Diagonals([.. RoundsPolicy.Windows(plan)]))
            : Diagonals([Prepared(plan)]);
        sharpness = new Complex?[Size];
    }

    public double Spacing { get; }

    /// <summary>The number of values of the register.</summary>
    public int Size => diagonals.Length;

    /// <summary>The number of points on its output's lattice, which spans π/λ.</summary>
    public int Points { get; }

    /// <summary>
    /// Σ_j W[j + lag, j], for a lag that is not negative: the Fourier coefficients of its response to a sharp value.
    /// </summary>
    public Complex Sharpness(int lag) => sharpness[lag] ??= Ambiguity(lag, 0);

    /// <summary>Σ_j W[j + lag, j] e^{iκq}, where q is midway between the two values' positions.</summary>
    public Complex Ambiguity(int lag, double kappa)
    {
        var elements = diagonals[Math.Abs(lag)].Value;
        Complex turn = Phasor.Of((lag < 0 ? -kappa : kappa) * Spacing), sum = 0;
        for (int j = elements.Length - 1; j >= 0; j--)
        {
            sum = (sum * turn) + elements[j];
        }

        return (lag < 0 ? Complex.Conjugate(sum) : sum) * Phasor.Of(-kappa * Spacing * (elements.Length - 1) / 2);
    }

    private static Complex[] Prepared(RegisterPlan plan)
    {
        double[] window = plan.Window.Amplitudes(plan.Bits, plan.Spacing);
        bool approximated = plan is { Style: RegisterStyle.BitByBit, Window: Window.Gaussian, Bits: > 3 };
        return [.. approximated ? new WindowChain(window).Amplitudes : window];
    }

    private static Lazy<Complex[]>[] Diagonals(Complex[][] windows) =>
        [.. windows[0].Select((_, lag) => new Lazy<Complex[]>(() => Diagonal(windows, lag)))];

    private static Complex[] Diagonal(Complex[][] windows, int lag)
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
