using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>A trial's model beside what was measured.</summary>
internal sealed class TrialCounts
{
    // Below this many expected shots an outcome's variance stops falling, so that a chance of zero has an error bar.
    private const double FewestExpected = 1;

    /// <param name="model">The trial.</param>
    /// <param name="counts">The shots of each outcome, in the order of the model's chances.</param>
    public TrialCounts(TrialModel model, double[] counts)
    {
        (Model, Counts) = (model, counts);
        Totals = [.. counts.Chunk(model.Outcomes).SelectMany(setting => Enumerable.Repeat(setting.Sum(), setting.Length))];
    }

    public TrialModel Model { get; }

    public Trial Trial => Model.Trial;

    public double[] Counts { get; }

    /// <summary>For each outcome, the shots of its setting.</summary>
    public double[] Totals { get; }

    public double Shots => Counts.Sum();

    /// <summary>How many independent numbers were measured.</summary>
    public int Freedom => Totals.Count(total => total > 0) / Model.Outcomes * (Model.Outcomes - 1);

    /// <summary>
    /// Counts the shots of each setting. With a check, only those whose earlier bits all show the trial's level.
    /// </summary>
    public static TrialCounts Of(TrialModel model, IEnumerable<(Schedule Schedule, ShotTable Shots)> settings) =>
        new(model, [.. settings.SelectMany(setting => Tally(model, setting.Schedule.Bits, setting.Shots))]);

    /// <summary>The shots of one setting that gave each of the model's outcomes, from the shots of each record of bits.</summary>
    public static double[] Kept(Trial trial, double[] records)
    {
        int last = records.Length / 2, earlier = trial.Level * (last - 1);
        return trial.IsChecked ? [records[earlier], records[earlier + last]] : records;
    }

    /// <summary>By how much each measured share exceeds its chance.</summary>
    public double[] Excess(double[] chances) =>
        [.. chances.Select((chance, k) => Totals[k] == 0 ? 0 : (Counts[k] / Totals[k]) - chance)];

    /// <summary>With these weights the squared excesses sum to Pearson's χ².</summary>
    public double[] Weights(double[] chances) =>
        [.. chances.Select((chance, k) => Totals[k] * Totals[k] / Math.Max(Totals[k] * chance, FewestExpected))];

    /// <summary>Twice the log likelihood that these chances lose against the measured shares.</summary>
    public double Deviance(double[] chances)
    {
        double sum = 0;
        for (int k = 0; k < chances.Length; k++)
        {
            double expected = Totals[k] * chances[k];
            sum += Totals[k] == 0 ? 0 : Loss(Counts[k], expected) - Loss(Counts[k], Counts[k]);
        }

        return sum;
    }

    /// <summary>Poisson's −2 log likelihood, continued as a parabola where few shots are expected.</summary>
    private static double Loss(double count, double expected)
    {
        double floor = Math.Max(expected, FewestExpected), below = expected - floor;
        return (2 * (floor - (count * Math.Log(floor)))) + (below * (below + (2 * (floor - count))) / floor);
    }

    private static double[] Tally(TrialModel model, ImmutableArray<string> bits, ShotTable shots)
    {
        var columns = bits.Select(bit => shots.Columns[shots.Names.IndexOf(bit)]).ToList();
        double[] records = new double[1 << bits.Length];
        for (int row = 0; row < shots.Rows; row++)
        {
            int record = 0;
            for (int k = 0; k < columns.Count; k++)
            {
                record |= columns[k][row] == 0 ? 0 : 1 << k;
            }

            records[record] += shots.Counts?[row] ?? 1;
        }

        return Kept(model.Trial, records);
    }
}
