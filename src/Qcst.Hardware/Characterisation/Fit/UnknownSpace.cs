using MathNet.Numerics.LinearAlgebra;

namespace Qcst.Hardware;

/// <summary>
/// The unknowns of a plan as a vector. Each counts from the target's figure in units of its search range, so the prior is a
/// standard normal.
/// </summary>
internal sealed class UnknownSpace
{
    private readonly Expectation expected;
    private readonly Dictionary<Unknown, int> places;

    public UnknownSpace(IEnumerable<TrialModel> trials, Expectation expected)
    {
        this.expected = expected;
        Unknowns = [.. trials.SelectMany(trial => trial.Unknowns).Distinct().Where(unknown => expected.Range[unknown] > 0)];
        places = Unknowns.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
    }

    public Unknown[] Unknowns { get; }

    public int Count => Unknowns.Length;

    public int PlaceOf(Unknown unknown) => places[unknown];

    public int[] PlacesOf(IEnumerable<Unknown> unknowns) => [.. unknowns.Distinct().Where(places.ContainsKey).Select(PlaceOf)];

    public DeviceFigures At(IReadOnlyList<double> point)
    {
        var figures = expected.Figures.Copy();
        foreach (var (place, unknown) in Unknowns.Index())
        {
            figures[unknown] += point[place] * expected.Range[unknown];
        }

        return figures;
    }

    public double[] PointOf(DeviceFigures figures) =>
        Array.ConvertAll(Unknowns, unknown => (figures[unknown] - expected.Figures[unknown]) / expected.Range[unknown]);

    /// <summary>The coordinate at which an unknown is zero.</summary>
    public double Zero(int place) => -expected.Figures[Unknowns[place]] / expected.Range[Unknowns[place]];

    public DeviceFigures Moved(DeviceFigures figures, int place, double step) =>
        figures.With(Unknowns[place], figures[Unknowns[place]] + (step * expected.Range[Unknowns[place]]));

    /// <summary>Independent moves of one standard deviation that together have this covariance.</summary>
    public static IEnumerable<double[]> Directions(Matrix<double> covariance)
    {
        double[] scales = [.. covariance.Diagonal().Select(Math.Sqrt)];
        var parts = covariance.MapIndexed((i, j, entry) => entry / (scales[i] * scales[j])).Evd(Symmetricity.Symmetric);
        return parts.EigenVectors.EnumerateColumns().Select((column, k) =>
            column.Select((entry, i) => entry * scales[i] * Math.Sqrt(Math.Max(0, parts.EigenValues[k].Real))).ToArray());
    }

    /// <summary>Of a positive matrix. Its diagonal spans many decades, so it is scaled to 1 first.</summary>
    public static Matrix<double> Inverse(Matrix<double> matrix)
    {
        double[] scales = [.. matrix.Diagonal().Select(entry => 1 / Math.Sqrt(entry))];
        var unit = CreateMatrix.DenseIdentity<double>(matrix.RowCount);
        var scaled = matrix.MapIndexed((i, j, entry) => entry * scales[i] * scales[j]) + (1e-13 * unit);
        return scaled.Cholesky().Solve(unit).MapIndexed((i, j, entry) => entry * scales[i] * scales[j]);
    }
}
