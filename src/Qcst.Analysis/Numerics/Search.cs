using MathNet.Numerics.RootFinding;

namespace Qcst.Analysis;

/// <summary>Searches along one axis.</summary>
internal static class Search
{
    /// <summary>Where a function with one valley is least, by golden section. The answer may be at an end.</summary>
    public static double Minimum(Func<double, double> function, double low, double high)
    {
        double ratio = (Math.Sqrt(5) - 1) / 2, inner = low + (ratio * (high - low)), value = function(inner);
        while (Math.Abs(high - low) > 1e-10)
        {
            // The ends swap roles so that the known point is always the one nearer to `high`.
            double trial = high - (ratio * (high - low)), trialValue = function(trial);
            (low, high, inner, value) = trialValue < value ? (low, inner, trial, trialValue) : (high, trial, inner, value);
        }

        return inner;
    }

    /// <summary>Where a function rises through a level between two points, or the far point if it stays below.</summary>
    public static double Crossing(Func<double, double> function, double level, double near, double far)
    {
        if (function(far) <= level)
        {
            return far;
        }

        Brent.TryFindRoot(x => function(x) - level, Math.Min(near, far), Math.Max(near, far), 1e-9, 100, out double root);
        return root;
    }
}
