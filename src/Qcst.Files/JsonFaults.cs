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
        string complaint = Quoted.Printable(ReaderPlace().Replace(error.Message, "").TrimEnd('.'));
        string near = Nearby(text, reader);
        var (cause, remedy) =
            complaint.Contains("MaxDepth", StringComparison.Ordinal)
                ? ($"nested deeper than the limit of {reader.MaxDepth}", "Check for brackets that are not closed.")
            : complaint.Contains("already exists", StringComparison.Ordinal) ? (complaint, "Keep one of the two.")
            : EarlyEnd().IsMatch(error.Message) ? ("the text ends early", "Check that the whole file was saved or copied.")
            : DecimalComma().Match(near) is { Success: true } number
                ? ($"{number.Groups[1].Value} has a comma in it", "Write decimals with a point, and thousands with no mark.")
            : complaint.AsSpan().ContainsAny("“”„")
                ? ("the quotation marks are curly", "Type them as \", in a plain text editor.")
            : (complaint, "Correct the syntax at or just before this place.");
        return new QcstException($"malformed JSON: {cause}", remedy)
        {
            File = file,
            Place = $"line {Math.Max(1, reader.LineNumber)}, column {Math.Max(1, reader.LinePosition)}",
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
