using System.Collections.Concurrent;
using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Estimates a phase θ from rounds that each multiply the state by (1 ± e^{i(mθ − φ)})/2, for a whole number m and a phase φ
/// that follows from the earlier bits. A history is numbered with its first bit lowest.
/// </summary>
internal sealed class RoundsPolicy
{
    // Looked-up phases come from a grid, and near-ties go to the first, so that every machine builds the same tables.
    private const int PhaseChoices = 64;
    private const double Tie = 1e-9;

    private static readonly ConcurrentDictionary<(string Multiples, RegisterStyle Style), RoundsPolicy> Known = new();

    // For each history, the coefficients of e^{ijθ} in the factor that it has applied.
    private readonly Complex[][] factors = [[1]];

    private RoundsPolicy(ImmutableArray<int> multiples, RegisterStyle style)
    {
        var linear = new LinearPhases(multiples);
        foreach (var (round, multiple) in multiples.Index())
        {
            ImmutableArray<double> phases =
            [
                .. factors.Select((factor, history) => style switch
                {
                    RegisterStyle.AdaptiveRounds => SharpestPhase(factor),
                    RegisterStyle.LinearRounds => linear.Phase(round, history),
                    _ => Math.PI * round / multiples.Length,
                }),
            ];
            Phases = Phases.Add(phases);
            factors =
            [
                .. factors.Select((factor, history) => After(factor, multiple, phases[history], +1)),
                .. factors.Select((factor, history) => After(factor, multiple, phases[history], -1)),
            ];
        }
    }

    /// <summary>For each round, φ for each history.</summary>
    public ImmutableArray<ImmutableArray<double>> Phases { get; } = [];

    public static RoundsPolicy For(RegisterPlan plan) =>
        Known.GetOrAdd((string.Join(' ', plan.Multiples), plan.Style), _ => new RoundsPolicy(plan.Multiples, plan.Style));

    /// <summary>For each history, the posterior's mean direction in steps of 2π/points.</summary>
    public int[] Estimates(int points) => [.. factors.Select(factor => Moment(factor, 1)).Select(mean =>
        mean.Magnitude < 1e-14 ? 0 : ((int)Math.Floor((mean.Phase * points / (2 * Math.PI)) + 0.5 + 1e-6) + points) % points)];

    /// <summary>
    /// With their dither the rounds act as a register in a mixture of these unnormalised windows, one a history.
    /// </summary>
    public static IEnumerable<Complex[]> Windows(RegisterPlan plan)
    {
        if (plan.Style == RegisterStyle.LinearRounds && new LinearPhases(plan.Multiples) is { EndsOnLattice: true } linear)
        {
            // Each history then has the window of the first, whose estimate is 0.
            Complex[] everyHistory = [Math.Sqrt(plan.UnditheredReadings)];
            var window = plan.Multiples.Index()
                .Aggregate(everyHistory, (factor, round) => After(factor, round.Item, linear.Offset(round.Index), +1));
            return [window];
        }

        var (policy, points) = (For(plan), plan.Readings);
        Complex[] turns = [.. Enumerable.Range(0, points).Select(step => Phasor.Of(2 * Math.PI * step / points))];
        return policy.factors.Zip(policy.Estimates(points), (factor, estimate) =>
            factor.Select((c, j) => c * turns[j * estimate % points]).ToArray());
    }

    private static Complex[] After(Complex[] factor, int multiple, double phase, int sign)
    {
        var (result, turn) = (new Complex[factor.Length + multiple], sign * Phasor.Of(-phase));
        for (int j = 0; j < factor.Length; j++)
        {
            result[j] += factor[j] / 2;
            result[j + multiple] += turn * factor[j] / 2;
        }

        return result;
    }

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

    /// <summary>The φ of a round with m = 1 that sharpens the posterior most.</summary>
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
