using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// The probability density along the conjugate of the coordinate that the last axis is stored in. Wavefunctions on G points give
/// a density that is a Fourier series of G terms, so it and its integral are known exactly between the points.
/// </summary>
internal sealed class GridDensity
{
    private readonly Grid grid;
    private readonly double[] cumulative;

    // With t running from 0 to 2π across the grid, the density is (1 + 2 Re Σ series[n] e^{int})/2π for n from 1.
    private readonly Complex[] series;

    public unsafe GridDensity(Amplitudes data, ModeAxis axis)
    {
        grid = axis.Grid!;
        int points = 2 * grid.Points;
        using var samples = Amplitudes.Zeros(points);
        AddSamples(data, axis, 0, samples.Planes.Re);
        AddSamples(data, axis, 1, samples.Planes.Re);
        cumulative = new double[points];
        for (int k = 1; k < points; k++)
        {
            cumulative[k] = cumulative[k - 1] + samples[k - 1].Real + samples[k].Real;
        }

        var fine = Grid.Of(points);
        FourierKernel.Apply(samples, fine, 1, toMomentum: true);
        var all = new Complex[grid.Points];
        for (int k = 0; k < points; k++)
        {
            if ((int)Math.Round(fine.Coordinates(momentum: true)[k] / fine.Step) is >= 0 and int n)
            {
                all[n] = samples[k] / samples[0].Real;
            }
        }

        series = all[..(Array.FindLastIndex(all, term => term.Norm() > 1e-28) + 1)];
    }

    /// <summary>The coordinate below which a share of the weight lies, by Newton's method inside a shrinking bracket.</summary>
    public double Quantile(double share)
    {
        int found = Array.BinarySearch(cumulative, share * cumulative[^1]);
        double low = 0, high = 2 * Math.PI, t = high * ((found < 0 ? ~found : found + 1) - 0.5) / cumulative.Length;
        double start = At(0).Integral;
        for (double change = 1; Math.Abs(change) > 1e-11; t += change)
        {
            var (integral, density) = At(t);
            double excess = integral - start - share;
            (low, high) = excess < 0 ? (t, high) : (low, t);
            double next = t - (excess / density);
            change = (next == t || (next > low && next < high) ? next : (low + high) / 2) - t;
        }

        return ((t / Math.PI) - 1) * grid.HalfWidth;
    }

    /// <summary>
    /// Adds the density at the grid's points, or halfway between them, to every second sample from the lowest coordinate.
    /// </summary>
    private static unsafe void AddSamples(Amplitudes data, ModeAxis axis, int halfSteps, double* samples)
    {
        using var byPoint = Interpolation.BesideGridPoints(data, axis, halfSteps * axis.Grid!.Step / 2);
        double[] weights = RowAlgebra.Weights(RowBlock.Of(byPoint, data.Length / axis.Size));
        for (int k = 0; k < axis.Size; k++)
        {
            samples[(2 * (int)Math.Round(axis.Grid!.Coordinates(!axis.Momentum)[k] / axis.Grid.Step)) + axis.Size + halfSteps] =
                weights[k];
        }
    }

    private (double Integral, double Density) At(double t)
    {
        Complex turn = Phasor.Of(t), density = 0, integral = 0;
        for (int n = series.Length - 1; n > 0; n--)
        {
            density = (density + series[n]) * turn;
            integral = (integral + (series[n] / n)) * turn;
        }

        return ((t + (2 * integral.Imaginary)) / (2 * Math.PI), (1 + (2 * density.Real)) / (2 * Math.PI));
    }
}
