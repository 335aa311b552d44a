using Newtonsoft.Json.Linq;

namespace Qcst.Hardware;

/// <summary>
/// How a schedule was verified that has too many outcomes to emulate exactly. The report's pulse and total errors are then upper
/// bounds on these two distances.
/// </summary>
/// <param name="Shots">The shots that were emulated.</param>
/// <param name="Confidence">The chance, at least, that each bound holds.</param>
/// <param name="Pulse">
/// The distance from the gates to the schedule over whole records of bits, which the outputs' cannot exceed.
/// </param>
/// <param name="Total">The same from the ideal protocol.</param>
public sealed record SampledBounds(int Shots, double Confidence, Sampled Pulse, Sampled Total)
{
    internal string Note =>
        "The schedule has too many outcomes to emulate exactly, so the pulse and total errors are upper bounds, "
        + FormattableString.Invariant($"at {100 * Confidence}% confidence from {Shots} shots. ")
        + $"Between whole records of bits, the two distances are {Text(Pulse)} and {Text(Total)}.";

    internal JObject ToJson() => new()
    {
        ["shots"] = Shots,
        ["confidence"] = Confidence,
        ["pulse"] = ReportJson.From(Pulse),
        ["total"] = ReportJson.From(Total),
    };

    private static string Text(Sampled figure) => FormattableString.Invariant($"{figure.Value:F4} ± {figure.Uncertainty:F4}");
}
