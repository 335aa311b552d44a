using System.Text.RegularExpressions;
using Newtonsoft.Json;
using Qcst.Circuits;

namespace Qcst.Files;

/// <summary>Turns the parser's complaint into the slip that a person is likely to have made.</summary>
internal static partial class JsonFaults
{
    private const int NearbyCharacters = 40;

    public static QcstException Explain(JsonException error, JsonTextReader reader, string text, string? file)
    {
        var (cause, remedy) = Slip(error.Message, Nearby(text, reader), reader.MaxDepth);
        return new QcstException($"malformed JSON: {cause}", remedy)
        {
            File = file,
            Place = $"line {Math.Max(1, reader.LineNumber)}, column {Math.Max(1, reader.LinePosition)}",
        };
    }

    private static (string Cause, string Remedy) Slip(string message, string nearby, int? deepest)
    {
        string complaint = Quoted.Printable(ReaderPlace().Replace(message, "").TrimEnd('.'));
        bool Says(string words) => complaint.Contains(words, StringComparison.Ordinal);
        return complaint switch
        {
            _ when Says("MaxDepth") => ($"nested deeper than the limit of {deepest}", "Check for brackets that are not closed."),
            _ when Says("already exists") => (complaint, "Keep one of the two."),
            _ when EarlyEnd().IsMatch(message) => ("the text ends early", "Check that the whole file was saved or copied."),
            _ when DecimalComma().Match(nearby) is { Success: true, Groups: [_, var number] } =>
                ($"{number.Value} has a comma in it", "Write decimals with a point, and thousands with no mark."),
            _ when complaint.AsSpan().ContainsAny("“”„") =>
                ("the quotation marks are curly", "Type them as \", in a plain text editor."),
            _ => (complaint, "Correct the syntax at or just before this place."),
        };
    }

    /// <summary>The end of what was read, on the reader's line.</summary>
    private static string Nearby(string text, JsonTextReader reader)
    {
        int number = 0;
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            if (++number == reader.LineNumber)
            {
                int end = Math.Min(line.Length, reader.LinePosition + 1);
                return line[Math.Max(0, end - NearbyCharacters)..end].ToString();
            }
        }

        return "";
    }

    [GeneratedRegex(@"\.? Path '.*", RegexOptions.Singleline)]
    private static partial Regex ReaderPlace();

    // The parser shows the end of the text as a zero character.
    [GeneratedRegex(@"Unexpected end|got: \x00")]
    private static partial Regex EarlyEnd();

    [GeneratedRegex(@""":\s*(-?\d+,\d+)")]
    private static partial Regex DecimalComma();
}
