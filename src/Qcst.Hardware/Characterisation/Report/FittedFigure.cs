using System.Globalization;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>What a fit found for one figure of a target.</summary>
/// <param name="Path">The figure, such as "dispersive[0].chi_hz".</param>
/// <param name="Before">Its value in the plan's target, if that gave one.</param>
/// <param name="Measurement">Its value and one standard deviation, or null if it was not measured.</param>
/// <param name="WhyNot">If it was not measured, the reason.</param>
public sealed record FittedFigure(string Path, double? Before, Sampled? Measurement, string? WhyNot)
{
    /// <summary>The measurement to the digits that it deserves, or the reason that there is none.</summary>
    public override string ToString()
    {
        if (Measurement is not var (value, deviation))
        {
            return $"not measured: {WhyNot}";
        }

        string format =
            "F" + Math.Clamp(1 - (int)Math.Floor(Math.Log10(deviation)), 0, 12).ToString(CultureInfo.InvariantCulture);
        string Text(double number) => number.ToString(format, CultureInfo.InvariantCulture);
        return $"{Text(value)} ± {Text(deviation)}";
    }

    internal static FittedFigure Unmeasured(TargetFigure before, string why) => new(before.Path, before.Value, null, why);

    /// <summary>Rounded to a hundredth of its uncertainty or finer, and kept within what a device can have.</summary>
    /// <param name="before">The figure in the plan's target.</param>
    /// <param name="value">What was fitted. For a frequency, that is its detuning from the plan's.</param>
    /// <param name="deviation">Its uncertainty.</param>
    internal static FittedFigure Measured(TargetFigure before, double value, double deviation)
    {
        double origin = before.Path.EndsWith(".frequency_hz", StringComparison.Ordinal) ? before.Value!.Value : 0;
        int digits = Math.Clamp(2 - (int)Math.Floor(Math.Log10(deviation)), 0, 15);
        double kept = Math.Clamp(Math.Round(origin + value, digits), before.Least, before.Most) + 0.0;
        return new(before.Path, before.Value, new Sampled(kept, Math.Round(deviation, digits)), null);
    }
}
