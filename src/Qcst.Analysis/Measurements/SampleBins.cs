using Qcst.Circuits;

namespace Qcst.Analysis;

/// <summary>Ideal samples counted in bins, beside what a state puts in each.</summary>
internal static class SampleBins
{
    private const int MostAngles = 72;

    // Gauss's two-point rule integrates the density over a bin.
    private static readonly double[] Nodes = [-0.5 / Math.Sqrt(3), 0.5 / Math.Sqrt(3)];

    public static FitPanel Husimi(SamplePoints points, SplitMatrix rho)
    {
        var samples = Enumerable.Range(0, points.Count)
            .Select(k => (At: points[k].X * points[k].Turn, points[k].Weight)).ToList();
        double shots = points.Weights.Sum(), wanted = Math.Clamp(3 / Math.Pow(shots, 0.25), 0.2, 0.7);
        var across = new Axis(samples.Select(s => s.At.Real), wanted);
        var up = new Axis(samples.Select(s => s.At.Imaginary), wanted);
        var counts = samples.AggregateBy(s => (across.Bin(s.At.Real), up.Bin(s.At.Imaginary)), 0.0, (sum, s) => sum + s.Weight)
            .ToDictionary();
        var state = new DensityMatrix(rho);
        double whole = shots * across.Width * up.Width;
        var cells =
            from i in Enumerable.Range(0, across.Count)
            from j in Enumerable.Range(0, up.Count)
            let density = Nodes.Average(a => Nodes.Average(b => state.Husimi(new Complex(across.At(i + a), up.At(j + b)))))
            select FitCell.Counted(across.At(i), up.At(j), counts.GetValueOrDefault((i, j)), whole * density, whole);
        return new("Q(α)", "Re α", "Im α", [.. cells]);
    }

    public static FitPanel Quadratures(SamplePoints points, SplitMatrix rho)
    {
        var samples = Enumerable.Range(0, points.Count).Select(k => points[k]).ToList();
        var settings = samples.GroupBy(sample => Math.Round(sample.Turn.Phase, 6)).ToList();
        if (settings.Count > MostAngles)
        {
            const double Step = Math.Tau / MostAngles;
            settings = [.. samples.GroupBy(sample => Step * Math.Round(sample.Turn.Phase / Step))];
        }

        double wanted = Math.Clamp(2.5 / Math.Cbrt(points.Weights.Sum() / settings.Count), 0.1, 0.6);
        var axis = new Axis(samples.Select(sample => sample.X), wanted);
        var cells = settings.SelectMany(setting =>
        {
            var counts =
                setting.AggregateBy(sample => axis.Bin(sample.X), 0.0, (sum, sample) => sum + sample.Weight).ToDictionary();
            double whole = counts.Values.Sum() * axis.Width;
            return Enumerable.Range(0, axis.Count).Select(bin => FitCell.Counted(
                axis.At(bin),
                setting.Key,
                counts.GetValueOrDefault(bin),
                whole * Nodes.Average(node => Density(rho, setting.Key, axis.At(bin + node))),
                whole));
        });
        return new("probability density", "x", "angle", [.. cells]) { IsPlane = false };
    }

    private static double Density(SplitMatrix rho, double angle, double x)
    {
        double[] hermite = new double[rho.Rows];
        Fock.Hermite(x, hermite);
        var ket = SplitMatrix.Of(rho.Rows, 1, (n, _) => hermite[n] * Phasor.Of(n * angle));
        return Lanes.Dot(ket.Data, rho.Times(ket).Data);
    }

    /// <summary>
    /// Bins that hold every value. On a lattice each has the same number of its points, or stripes would appear.
    /// </summary>
    private sealed class Axis
    {
        private readonly double edge;

        public Axis(IEnumerable<double> values, double wanted)
        {
            double[] sorted = [.. values.Select(value => Math.Round(value, 6)).Distinct().Order()];
            double gap = sorted.Zip(sorted.Skip(1), (low, high) => high - low).DefaultIfEmpty(wanted).Min();
            (Width, edge) = (gap * Math.Max(1, Math.Round(wanted / gap)), sorted[0] - (gap / 2));
            Count = Bin(sorted[^1]) + 1;
        }

        public double Width { get; }

        public int Count { get; }

        public int Bin(double value) => (int)Math.Max(0, (value - edge) / Width);

        /// <summary>The centre of a bin, or a place between two.</summary>
        public double At(double bin) => edge + ((bin + 0.5) * Width);
    }
}
