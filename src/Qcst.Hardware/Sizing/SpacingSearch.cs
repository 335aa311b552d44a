using System.Globalization;

namespace Qcst.Hardware;

/// <summary>Spacings in geometric steps.</summary>
/// <param name="Span">How many times wider and narrower than a guess they go.</param>
/// <param name="Ratio">From one to the next.</param>
internal sealed record SpacingScan(double Span, double Ratio)
{
    private const double Narrowest = 1e-3, Widest = 4;

    public IEnumerable<double> Around(double guess)
    {
        int steps = (int)Math.Ceiling(Math.Log(Span) / Math.Log(Ratio));
        var spacings = Enumerable.Range(-steps, (2 * steps) + 1).Select(step => guess * Math.Pow(Ratio, step));
        return spacings.Where(spacing => spacing is >= Narrowest and <= Widest).Append(guess);
    }
}

/// <summary>
/// Finds the spacing of least error. Too wide a spacing folds the state and too narrow a one clips the window, so the error
/// has a valley in between.
/// </summary>
internal static class SpacingSearch
{
    private const double Stride = 1.25;
    private const int MostStrides = 12;
    private const double Golden = 0.381966;

    /// <summary>
    /// Walks downhill from a guess, or from the best point of a scan, then narrows the valley by golden sections. Spacings have
    /// three digits.
    /// </summary>
    public static (double Spacing, double Error) Minimise(
        Func<double, double> error, double guess, SpacingScan? scan, int refinements)
    {
        var known = new Dictionary<double, double>();
        double At(double spacing) =>
            known.TryGetValue(Rounded(spacing), out double value) ? value : known[Rounded(spacing)] = error(Rounded(spacing));

        double best = scan is null ? Downhill(At, guess) : scan.Around(guess).MinBy(At), width = scan?.Ratio ?? Stride;
        double low = best / width, high = best * width;
        for (int step = 0; step < refinements; step++)
        {
            bool above = high / best > best / low;
            double trial = best * Math.Pow((above ? high : low) / best, Golden);
            (low, best, high) = (At(trial) < At(best), above) switch
            {
                (true, true) => (best, trial, high),
                (true, false) => (low, trial, best),
                (false, true) => (low, best, trial),
                (false, false) => (trial, best, high),
            };
        }

        return (Rounded(best), At(best));
    }

    public static double Rounded(double value) =>
        double.Parse(value.ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static double Downhill(Func<double, double> at, double best)
    {
        // While the state lies wholly off the lattice the error is flat, and only a narrower spacing can reach it.
        double stride = at(best * Stride) < Math.Min(at(best), at(best / Stride)) - 1e-9 ? Stride : 1 / Stride;
        for (int step = 0;
            step < MostStrides && best * stride > 1e-3 && (at(best * stride) < at(best) || at(best) > 0.999);
            step++)
        {
            best *= stride;
        }

        return best;
    }
}
