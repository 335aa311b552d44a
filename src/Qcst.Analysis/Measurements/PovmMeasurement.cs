using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>Neighbouring outcomes taken as one.</summary>
/// <param name="Element">The sum of their operators.</param>
/// <param name="Count">How often any of them was seen.</param>
internal sealed record PovmCell(SplitMatrix Element, double Count)
{
    /// <summary>The outputs at the cell's middle. Empty for a cell that gathers outcomes from all over.</summary>
    public ImmutableArray<double> Values { get; init; } = [];

    /// <summary>The values of the scan's columns.</summary>
    public ImmutableArray<double> Setting { get; init; } = [];
}

/// <summary>Counts of the outcomes of a compiled program.</summary>
/// <param name="Elements">The operator of each outcome that was seen.</param>
/// <param name="Weights">How often each was seen.</param>
internal sealed record PovmMeasurement(SplitMatrix[] Elements, double[] Weights) : Measurement(Elements[0].Rows, Weights)
{
    public override int MostLevels => Levels;

    /// <summary>A scan over the plane reads one bit at each setting.</summary>
    public override int DeterminedLevels => Settings.Length > 1
        ? (int)Math.Sqrt(Cells.DistinctBy(cell => OutcomeKey.Of(cell.Setting.AsSpan()), OutcomeKey.Comparer).Count() + 1)
        : MostLevels;

    public override double AmpleLevels => Levels;

    /// <summary>The outcomes in cells that are full enough for a χ² test, each with the sum of its elements and counts.</summary>
    public required PovmCell[] Cells { get; init; }

    public required ImmutableArray<string> Outputs { get; init; }

    /// <summary>The names of the scan's columns.</summary>
    public ImmutableArray<string> Settings { get; init; } = [];

    /// <summary>One measurement out of several, each turned through an angle and weighted by its share of the shots.</summary>
    public static PovmMeasurement Join(
        ImmutableArray<string> names, (ImmutableArray<double> Values, PovmMeasurement Part, double Angle)[] settings)
    {
        double shots = settings.Sum(setting => setting.Part.Shots);
        SplitMatrix Turned(SplitMatrix element, PovmMeasurement part, double angle) =>
            (angle == 0 ? element : element.Turned(angle)).Scaled(part.Shots / shots);
        return new(
            [.. settings.SelectMany(setting =>
                setting.Part.Elements.Select(element => Turned(element, setting.Part, setting.Angle)))],
            [.. settings.SelectMany(setting => setting.Part.Weights)])
        {
            Cells = [.. settings.SelectMany(setting => setting.Part.Cells.Select(cell =>
                cell with { Element = Turned(cell.Element, setting.Part, setting.Angle), Setting = setting.Values }))],
            Outputs = settings[0].Part.Outputs,
            Settings = names,
        };
    }

    public override Measurement On(int levels) =>
        levels == Levels
            ? this
            : this with { Levels = levels, Elements = [.. Elements.Select(element => element.Resized(levels))] };

    public override IEnumerable<FitPanel> Panels(SplitMatrix rho) => PovmPanels.Of(this, Expected(rho));

    public override (double LogLikelihood, SplitMatrix Gradient) Evaluate(SplitMatrix rho)
    {
        int size = rho.Data.Length;
        double[] sums = Lanes.SumOverRuns(Elements.Length, 1 + (200_000 / size), mostRuns: 64, (start, end) =>
        {
            double[] sum = new double[size + 1];
            for (int k = start; k < end; k++)
            {
                double probability = Math.Max(Lanes.Dot(Elements[k].Data, rho.Data), LeastProbability);
                Lanes.Add(sum.AsSpan(0, size), Weights[k] / Shots / probability, Elements[k].Data);
                sum[size] += Weights[k] * Math.Log(probability);
            }

            return sum;
        });
        return (sums[size], new SplitMatrix(Levels, Levels, sums[..size]));
    }

    public override Func<int, SplitMatrix> Multiplier(SplitMatrix factor) => index => Elements[index].Times(factor);

    /// <summary>Pearson's test. Fitted parameters are not taken off the degrees of freedom, which errs towards silence.</summary>
    public override IEnumerable<string> Misfits(SplitMatrix rho)
    {
        const double LeastExpected = 10;
        var cells = Expected(rho).Zip(Cells, (expected, cell) => (Expected: expected, cell.Count))
            .Where(cell => cell.Expected >= LeastExpected).ToList();
        cells.Add((Shots - cells.Sum(cell => cell.Expected), Shots - cells.Sum(cell => cell.Count)));
        double statistic = cells.Sum(cell => Math.Pow(cell.Count - cell.Expected, 2) / Math.Max(cell.Expected, LeastExpected));
        if (ChiSquare.TooLarge(statistic, cells.Count - 1))
        {
            yield return Invariant($"No state of {Cells[0].Element.Rows} levels gives these counts under the program's ")
                + Invariant($"measurement (χ² = {statistic:F0} for {cells.Count} cells). ")
                + "The shots have noise that the measurement leaves out, need more levels, or are from another program.";
        }
    }

    /// <summary>The count that a state should give in each cell.</summary>
    private double[] Expected(SplitMatrix rho)
    {
        var padded = rho.Resized(Cells[0].Element.Rows);
        return Array.ConvertAll(Cells, cell => Shots * Lanes.Dot(cell.Element.Data, padded.Data));
    }
}
