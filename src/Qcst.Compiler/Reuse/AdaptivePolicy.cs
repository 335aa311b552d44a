using System.Collections.Concurrent;
using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Estimates a phase θ from rounds that each multiply the state by (1 ± e^{i(θ − φ)})/2. Each φ is the one that sharpens the
/// posterior most, given the earlier bits. A history is numbered with its first bit lowest.
/// </summary>
internal sealed class AdaptivePolicy
{
    // Phases come from a grid, and near-ties go to the first, so that every machine builds the same tables.
    private const int PhaseChoices = 64;
    private const double Tie = 1e-9;

    private static readonly ConcurrentDictionary<(int Rounds, RegisterStyle Style), AdaptivePolicy> Known = new();

    // For each history, the coefficients of e^{ijθ} in the factor that it has applied.
    private readonly Complex[][] factors = [[1]];

    private AdaptivePolicy(int rounds, bool adapts)
    {
        for (int round = 0; round < rounds; round++)
        {
            ImmutableArray<double> phases =
            [
                .. factors.Select(factor => adapts ? SharpestPhase(factor) : Math.PI * round / rounds),
            ];
            Phases = Phases.Add(phases);
            factors =
            [
                .. factors.Select((f, h) => After(f, phases[h], +1)),
                .. factors.Select((f, h) => After(f, phases[h], -1)),
            ];
        }
    }

    /// <summary>For each round, φ for each history.</summary>
    public ImmutableArray<ImmutableArray<double>> Phases { get; } = [];

    public static AdaptivePolicy For(RegisterPlan plan) =>
        Known.GetOrAdd((plan.Bits, plan.Style), key => new AdaptivePolicy(key.Rounds, key.Style == RegisterStyle.AdaptiveRounds));

    /// <summary>For each history, the posterior's mean direction in steps of 2π/points.</summary>
    public int[] Estimates(int points) => [.. factors.Select(factor => Moment(factor, 1)).Select(mean =>
        mean.Magnitude < 1e-14 ? 0 : ((int)Math.Floor((mean.Phase * points / (2 * Math.PI)) + 0.5 + 1e-6) + points) % points)];

    /// <summary>
    /// With full dither the rounds act as a register in a mixture of these unnormalised windows, one a history.
    /// </summary>
    public IEnumerable<Complex[]> Windows(int points) =>
        factors.Zip(Estimates(points), (factor, estimate) =>
            factor.Select((c, j) => c * Phasor.Of(2 * Math.PI * j * estimate / points)).ToArray());

    private static Complex[] After(Complex[] factor, double phase, int sign) =>
        [.. Enumerable.Range(0, factor.Length + 1).Select(j =>
            ((j < factor.Length ? factor[j] : 0) + (j > 0 ? sign * Phasor.Of(-phase) * factor[j - 1] : 0)) / 2)];

    /// <summary>∫ |f(θ)|² e^{ikθ} dθ/2π.</summary>
    private static Complex Moment(Complex[] factor, int k)
    {
        Complex sum = 0;
        for (int j = k; j < factor.Length; j++)
        {
            sum += factor[j - k] * Complex.Conjugate(factor[j]);
        }

        return sum;
    }

    private static double SharpestPhase(Complex[] factor)
    {
        var (weight, first, second) = (Moment(factor, 0), Moment(factor, 1), Moment(factor, 2));
        double best = 0, bestSharpness = 0;
        for (int choice = 0; choice < PhaseChoices; choice++)
        {
            double phase = Math.PI * choice / PhaseChoices;
            var change = ((weight * Phasor.Of(phase)) + (second * Phasor.Of(-phase))) / 2;
            double sharpness = (first + change).Magnitude + (first - change).Magnitude;
            if (sharpness > bestSharpness * (1 + Tie))
            {
                (best, bestSharpness) = (phase, sharpness);
            }
        }

        return best;
    }
}
