using System.Globalization;
using System.Text.RegularExpressions;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>The tokens of one Q# file, without its comments and spacing, and the literals that they make.</summary>
internal sealed partial class QSharpTokens
{
    private const int DeepestNesting = 32;
    private readonly string text;
    private readonly string file;
    private int depth;
    private int end;

    public QSharpTokens(string text, string file)
    {
        (this.text, this.file) = (text, file);
        MoveTo(0);
    }

    /// <summary>The next token, which is empty at the end.</summary>
    public string Next { get; private set; } = "";

    /// <summary>Where <see cref="Next"/> starts in the text.</summary>
    public int Position { get; private set; }

    public string Place => $"line {text.AsSpan(0, Position).Count('\n') + 1}";

    public static IEnumerable<string> Split(string text)
    {
        for (var tokens = new QSharpTokens(text, ""); tokens.Next != "";)
        {
            yield return tokens.Take();
        }
    }

    public void MoveTo(int position)
    {
        Position = position + Gap().Match(text, position).Length;
        Next = Token().Match(text, Position).Value;
        end = Position + Next.Length;
    }

    public string Take()
    {
        string taken = Next;
        MoveTo(end);
        return taken;
    }

    /// <summary>Takes the tokens of a piece of Q# if they all come next, and otherwise none.</summary>
    public bool Accept(string code)
    {
        int start = Position;
        if (Split(code).All(token => Take() == token))
        {
            return true;
        }

        MoveTo(start);
        return false;
    }

    /// <summary>Takes the tokens of a piece of Q#.</summary>
    public void Expect(string code)
    {
        foreach (string token in Split(code))
        {
            _ = Next == token ? Take() : throw Unexpected(Quoted.Text(token));
        }
    }

    public void ExpectEnd() => _ = Next == "" ? Next : throw Unexpected("the end of the file");

    public string Name() => Next != "" && (char.IsLetter(Next[0]) || Next[0] == '_') ? Take() : throw Unexpected("a name");

    public int Integer(int least, int most)
    {
        if (!int.TryParse(Next, NumberStyles.None, CultureInfo.InvariantCulture, out int value) || value < least || value > most)
        {
            throw Unexpected($"a whole number from {least} to {most}");
        }

        Take();
        return value;
    }

    /// <summary>Arithmetic on Double literals and PI().</summary>
    public double Number()
    {
        double sum = Product();
        while (Next is "+" or "-")
        {
            sum += Take() == "+" ? Product() : -Product();
        }

        return sum;
    }

    /// <summary>One term of a sum.</summary>
    public double Product()
    {
        double product = Factor();
        while (Next is "*" or "/")
        {
            product = Take() == "*" ? product * Factor() : product / Factor();
        }

        return double.IsFinite(product) ? product : throw Fault("a number is not finite");
    }

    public Complex Complex()
    {
        Expect("Complex(");
        var value = new Complex(Then(Number(), ","), Number());
        return Then(value, ")");
    }

    /// <summary>Items between brackets. A comma may follow the last.</summary>
    public List<T> List<T>(Func<T> item, string opener = "[", string closer = "]")
    {
        Expect(opener);
        var items = new List<T>();
        while (Next != closer)
        {
            items.Add(item());
            if (Next != closer)
            {
                Expect(",");
            }
        }

        return Then(items, closer);
    }

    /// <summary>A value that has just been read, once what must follow it has been too.</summary>
    public T Then<T>(T value, string code)
    {
        Expect(code);
        return value;
    }

    /// <summary>What the next token names.</summary>
    public T LookUp<T>(IReadOnlyDictionary<string, T> known, string kind)
    {
        var value = known.TryGetValue(Next, out var found) ? found : throw Unexpected(kind);
        Take();
        return value;
    }

    public QcstException Unexpected(string wanted) =>
        Fault($"found {(Next == "" ? "the end" : Quoted.Text(Next))} where {wanted} should be");

    public QcstException Fault(string cause) =>
        new(cause, "Undo the edit, or compile the program again.") { File = file, Place = Place };

    [GeneratedRegex(@"\G(?>\s+|//[^\n]*)*")]
    private static partial Regex Gap();

    [GeneratedRegex("""
        \G(?: [\p{L}_][\p{L}\p{Nd}_]*
            | [0-9]+ (\.(?!\.)[0-9]*)? (e[+-]?[0-9]+)?
            | \$?"(?>[^"\\]+|\\.)*"
            | \.\.\.? | <<< | >>> | [-=]> | [-+*/=!<>]=
            | . )
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline | RegexOptions.ExplicitCapture)]
    private static partial Regex Token();

    private double Factor()
    {
        if (++depth > DeepestNesting)
        {
            throw Fault($"a number is nested more than {DeepestNesting} deep");
        }

        double value = Next switch
        {
            "-" when Accept("-") => -Factor(),
            "(" when Accept("(") => Then(Number(), ")"),
            "PI" => Then(Math.PI, "PI()"),
            [>= '0' and <= '9', ..] when Next.AsSpan().ContainsAny('.', 'e') =>
                double.Parse(Take(), CultureInfo.InvariantCulture),
            _ => throw Unexpected("a number with a decimal point"),
        };
        depth--;
        return value;
    }
}
