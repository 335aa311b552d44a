using System.Text.RegularExpressions;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// A file's tokens and a place among them. Bodies are run by moving the place, so the limits on work are kept here.
/// </summary>
internal sealed partial class QasmTokens
{
    private const int MostCharacters = 8 << 20;
    private const int DeepestNesting = 64;
    private const int MostSteps = 4_000_000;

    private readonly List<QasmToken> tokens = [];
    private int depth;
    private long steps;

    public QasmTokens(string text)
    {
        if (text.Length > MostCharacters)
        {
            throw new QcstException($"the file is larger than the limit of {MostCharacters >> 20} MB", "Give a smaller circuit.");
        }

        text = text.TrimStart('\uFEFF').Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        int line = 1, lineStart = 0;
        foreach (var match in Lexeme().EnumerateMatches(text))
        {
            var lexeme = text.AsSpan(match.Index, match.Length);
            if (KindOf(lexeme) is { } kind)
            {
                tokens.Add(new(kind, lexeme.ToString(), line, match.Index - lineStart + 1));
            }
            else if (lexeme.StartsWith("/*") && !lexeme[2..].EndsWith("*/"))
            {
                var opening = new QasmToken(QasmTokenKind.Symbol, "/*", line, match.Index - lineStart + 1);
                throw opening.Error("this comment is never closed", "End it with */.");
            }
            else if (lexeme.LastIndexOf('\n') is >= 0 and int last)
            {
                (line, lineStart) = (line + lexeme.Count('\n'), match.Index + last + 1);
            }
        }

        tokens.Add(new(QasmTokenKind.End, "", line, text.Length - lineStart + 1));
    }

    public int Position { get; set; }

    public QasmToken Next => Peek(0);

    public QasmToken Previous => tokens[Math.Max(0, Position - 1)];

    public bool AtEnd => Next.Kind == QasmTokenKind.End;

    public QasmToken Peek(int ahead) => tokens[Math.Min(Position + ahead, tokens.Count - 1)];

    public bool Contains(string text) => tokens.Exists(token => token.Text == text);

    public QasmToken Take()
    {
        Spend(1);
        return AtEnd ? throw Next.Error("the file ends in the middle of a statement", "Complete it.") : tokens[Position++];
    }

    public bool Accept(string text) => Next.Text == text && Take().Text == text;

    public QasmToken Expect(string text) => Next.Text == text ? Take() : throw Unexpected($"'{text}'");

    public QasmToken Name() => Next.Kind == QasmTokenKind.Name ? Take() : throw Unexpected("a name");

    public QcstException Unexpected(string needed) =>
        Next.Error($"found {Next.Shown} where {needed} is needed", "Correct the syntax at or just before this place.");

    /// <summary>Items separated by commas, up to a closing symbol, which is not taken.</summary>
    public List<T> ListUntil<T>(string close, Func<T> item)
    {
        var items = new List<T>();
        while (Next.Text != close)
        {
            items.Add(item());
            if (Next.Text != close && !Accept(","))
            {
                throw Unexpected($"',' or '{close}'");
            }
        }

        return items;
    }

    /// <summary>A list in parentheses, or an empty list if none opens here.</summary>
    public List<T> Parenthesised<T>(Func<T> item) => Next.Text == "(" ? Enclosed("(", ")", item) : [];

    /// <summary>A list in braces.</summary>
    public List<T> Braced<T>(Func<T> item) => Enclosed("{", "}", item);

    public T Nested<T>(Func<T> parse)
    {
        if (++depth > DeepestNesting)
        {
            throw Next.Error(
                $"nested deeper than the limit of {DeepestNesting}",
                "Flatten it, and check that nothing calls itself.");
        }

        var result = parse();
        depth--;
        return result;
    }

    /// <summary>Counts work, so that nested calls and loops cannot run for long.</summary>
    public void Spend(long work)
    {
        if ((steps += work) > MostSteps)
        {
            throw Next.Error($"calls and loops expand beyond the limit of {MostSteps} steps", "Give a smaller circuit.");
        }
    }

    private List<T> Enclosed<T>(string open, string close, Func<T> item)
    {
        Expect(open);
        var items = ListUntil(close, item);
        Take();
        return items;
    }

    private static QasmTokenKind? KindOf(ReadOnlySpan<char> lexeme) => lexeme switch
    {
        ['/', '/' or '*', ..] => null,
        [var first, ..] when char.IsWhiteSpace(first) => null,
        [>= '0' and <= '9', ..] or ['.', _, ..] => QasmTokenKind.Number,
        ['"' or '\'', _, ..] => QasmTokenKind.Text,
        [var first, ..] when first == '_' || char.IsLetter(first) => QasmTokenKind.Name,
        _ => QasmTokenKind.Symbol,
    };

    [GeneratedRegex("""
        \s+ | //[^\n]* | /\*(?s:.*?)(\*/|\z) | [\p{L}_][\p{L}\p{N}_]* | "[^"\n]*" | '[^'\n]*'
        | 0[xX][0-9a-fA-F][0-9a-fA-F_]* | 0o[0-7][0-7_]* | 0[bB][01][01_]*
        | ([0-9][0-9_]*(\.([0-9][0-9_]*)?)?|\.[0-9][0-9_]*)([eE][+-]?[0-9]+)?
        | -> | && | \|\| | \+\+ | (\*\*|<<|>>)=? | [-+*/%&|^<>=!]= | .
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Lexeme();
}
