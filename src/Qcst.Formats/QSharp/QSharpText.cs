using System.Globalization;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Q# literals and layout.</summary>
internal static class QSharpText
{
    private const int Width = 112;

    /// <summary>
    /// A Double, always with a point. It keeps 12 digits and 13 decimals, so that the text is the same on machines whose
    /// sin and exp differ in the last bit.
    /// </summary>
    public static string Number(double value)
    {
        if (!double.IsFinite(value))
        {
            throw new QcstException("a formula holds a number that is not finite", "Give finite coefficients.");
        }

        string[] parts = (Math.Round(value, 13) + 0.0).ToString("G12", CultureInfo.InvariantCulture).Split('E');
        return parts[0] + (parts[0].Contains('.') ? "" : ".0") + (parts.Length > 1 ? "e" + parts[1] : "");
    }

    /// <summary>A Double, written with PI() where it is a simple fraction of π.</summary>
    public static string Angle(double value)
    {
        for (double parts = 1; parts <= 4096; parts *= 2)
        {
            double count = Math.Round(Math.Abs(value) * parts / Math.PI);
            if (count is > 0 and < 64 && Math.Abs((count * Math.PI / parts) - Math.Abs(value)) <= 1e-12 * Math.Abs(value))
            {
                string multiple = count == 1 ? "PI()" : $"{Number(count)} * PI()";
                return (value < 0 ? "-" : "") + (parts == 1 ? multiple : $"{multiple} / {Number(parts)}");
            }
        }

        return Number(value);
    }

    public static string Complex(Complex value) => $"Complex({Number(value.Real)}, {Number(value.Imaginary)})";

    public static string Integer(int value) => value.ToString(CultureInfo.InvariantCulture);

    public static string List(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    /// <summary>A list on one line if it fits, and otherwise filled into indented lines.</summary>
    public static string Filled(IReadOnlyList<string> items)
    {
        var lines = new List<string>();
        foreach (string item in items)
        {
            if (lines.Count > 0 && lines[^1].Length + item.Length < Width - 8)
            {
                lines[^1] += $" {item},";
            }
            else
            {
                lines.Add($"{item},");
            }
        }

        return lines.Count <= 1 ? List(items) : $"[\n{Indent(lines)}\n]";
    }

    /// <summary>A call on one line if it fits, and otherwise with an argument a line.</summary>
    public static string Call(string name, params IReadOnlyList<string> arguments)
    {
        string line = $"{name}({string.Join(", ", arguments)})";
        return line.Length <= Width && !line.Contains('\n') ? line : $"{name}(\n{Indent([string.Join(",\n", arguments)])}\n)";
    }

    public static string Block(string head, params IEnumerable<string> statements) => $"{head} {{\n{Indent(statements)}\n}}";

    private static string Indent(IEnumerable<string> texts) =>
        string.Join('\n', texts.SelectMany(text => text.Split('\n')).Select(line => line == "" ? "" : "    " + line));
}
