using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using global::VerifyTests;
using Newtonsoft.Json.Linq;
using Qcst.Files;

namespace Qcst.Cli.Tests;

/// <summary>
/// Compares text that people read with the .verified.txt file of the same name. Snapshots guard wording and layout, and other
/// tests guard the physics. To accept new text, run the tests with QCST_ACCEPT=1, and read the difference before committing it.
/// </summary>
internal static partial class Snapshot
{
    // The last digits of a result depend on the processor's vector width and its maths library.
    private const double Noise = 1e-9, LastDigit = 2e-3;
    private const int SamplesShown = 3;

    public static Task Match(string name, string text, [CallerFilePath] string source = "")
    {
        var settings = new VerifySettings();
        settings.UseFileName(name);
        settings.DisableDiff();
        settings.UseStringComparer((received, verified, _) =>
            Task.FromResult(Agree(received, verified) ? CompareResult.Equal : CompareResult.NotEqual()));
        if (Environment.GetEnvironmentVariable("QCST_ACCEPT") == "1")
        {
            settings.AutoVerify();
        }

        return VerifyXunit.Verifier.Verify(Steady(text), settings, source);
    }

    /// <summary>The text with waveforms cut short, decimals at four digits, and rounding noise as 0.0.</summary>
    public static string Steady(string text)
    {
        text = text.Replace("< 1e-12", "1e-12", StringComparison.Ordinal);
        return Rounded(LongList().Replace(text, list => Shortened(list.Value.Split(',', StringSplitOptions.TrimEntries))));
    }

    /// <summary>Our JSON wraps by the length of its numbers, so it is laid out again after they are rounded.</summary>
    public static string SteadyJson(string json) => JsonFile.Write(JToken.Parse(Rounded(json)));

    /// <summary>A figure on the edge between two roundings may differ in its last digit, and in the padding after it.</summary>
    public static bool Agree(string received, string verified)
    {
        static IEnumerable<double> Figures(string text) => Figure().Matches(text).Select(number => Parse(number.Value));
        static string Words(string text) => Padding().Replace(Figure().Replace(text, "#"), "  ");
        return Words(received) == Words(verified)
            && Figures(received).Zip(Figures(verified)).All(pair =>
                Math.Abs(pair.First - pair.Second) <= Noise + (LastDigit * Math.Abs(pair.Second)));
    }

    private static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);

    private static string Shortened(string[] numbers) =>
        $"{string.Join(", ", numbers.Take(SamplesShown))}, … ({numbers.Length} in all)";

    private static string Rounded(string text) =>
        Figure().Replace(text, number => number.Value.All(char.IsAsciiDigit) ? number.Value : Rounded(Parse(number.Value)));

    private static string Rounded(double value)
    {
        string digits = (Math.Abs(value) < Noise ? 0 : value).ToString("g4", CultureInfo.InvariantCulture);
        return digits.AsSpan().ContainsAny('.', 'e') ? digits : digits + ".0";
    }

    // A decimal, or a phase that Qblox counts in billionths of a turn. Not a part of a name or of a version such as 1.1.0.
    [GeneratedRegex(@"(?<![\w.])-?(?>\d+(\.\d+([eE][-+]?\d+)?|[eE][-+]?\d+))(?!\.\d)|(?<=set_ph\w* )\d+")]
    private static partial Regex Figure();

    [GeneratedRegex(@"(?<=\S) {2,}")]
    private static partial Regex Padding();

    [GeneratedRegex(@"(?<![\w.])-?\d[\d.eE+-]*(,\s*-?\d[\d.eE+-]*){11,}")]
    private static partial Regex LongList();
}
