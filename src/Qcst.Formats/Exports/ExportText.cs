using System.Globalization;
using System.Text.RegularExpressions;

namespace Qcst.Formats;

/// <summary>The only ways in which users' names and numbers enter exported code, so that no name can act as code.</summary>
internal static partial class ExportText
{
    private const int LongestName = 40;

    /// <summary>OpenQASM's own words, and the fixed names of the OpenPulse export.</summary>
    private static readonly HashSet<string> Reserved =
    [
        .. """
            OPENQASM U angle arccos arcsin arctan array barrier bit bool box break cal case ceiling complex const constant
            continue cos creg ctrl def default defcal defcalgrammar delay duration durationof else end euler exp extern false
            float floor for frame gain gate gphase idle if im imag in include input int inv length let log measure mod mutable
            negctrl newframe nop output phase pi play popcount port pow pragma qreg qubit random_bit readonly real reset
            restart return rotl rotr scale set_phase shift_phase shot sin sizeof sqrt stretch switch tan tau true turn uint
            void waveform while
            """.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries),
    ];

    /// <summary>Whether a name can stand in every stack's code as it is.</summary>
    public static bool IsPlain(string name) =>
        name.Length <= LongestName && Identifier().IsMatch(name) && !Reserved.Contains(name) && !Generated().IsMatch(name);

    /// <summary>
    /// What exports call each bit: its own name if that is plain, and otherwise its place in the shot's record.
    /// </summary>
    public static Dictionary<string, string> BitIds(IEnumerable<string> bits) =>
        bits.Distinct().Index().ToDictionary(bit => bit.Item, bit => IsPlain(bit.Item) ? bit.Item : $"bit_{bit.Index}");

    /// <summary>An identifier that its prefix and index make unique, and that its name makes readable.</summary>
    public static string LineId(string prefix, int index, string name) =>
        $"{prefix}{index}_{string.Concat(name.Take(LongestName).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'))}";

    /// <summary>A name for use in a comment, with all but harmless ASCII written as \uXXXX.</summary>
    public static string Comment(string name) =>
        string.Concat(
            name.Select(c => char.IsAsciiLetterOrDigit(c) || c is ' ' or '.' or '_' or '-' ? $"{c}" : $"\\u{(int)c:x4}"));

    /// <summary>A number that reads as a float in Python and OpenQASM.</summary>
    public static string Number(double value) =>
        (Math.Round(value, 12) + 0.0).ToString("0.0###########", CultureInfo.InvariantCulture);

    /// <summary>A sample, kept to far below a DAC step.</summary>
    public static double Sample(double value) => Math.Round(value, 8) + 0.0;

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_]*\z")]
    private static partial Regex Identifier();

    [GeneratedRegex(@"\A((bit|table|pulse|capture|placeholder)_|(line|readout)[0-9])")]
    private static partial Regex Generated();
}
