using System.Globalization;

namespace Qcst.Hardware;

/// <summary>
/// Finds the spacing of least error. Too wide a spacing folds the state and too narrow a one clips the window, so the error
/// has one valley in between.
/// </summary>
internal static class SpacingSearch
{
    private const double Stride = 1.25;
    private const int MostStrides = 12;
    private const int Refinements = 6;
    private const double Golden = 0.381966;

    /// <summary>Walks downhill from a guess, then narrows the valley by golden sections. Spacings have three digits.</summary>
    public static (double Spacing, double Error) Minimise(Func<double, double> error, double guess)
    {
        var known = new Dictionary<double, double>();
        double At(double spacing) =>
            known.TryGetValue(Rounded(spacing), out double value) ? value : known[Rounded(spacing)] = error(Rounded(spacing));

        // While the state lies wholly off the lattice the error is flat, and only a narrower spacing can reach it.
        double best = guess, stride = At(guess * Stride) < Math.Min(At(guess), At(guess / Stride)) - 1e-9 ? Stride : 1 / Stride;
        for (int step = 0;
            step < MostStrides && best * stride > 1e-3 && (At(best * stride) < At(best) || At(best) > 0.999);
            step++)
        {
            best *= stride;
        }

        double low = best / Stride, high = best * Stride;
        for (int step = 0; step < Refinements; step++)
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
}
