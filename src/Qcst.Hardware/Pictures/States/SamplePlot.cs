using OxyPlot;
using Qcst.Analysis;
using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>The shots of each mode, with the ellipse in which a fit expects 95% of them.</summary>
internal static class SamplePlot
{
    private const int MostDots = 2000, Bins = 48;

    /// <param name="found">The estimate, of anything but a whole state.</param>
    /// <param name="shots">What it was made from.</param>
    /// <param name="probes">The coherent states that went into a calibration.</param>
    public static string Draw(Findings found, ShotTable shots, Complex[] probes)
    {
        var columns = new CheckedShots(shots).Amplitudes();
        var ellipses = Fitted(found, probes);
        return Picture.Rows([.. ellipses.Select((ellipse, mode) => Chart(
            (ellipses.Length > 1 ? $"Mode {mode + 1}: " : "") + Figures.Count((long)Math.Round(found.Shots), "shot"),
            [.. columns[2 * mode].Zip(columns[(2 * mode) + 1], (re, im) => new Complex(re, im))],
            shots.Counts,
            ellipse)).Chunk(2)]);
    }

    /// <summary>The distribution of each mode's shots, if the estimate is right.</summary>
    public static Ellipse[] Fitted(Findings found, Complex[] probes)
    {
        Ellipse[] After(ProbeCalibration calibration, params ImmutableArray<double> gate) =>
            [.. calibration.After(gate, probes).Select(centre => new Ellipse(centre))];

        return found switch
        {
            CoherentEstimate coherent => [.. coherent.Amplitudes.Select(alpha => new Ellipse(alpha.Value))],
            GaussianEstimate { Husimi: var moments } =>
            [
                .. Enumerable.Range(0, moments.Mean.Length / 2).Select(mode => Marginal(moments, 2 * mode, (2 * mode) + 1)),
            ],
            DisplacementEstimate { Alpha: var alpha } =>
            [
                new(
                    alpha.Value,
                    found.Shots * Math.Pow(alpha.Re.StandardError, 2),
                    found.Shots * Math.Pow(alpha.Im.StandardError, 2)),
            ],
            RotationEstimate rotation => After(new RotationCalibration(), rotation.Theta.Value),
            BeamSplitterEstimate splitter => After(new BeamSplitterCalibration(), splitter.Theta.Value, splitter.Phi.Value),
            SqueezingEstimate { R.Value: var r, Theta.Value: var theta } =>
            [
                Squeezed(After(new SqueezingCalibration(), r, theta)[0].Centre, r, theta),
            ],
            _ => throw new ArgumentException("It has no ellipse.", nameof(found)),
        };
    }

    private static Ellipse Marginal(GaussianMoments moments, int re, int im)
    {
        var (mean, covariance) = moments;
        return new(
            new(mean[re].Value, mean[im].Value),
            covariance[re][re].Value,
            covariance[im][im].Value,
            covariance[re][im].Value);
    }

    /// <summary>Q has the variances (1 + e^{∓2r})/4 along and across the direction θ/2.</summary>
    private static Ellipse Squeezed(Complex centre, double r, double theta)
    {
        double mean = (1 + Math.Cosh(2 * r)) / 4;
        var uneven = Math.Sinh(2 * r) / 4 * Phasor.Of(theta);
        return new(centre, mean - uneven.Real, mean + uneven.Real, -uneven.Imaginary);
    }

    private static PlaneChart Chart(string title, Complex[] samples, ImmutableArray<double>? counts, Ellipse ellipse)
    {
        var chart = PlaneChart.PhaseSpace(title, PlaneChart.SquareAround(samples.Concat(ellipse.Outline), margin: 0.1)) with
        {
            Side = 340,
        };
        Curve[] fit =
        [
            Curve.Of("fit: 95% of shots", ellipse.Outline, CurveStyle.Line) with { Colour = Colours.Series(1) },
            Curve.Of("fit: mean", [ellipse.Centre], CurveStyle.Markers) with { Colour = Colours.Series(1) },
        ];

        // Dots would hide how often a point of a coarse lattice was hit.
        if (counts is null && samples.Length <= MostDots && samples.Distinct().Count() > 0.8 * samples.Length)
        {
            return chart with
            {
                Curves = [Curve.Of("shots", samples, samples.Length > 50 ? CurveStyle.Dots : CurveStyle.Markers), .. fit],
            };
        }

        var window = chart.Window;
        double total = counts?.Sum() ?? samples.Length;
        var density = Field.Density(
            BinsFor(samples.Select(z => z.Real), window.Left, window),
            BinsFor(samples.Select(z => z.Imaginary), window.Top, window),
            samples.Select((z, row) => (z.Real, z.Imaginary, (counts?[row] ?? 1) / total)));
        return chart with { Map = new(density, "probability density"), Curves = [.. fit] };
    }

    /// <summary>Bins that fill the window. On a lattice each holds the same number of points, or stripes would appear.</summary>
    private static Steps BinsFor(IEnumerable<double> values, double start, OxyRect window)
    {
        double[] sorted = [.. values.Distinct().Order()];
        double wanted = window.Width / Bins;
        double gap = sorted.Zip(sorted.Skip(1), (low, high) => high - low).Where(step => step > 1e-4 * wanted)
            .DefaultIfEmpty(wanted).Min();
        double bin = gap * Math.Ceiling(wanted / gap), edge = sorted[0] - (gap / 2);
        edge -= bin * Math.Ceiling((edge - start) / bin);
        return new(edge + (bin / 2), bin, (int)Math.Ceiling((start + window.Width - edge) / bin));
    }
}
