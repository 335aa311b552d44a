using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>Data taken point by point: at each, a shot has the mean contrast × tr(ρO).</summary>
/// <param name="Levels">The Fock levels.</param>
/// <param name="Operators">The O of each point.</param>
/// <param name="Readings">What was read there.</param>
/// <param name="Contrast">Null to give each state the contrast that suits it best.</param>
internal sealed record PointMeasurement(int Levels, PointOperators Operators, PointReadings Readings, double? Contrast)
    : Measurement(Levels, Readings.Shots)
{
    // A state fills about this share of the points that people measure, and only those shots tell of it.
    private const double TellingShare = 0.02;

    private const string Causes = "Check the contrast, the units of the points, an offset from uneven readout errors, "
        + "and that the file holds one state (--keep selects rows).";

    public override double Shots => Math.Max(10, TellingShare * base.Shots);

    public override int DeterminedLevels => (int)Math.Sqrt(Operators.Points.Length + 1);

    /// <summary>Points that fill a disc have a mean r² of half its own. Level n reaches |α|² = n, and |β|² = 4n.</summary>
    public override double AmpleLevels =>
        6 + (2 * Operators.Points.Average(point => point.Place.Norm())
            / (Operators.Kind == PointKind.Characteristic ? 4 : 1));

    public override Measurement On(int levels) => this with { Levels = levels };

    public override Measurement WithContrast(double contrast) => this with { Contrast = contrast };

    public override (double LogLikelihood, SplitMatrix Gradient) Evaluate(SplitMatrix rho)
    {
        double trace = rho.Trace;
        double[] ideal = Operators.Means(rho.Scaled(1 / trace)), slopes = new double[ideal.Length];
        double logLikelihood = Readings.LogLikelihood(ideal, Contrast ?? Readings.BestContrast(ideal), slopes);

        // The likelihood is that of ρ/tr ρ, with the term in the trace that every measurement has.
        var gradient = Operators.Sum(slopes, Levels).Scaled(1 / (Shots * trace));
        gradient.AddToDiagonal((1 - (Lanes.Dot(slopes, ideal) / Shots)) / trace);
        return (logLikelihood + (Shots * Math.Log(trace)), gradient);
    }

    public override Func<int, SplitMatrix> Multiplier(SplitMatrix factor)
    {
        var (matrices, product) = (Operators.Matrices(Levels), new SplitMatrix(Levels, factor.Columns));
        return index =>
        {
            Array.Clear(product.Data);
            matrices(index).AddProduct(factor, product);
            return product;
        };
    }

    public override Func<int, double, double> Stiffness(SplitMatrix rho)
    {
        double contrast = Contrast ?? Readings.BestContrast(Operators.Means(rho));
        return (index, ideal) => contrast * Math.Sqrt(Readings.Derivatives(index, contrast * ideal).Curvature);
    }

    public override double? FittedContrast(SplitMatrix rho) =>
        Contrast is null ? Readings.BestContrast(Operators.Means(rho)) : null;

    /// <summary>The mean that a shot should have at each point.</summary>
    public double[] Expected(SplitMatrix rho)
    {
        double[] ideal = Operators.Means(rho);
        double contrast = Contrast ?? Readings.BestContrast(ideal);
        return Array.ConvertAll(ideal, value => contrast * value);
    }

    /// <summary>
    /// Counts have known errors, so χ² tests them. Errors that were measured from the residuals always pass that test, but a
    /// wrong model still leaves neighbouring residuals alike.
    /// </summary>
    public override IEnumerable<string> Misfits(SplitMatrix rho)
    {
        double[] residuals = [.. Cells(rho).Select(cell => cell.Residual)];
        double statistic = Lanes.Dot(residuals, residuals), points = residuals.Length;
        double likeness = Lanes.Dot(residuals.AsSpan(1), residuals) / statistic, offset = residuals.Sum() / Math.Sqrt(points);
        if (Readings.AreCounted && ChiSquare.TooLarge(statistic, points))
        {
            yield return Invariant($"No state gives these counts (χ² = {statistic:F0} for {points} points), ")
                + $"so the error bars are too small. {Causes}";
        }
        else if (statistic > points / 4 && (likeness > 0.1 + (ChiSquare.Alarm / Math.Sqrt(points)) || Math.Abs(offset) > 5))
        {
            yield return "The data departs from the fit in a pattern, not at random, so the error bars are too small. " + Causes;
        }
    }

    public override IEnumerable<FitPanel> Panels(SplitMatrix rho)
    {
        string symbol = Operators.Kind == PointKind.Characteristic ? "β" : "α";
        return Cells(rho).Zip(Operators.Points).GroupBy(pair => pair.Second.Imaginary, pair => pair.First).Select(part =>
            new FitPanel(
                Operators.Kind switch
                {
                    PointKind.Parity => "mean parity",
                    PointKind.Vacuum => "chance of vacuum",
                    _ => part.Key ? "Im ⟨D(β)⟩" : "Re ⟨D(β)⟩",
                },
                $"Re {symbol}",
                $"Im {symbol}",
                [.. part])
            { IsSigned = Readings.Low < 0 });
    }

    private IEnumerable<FitCell> Cells(SplitMatrix rho) => Expected(rho).Select((expected, k) => new FitCell(
        Operators.Points[k].Place.Real,
        Operators.Points[k].Place.Imaginary,
        Readings.Means[k],
        expected,
        Readings.Error(k, expected)));
}
