using OxyPlot;

namespace Qcst.Hardware;

/// <summary>A real function on a rectangular lattice.</summary>
/// <param name="X">The horizontal axis.</param>
/// <param name="Y">The vertical axis.</param>
/// <param name="Values">Row after row, from the lowest Y.</param>
internal sealed record Field(Steps X, Steps Y, double[] Values)
{
    private const double Faint = 4e-3;

    public double Peak => Values.Max(Math.Abs);

    public OxyRect Bounds => new(X.Start, Y.Start, X.Length, Y.Length);

    /// <summary>The points in the order of <see cref="Values"/>.</summary>
    public IEnumerable<Complex> Points => PointsOf(X, Y);

    public static Field Of(Steps x, Steps y, Func<Complex, double> function) =>
        new(x, y, [.. PointsOf(x, y).AsParallel().AsOrdered().Select(function)]);

    /// <summary>Weights summed in each cell and divided by its area. Those outside the lattice are in no cell.</summary>
    public static Field Density(Steps x, Steps y, IEnumerable<(double X, double Y, double Weight)> points)
    {
        double[] values = new double[x.Count * y.Count];
        foreach (var point in points)
        {
            var (column, row) = (x.IndexOf(point.X), y.IndexOf(point.Y));
            if ((uint)column < x.Count && (uint)row < y.Count)
            {
                values[(row * x.Count) + column] += point.Weight / (x.Step * y.Step);
            }
        }

        return new(x, y, values);
    }

    /// <summary>A window, square or nearly so, that holds every cell where one of the fields is more than faint.</summary>
    public static OxyRect Occupied(params Field[] fields)
    {
        double floor = Faint * fields.Max(field => field.Peak);
        var square = PlaneChart.SquareAround(
            fields.SelectMany(field => field.Points.Where((_, index) => Math.Abs(field.Values[index]) >= floor)), margin: 0);
        double cell = Math.Max(fields[0].X.Step, fields[0].Y.Step);
        var whole = square.Inflate(cell / 2, cell / 2);
        var covered = whole.Intersect(fields[0].Bounds);
        return covered.Width / covered.Height is > 0.8 and < 1.25 ? covered : whole;
    }

    public Field Minus(Field other) => this with { Values = [.. Values.Zip(other.Values, (ours, theirs) => ours - theirs)] };

    private static IEnumerable<Complex> PointsOf(Steps x, Steps y) =>
        y.Values.SelectMany(im => x.Values.Select(re => new Complex(re, im)));
}
