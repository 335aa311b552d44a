using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Qcst.Circuits;

namespace Qcst.Files;

/// <summary>
/// Decodes a file that is not UTF-8. Nothing in it says which code page it is in, so it opens only if a wrong guess could change
/// no result: if the doubtful bytes are all in comments and descriptions. Those are read as Windows-1252.
/// </summary>
internal static partial class CodePage
{
    // In East Asian code pages a character's second byte can be that of a backslash. It is taken for a second byte
    // where no escape follows, or where the quotation mark that follows must end the string.
    private const string FalseBackslash = """(?<=[^\x00-\x7F])\\(?!["\\/bfnrt](?<!"(?=\s*([,}]|\z)))|u[0-9a-fA-F]{4})""";

    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static string Decode(byte[] bytes, string path)
    {
        var text = new StringBuilder(bytes.Length);
        int done = 0;

        // Latin-1 has a character for each byte, so a place in this view is a place in the file.
        for (var match = RemarkOrString().Match(Encoding.Latin1.GetString(bytes)); match.Success; match = match.NextMatch())
        {
            var matched = bytes.AsSpan(match.Index, match.Length);
            if (match.Groups["remark"].Success && !Utf8.IsValid(matched))
            {
                text.Append(Certain(bytes, done..match.Index, path));
                text.Append(SecondByte().Replace(Western.GetString(matched), "\uFFFD"));
                done = match.Index + match.Length;
            }
        }

        return text.Append(Certain(bytes, done.., path)).ToString();
    }

    private static string Certain(byte[] bytes, Range part, string path)
    {
        var span = bytes.AsSpan(part);
        char[] characters = new char[span.Length];
        Utf8.ToUtf16(span, characters, out int read, out int written, replaceInvalidSequences: false);
        if (read == span.Length)
        {
            return new string(characters, 0, written);
        }

        int doubtful = part.Start.Value + read;
        throw new QcstException(
            $"the text is not UTF-8 (byte 0x{bytes[doubtful]:X2}), and a code page is guessed only in comments and descriptions",
            "Save the file as UTF-8.")
        {
            File = path,
            Place = $"line {bytes.AsSpan(0, doubtful).Count((byte)'\n') + 1}",
        };
    }

    [GeneratedRegex(FalseBackslash)]
    private static partial Regex SecondByte();

    // Other strings are matched too, so that what looks like a comment inside one is passed over.
    [GeneratedRegex($$"""
        (?<remark> //[^\r\n]* | /\*(?s:.*?)(\*/|\z) | (?<=\A|[\r\n]|\A\xEF\xBB\xBF)[\x20\t]*\#[^\r\n]*
            | "(description|source)"\s*:\s*"(?>[^"\\\r\n]+|{{FalseBackslash}}|\\.)*"? )
        | "(?>[^"\\\r\n]+|\\.)*"?
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex RemarkOrString();
}
