using Newtonsoft.Json.Linq;

namespace Qcst.Hardware;

/// <summary>
/// How a schedule was verified that has too many outcomes to emulate exactly. The report's pulse and total errors are then upper
/// bounds on these two distances.
/// </summary>
/// <param name="Shots">The shots that were emulated.</param>
/// <param name="Confidence">The chance, at least, that each bound holds.</param>
/// <param name="Pulse">The distance from the gates to the schedule over whole records of bits, which the outputs' cannot exceed.</param>
/// <param name="Total">The same from the ideal protocol.</param>
public sealed record SampledBounds(int Shots, double Confidence, Sampled Pulse, Sampled Total)
{
    internal string Note => FormattableString.Invariant(
        $"The schedule has too many outcomes to emulate exactly, so the pulse and total errors are upper bounds, at {100 * Confidence}% ")
        + FormattableString.Invariant(
            $"confidence from {Shots} shots. They bound distances of {Pulse.Value:F4} ± {Pulse.Uncertainty:F4} and ")
        + FormattableString.Invariant($"{Total.Value:F4} ± {Total.Uncertainty:F4} between whole records of bits.");

    internal JObject ToJson()
    {
        static JObject Figure(Sampled figure) => new() { ["value"] = figure.Value, ["uncertainty"] = figure.Uncertainty };
        return new() { ["shots"] = Shots, ["confidence"] = Confidence, ["pulse"] = Figure(Pulse), ["total"] = Figure(Total) };
    }
}
