using System.CommandLine;
using System.Globalization;
using Qcst.Circuits;
using Qcst.Formats;

namespace Qcst.Cli;

/// <summary>The options that say how to read a file of shots.</summary>
internal sealed class EstimateFileOptions
{
    private static readonly Dictionary<string, DataKind> Kinds = new(StringComparer.OrdinalIgnoreCase)
    {
        ["husimi"] = DataKind.Husimi,
        ["quadrature"] = DataKind.Quadrature,
        ["parity"] = DataKind.Parity,
        ["wigner"] = DataKind.Wigner,
        ["characteristic"] = DataKind.Characteristic,
        ["q-points"] = DataKind.QPoints,
    };

    private readonly Option<string> measurement = new("--measurement")
    {
        Description = $"What unnamed columns or a grid hold: {string.Join(", ", Kinds.Keys)}.",
        HelpName = "KIND",
    };

    private readonly Option<string> columns = new("--columns")
    {
        Description = "Names for the file's columns in order, such as angle,x. The name _ leaves one out.",
        HelpName = "A,B,...",
    };

    private readonly Option<string[]> keep = new("--keep")
    {
        Description = "Use only the shots that have this value, such as herald=0. It may be repeated.",
        HelpName = "COLUMN=VALUE",
    };

    private readonly Option<string[]> threshold = new("--threshold")
    {
        Description = "An analogue readout value above this reads 1. Repeat it with names, for single qubits or bits.",
        HelpName = "[NAME=]V",
    };

    private readonly Option<double?> hbar = new("--hbar")
    {
        Description = "The file holds quadratures with this ħ, so the vacuum has variance ħ/2. Then re and im are q and p.",
    };

    private readonly Option<double?> scale = new("--scale") { Description = "A factor that takes x, re and im to our units." };
    private readonly Option<bool> conjugate = new("--conjugate") { Description = "The file's phases have the opposite sign." };
    private readonly Option<bool> transpose = new("--transpose") { Description = "An array's first index runs along Im α." };

    private readonly Option<double?> halfWidth = new("--half-width")
    {
        Description = "For a grid saved without axes: its points run from minus this to this.",
    };

    public Option[] Options => [keep, threshold, measurement, columns, hbar, scale, conjugate, transpose, halfWidth];

    public ShotFileOptions Read(ParseResult parsed)
    {
        var thresholds = (parsed.GetValue(threshold) ?? []).Select(Threshold).ToList();
        return new()
        {
            Kind = parsed.GetValue(measurement) is { } name ? Kind(name) : null,
            Columns = [.. parsed.GetValue(columns)?.Split(',') ?? []],
            Keep = [.. (parsed.GetValue(keep) ?? []).Select(Rule)],
            Threshold = thresholds.Where(given => given.Key == "").Select(given => (double?)given.Value).LastOrDefault(),
            Thresholds = ImmutableDictionary<string, double>.Empty.SetItems(thresholds.Where(given => given.Key != "")),
            Hbar = parsed.GetValue(hbar),
            Scale = parsed.GetValue(scale),
            Conjugate = parsed.GetValue(conjugate),
            Transposed = parsed.GetValue(transpose),
            HalfWidth = parsed.GetValue(halfWidth),
        };
    }

    private static DataKind Kind(string name) => Kinds.TryGetValue(name, out var kind)
        ? kind
        : throw new QcstException($"--measurement is {Quoted.Text(name)}", $"Give one of {string.Join(", ", Kinds.Keys)}.");

    private static (string Column, string Value) Rule(string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } column, { Length: > 0 } value]
            ? (column, value)
            : throw new QcstException($"--keep is {Quoted.Text(text)}", "Give a column and its value, such as herald=0.");

    private static KeyValuePair<string, double> Threshold(string text)
    {
        string[] parts = text.Split('=', 2, StringSplitOptions.TrimEntries);
        return double.TryParse(parts[^1], NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? new(parts.Length > 1 ? parts[0] : "", value)
            : throw new QcstException(
                $"--threshold is {Quoted.Text(text)}", "Give a number, or a name and a number such as q0=0.002.");
    }
}
