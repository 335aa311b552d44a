using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Qcst.Analysis;
using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>
/// Rehearses a tomography many times: draws counts from its POVM on the true state, and fits them as a lab would.
/// </summary>
internal sealed class RehearsedFits
{
    private const double Tail = 0.05;

    private readonly InputState truth;
    private readonly TomographyOptions model;
    private readonly List<(ImmutableArray<double> Values, double Chance)[]> settings;

    /// <param name="truth">The state that is measured.</param>
    /// <param name="model">The fit, with the POVM and the scan's columns.</param>
    public RehearsedFits(InputState truth, TomographyOptions model)
    {
        (this.truth, this.model) = (truth, model);
        int levels = model.Povm!.Levels;
        var parts = truth.Components.Select(part => (part.Weight, Amplitudes: FockLevels.Amplitudes(part.State, levels)))
            .ToList();
        double Chance(PovmElement element) =>
            Math.Max(0, parts.Sum(part => part.Weight * Expectation(element.Matrix, part.Amplitudes)));
        settings =
        [
            .. model.Povm.Elements.GroupBy(element => element.Values[..model.Settings.Length], SettingValues.Comparer)
                .Select(setting => setting.Select(element => (element.Values, Chance(element))).ToArray()),
        ];
    }

    public int Settings => settings.Count;

    public ErrorSpread Spread(long shots, int experiments, long seed)
    {
        double[] errors = Workers.MapOutermost(experiments, experiment =>
        {
            var random = new Random((int)(new ShotRandom(seed, (shots << 16) + experiment).NextDouble() * int.MaxValue));
            return Math.Max(0, 1 - Tomography.MostLikely(Counts(shots, random), model).Fidelity(truth));
        });
        return new(shots, errors.Median(), errors.Quantile(Tail), errors.Quantile(1 - Tail));
    }

    private static double Expectation(ImmutableArray<Complex> matrix, Complex[] state) => matrix
        .Select((entry, index) => (Complex.Conjugate(state[index / state.Length]) * entry * state[index % state.Length]).Real)
        .Sum();

    /// <summary>
    /// A binomial count in about log(trials) steps, where MathNet's takes one for each trial. Of so many uniform numbers the
    /// middle one is beta distributed, and those on one side of it are all successes or all failures.
    /// </summary>
    private static long Successes(long trials, double chance, Random random)
    {
        const int FewTrials = 16;
        if (trials <= FewTrials)
        {
            return Binomial.Sample(random, Math.Clamp(chance, 0, 1), (int)trials);
        }

        long rank = (trials + 1) / 2;
        double middle = Beta.Sample(random, rank, trials + 1 - rank);
        return middle < chance
            ? rank + Successes(trials - rank, (chance - middle) / (1 - middle), random)
            : Successes(rank - 1, chance / middle, random);
    }

    /// <summary>The settings take turns, so they get the same shots but for the last round.</summary>
    private ShotTable Counts(long shots, Random random)
    {
        List<(ImmutableArray<double> Values, long Count)> rows = [];
        foreach (var (index, outcomes) in settings.Index())
        {
            long left = (shots / settings.Count) + (index < shots % settings.Count ? 1 : 0);
            double chanceLeft = outcomes.Sum(outcome => outcome.Chance);
            foreach (var (values, chance) in outcomes.TakeWhile(_ => left > 0))
            {
                long count = Successes(left, chance < chanceLeft ? chance / chanceLeft : 1, random);
                rows.Add((values, count));
                (left, chanceLeft) = (left - count, chanceLeft - chance);
            }
        }

        rows.RemoveAll(row => row.Count == 0);
        var names = model.Povm!.Outputs;
        return new ShotTable(names, [.. names.Select((_, column) => rows.Select(row => row.Values[column]).ToImmutableArray())])
        {
            Counts = [.. rows.Select(row => (double)row.Count)],
        };
    }
}
