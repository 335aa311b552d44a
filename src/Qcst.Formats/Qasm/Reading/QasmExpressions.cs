using System.Globalization;

namespace Qcst.Formats;

/// <summary>Reads numbers, indices and operands. All arithmetic is real, so 1/2 is 0.5.</summary>
internal sealed class QasmExpressions(QasmTokens tokens, QasmScope scope)
{
    public static IReadOnlyDictionary<string, double> Constants { get; } = new Dictionary<string, double>
    {
        ["pi"] = Math.PI,
        ["π"] = Math.PI,
        ["tau"] = Math.Tau,
        ["τ"] = Math.Tau,
        ["euler"] = Math.E,
        ["ℇ"] = Math.E,
        ["true"] = 1,
        ["false"] = 0,
    };

    public static IReadOnlyDictionary<string, Func<double, double>> Functions { get; } =
        new Dictionary<string, Func<double, double>>
        {
            ["sin"] = Math.Sin,
            ["cos"] = Math.Cos,
            ["tan"] = Math.Tan,
            ["arcsin"] = Math.Asin,
            ["arccos"] = Math.Acos,
            ["arctan"] = Math.Atan,
            ["exp"] = Math.Exp,
            ["log"] = Math.Log,
            ["sqrt"] = Math.Sqrt,
            ["floor"] = Math.Floor,
            ["ceiling"] = Math.Ceiling,
        };

    public double Number()
    {
        var start = tokens.Next;
        double value = Product();
        while (tokens.Next.Text is "+" or "-")
        {
            value += (tokens.Take().Text == "+" ? 1 : -1) * Product();
        }

        return double.IsFinite(value) ? value : throw start.Error("the number is not finite", "Give a finite number.");
    }

    public int Whole(string what, int least, int most)
    {
        var start = tokens.Next;
        double value = Number();
        return double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : throw start.Error(
                FormattableString.Invariant($"{what} is {value}, outside the limits of {least} to {most} or not whole"),
                "Give a whole number within them.");
    }

    /// <summary>A whole number in square brackets, or null if none opens here.</summary>
    public int? Bracketed(string what, int least, int most)
    {
        if (!tokens.Accept("["))
        {
            return null;
        }

        int value = Whole(what, least, most);
        tokens.Expect("]");
        return value;
    }

    /// <summary>The part of an array that an optional index selects. A negative index counts from the end.</summary>
    public Range Selection(QasmToken name, int length, bool isArray)
    {
        if (!isArray && tokens.Next.Text == "[")
        {
            throw name.Error($"{name.Shown} is not an array", "Remove the index.");
        }

        if (Bracketed($"the index of {name.Shown}", -length, length - 1) is not { } index)
        {
            return ..;
        }

        int at = (index + length) % length;
        return at..(at + 1);
    }

    public QasmWires Operand()
    {
        var name = tokens.Name();
        var wires = scope.Get<QasmWires>(name, "a qubit or a mode");
        var part = Selection(name, wires.Wires.Length, wires.IsRegister);
        return part.Equals(..) ? wires : new(wires.Wires[part], IsRegister: false);
    }

    /// <summary>The contents of a variable, or of one of its cells.</summary>
    public QasmValue[] Cells()
    {
        var name = tokens.Name();
        var variable = scope.Get<QasmVariable>(name, "a number or a bit");
        var cells = variable.Cells[Selection(name, variable.Cells.Length, variable.IsArray)];
        tokens.Spend(cells.Length);
        return [.. cells.Select(cell => cell ?? throw name.Error($"{name.Shown} has no value yet", "Assign it first."))];
    }

    private double Product()
    {
        double value = Signed();
        while (tokens.Next.Text is "*" or "/" or "%")
        {
            value = tokens.Take().Text switch { "*" => value * Signed(), "/" => value / Signed(), _ => value % Signed() };
        }

        return value;
    }

    private double Signed() => tokens.Nested(() =>
    {
        if (tokens.Next.Text is "+" or "-")
        {
            return (tokens.Take().Text == "+" ? 1 : -1) * Signed();
        }

        double value = Atom();
        return tokens.Accept("**") ? Math.Pow(value, Signed()) : value;
    });

    private double Atom()
    {
        var token = tokens.Next;
        if (token.Kind == QasmTokenKind.Number)
        {
            return double.Parse(tokens.Take().Text.Replace("_", "", StringComparison.Ordinal), CultureInfo.InvariantCulture);
        }

        if (scope.Find(token.Text) is null && Constants.TryGetValue(token.Text, out double constant))
        {
            tokens.Take();
            return constant;
        }

        if (Functions.TryGetValue(token.Text, out var function) && tokens.Peek(1).Text == "(")
        {
            tokens.Take();
            return function(Atom());
        }

        if (tokens.Accept("("))
        {
            double value = Number();
            tokens.Expect(")");
            return value;
        }

        return token.Kind != QasmTokenKind.Name ? throw tokens.Unexpected("a number")
            : Cells() is [{ Result: null } known] ? known.Number
            : throw token.Error(
                $"{token.Shown} is not a number that is known before the run",
                "Use a measured bit only in an 'if'.");
    }
}
