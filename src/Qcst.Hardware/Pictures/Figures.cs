using System.Globalization;

namespace Qcst.Hardware;

/// <summary>Numbers as a person reads them.</summary>
public static class Figures
{
    /// <summary>Three digits, in exponent form when small. Under 1e-12 an error is the emulator's rounding.</summary>
    public static string Error(double value) => value switch
    {
        < 1e-12 => "< 1e-12",
        < 1e-3 => value.ToString("0.00e-0", CultureInfo.InvariantCulture),
        _ => value.ToString("G3", CultureInfo.InvariantCulture),
    };

    /// <summary>Four decimals, with the uncertainty.</summary>
    public static string Error(Sampled figure) =>
        string.Create(CultureInfo.InvariantCulture, $"{figure.Value:0.0000} ± {figure.Uncertainty:0.0000}");

    /// <summary>In nanoseconds or microseconds, with the unit.</summary>
    public static string Duration(double nanoseconds) => nanoseconds < 1000
        ? string.Create(CultureInfo.InvariantCulture, $"{nanoseconds:0.#} ns")
        : string.Create(CultureInfo.InvariantCulture, $"{nanoseconds / 1000:0.###} µs");

    /// <summary>Six digits.</summary>
    public static string Number(double value) => value.ToString("G6", CultureInfo.InvariantCulture);

    /// <summary>Such as "1 gate" or "3 gates".</summary>
    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count} {noun}{(count == 1 ? "" : "s")}");
}
