using System.Globalization;
using System.Text.RegularExpressions;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>An expression. Its kind is "value", "name", "call", "index", "list", "keyword" or an operator.</summary>
internal sealed record ScriptNode(string Kind, string Name, ScriptNode[] Parts, object? Value = null);

/// <summary>A length in samples, written with dt.</summary>
internal sealed record ScriptDuration(long Samples);

/// <summary>
/// Tokens and expressions of the small parts of Python and OpenQASM that exports use, which are nearly the same.
/// </summary>
internal sealed partial class ScriptTokens
{
    private const int DeepestNesting = 64;
    private readonly string text;
    private readonly string comment;
    private int position;
    private int depth;

    public ScriptTokens(string text, string comment, int firstLine = 1)
    {
        (this.text, this.comment, Line) = (text, comment, firstLine);
        Take();
    }

    /// <summary>The next token, which is empty at the end.</summary>
    public string Next { get; private set; } = "";

    public int Line { get; private set; }

    public string Take()
    {
        string taken = Next;
        while (position < text.Length && (text[position] is ' ' or '\t' or '\n' || text.AsSpan(position).StartsWith(comment)))
        {
            Line += text[position] == '\n' ? 1 : 0;
            position = text[position] != comment[0]
                ? position + 1
                : text.IndexOf('\n', position) is >= 0 and var end ? end : text.Length;
        }

        Next = position == text.Length ? "" : Token().Match(text, position).Value;
        position += Next.Length;
        return taken;
    }

    public bool Accept(string token) => Next == token && Take() == token;

    /// <summary>Takes these tokens, given with spaces between them.</summary>
    public void Expect(string tokens)
    {
        foreach (string token in tokens.Split(' ').Where(token => !Accept(token)))
        {
            throw Unexpected(token == "" ? "the end" : $"'{token}'");
        }
    }

    public string Name() => Next is [>= 'a' and <= 'z' or >= 'A' and <= 'Z' or '$', ..] ? Take() : throw Unexpected("a name");

    public int Count() => int.TryParse(Next, NumberStyles.None, CultureInfo.InvariantCulture, out int count) && Accept(Next)
        ? count
        : throw Unexpected("a whole number");

    public QcstException Unexpected(string wanted) =>
        Bench.Fault($"found {(Next == "" ? "the end" : Quoted.Text(Next))} where {wanted} should be", $"line {Line}");

    /// <summary>Reads something that may hold more of its own kind, to a limited depth.</summary>
    public T Nested<T>(Func<T> read)
    {
        var result = ++depth <= DeepestNesting ? read() : throw Unexpected($"no more than {DeepestNesting} levels of nesting");
        depth--;
        return result;
    }

    public ScriptNode Expression() => Nested(() => Chain(comment == "#" ? "&" : "&&", Comparison));

    public ScriptNode[] List(string closer)
    {
        var items = new List<ScriptNode>();
        while (!Accept(closer))
        {
            if (items.Count > 0)
            {
                Expect(",");
            }

            var item = Expression();
            items.Add(item.Kind == "name" && Accept("=") ? new ScriptNode("keyword", item.Name, [Expression()]) : item);
        }

        return [.. items];
    }

    [GeneratedRegex(
        """\G(?:[A-Za-z_$][A-Za-z0-9_.]*|[0-9][0-9A-Za-z_.]*|"[-+ ./:A-Za-z0-9_]*"|==|->|&&|.)""",
        RegexOptions.Singleline)]
    private static partial Regex Token();

    [GeneratedRegex(@"\A(?<digits>(0|[1-9][0-9]{0,17})(\.[0-9]+)?)(?<unit>im|dt)?\z")]
    private static partial Regex NumberToken();

    /// <summary>
    /// A run of sums or products is one node, so that a long one cannot make a deep tree. A minus is left for its operand.
    /// </summary>
    private ScriptNode Chain(string sign, Func<ScriptNode> operand)
    {
        List<ScriptNode> parts = [operand()];
        while (Accept(sign) || (sign == "+" && Next == "-"))
        {
            parts.Add(operand());
        }

        return parts.Count == 1 ? parts[0] : new ScriptNode(sign, "", [.. parts]);
    }

    private ScriptNode Comparison()
    {
        var left = Chain("+", () => Chain("*", Signed));
        return Next is "<" or ">" or "==" ? new ScriptNode(Take(), "", [left, Chain("+", () => Chain("*", Signed))]) : left;
    }

    private ScriptNode Signed() =>
        Next == "-" || (Next == "~" && comment == "#") ? new ScriptNode(Take(), "", [Operand()]) : Operand();

    private ScriptNode Operand()
    {
        if (Next is "[" or "{")
        {
            // Python's lists are in square brackets, and OpenQASM's in braces.
            Expect(comment == "#" ? "[" : "{");
            return new ScriptNode("list", "", List(comment == "#" ? "]" : "}"));
        }

        if (Next is ['"', .., '"'] or [>= '0' and <= '9', ..])
        {
            return new ScriptNode("value", "", [], Next[0] == '"' ? Take()[1..^1] : Number());
        }

        string name = Name();
        return Accept("(") ? new ScriptNode("call", name, List(")"))
            : Accept("[") ? new ScriptNode("index", name, List("]"))
            : new ScriptNode("name", name, []);
    }

    private object Number()
    {
        var match = NumberToken().Match(Next);
        double value = match.Success
            ? double.Parse(match.Groups["digits"].ValueSpan, CultureInfo.InvariantCulture)
            : throw Unexpected("a number");
        object number = match.Groups["unit"].Value switch
        {
            "im" => new Complex(0, value),
            "dt" =>
                double.IsInteger(value) && value < 1e13
                    ? new ScriptDuration((long)value)
                    : throw Unexpected("a whole number of samples"),
            _ => value,
        };
        Take();
        return number;
    }
}
