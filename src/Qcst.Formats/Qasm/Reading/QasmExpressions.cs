namespace Qcst.Formats;

/// <summary>Reads expressions, indices and operands in one scope. This part has the operators.</summary>
/// <param name="reader">The file that is being read.</param>
/// <param name="scope">The names that can be seen.</param>
internal sealed partial class QasmExpressions(QasmReader reader, QasmScope scope)
{
    // From the loosest binding to the tightest. Unary operators and ** bind tighter still.
    private static readonly string[][] Precedence =
    [
        ["||"], ["&&"], ["|"], ["^"], ["&"], ["==", "!="], ["<", "<=", ">", ">="], ["<<", ">>"], ["+", "-"], ["*", "/", "%"],
    ];

    private static readonly Dictionary<string, int> Levels =
        Precedence.SelectMany((symbols, level) => symbols.Select(symbol => (symbol, level))).ToDictionary();

    private readonly QasmTokens tokens = reader.Tokens;
    private readonly QasmFlow flow = reader.Flow;

    public QasmValue Value() => Binary(loosest: 0);

    /// <summary>An expression in parentheses, as a bool.</summary>
    public QasmValue Condition() => AsTruth(tokens.Next, Parenthesised());

    public QasmValue Parenthesised()
    {
        tokens.Expect("(");
        var value = Value();
        tokens.Expect(")");
        return value;
    }

    public QasmScalar Known(string what)
    {
        var start = tokens.Next;
        return Value().Known ?? throw start.Error(
            $"{what} depends on a measurement, and must be known before the run", "Choose between fixed ones with 'if'.");
    }

    public int Whole(string what, int least, int most)
    {
        var start = tokens.Next;
        var known = Known(what);
        double value = start.Blame(() => known.To(new(QasmKind.Float))).Real;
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

    /// <summary>A classical type with its width, if it has one.</summary>
    public QasmType Type()
    {
        const int WidestNumber = 128;
        QasmLeftOut.Refuse(tokens.Next);
        var kind = tokens.Next.IsClassicalType ? QasmType.Keywords[tokens.Take().Text] : throw tokens.Unexpected("a type");
        return kind switch
        {
            QasmKind.Bool or QasmKind.Duration => new(kind),
            QasmKind.Bit => new(kind, Bracketed("the size", 1, QasmGroups.MostWires)),
            _ => new(kind, Bracketed("the width", 1, WidestNumber)),
        };
    }

    private QasmValue AsTruth(QasmToken at, QasmValue value) => flow.Cast(at, value, new(QasmKind.Bool));

    private QasmValue Binary(int loosest)
    {
        var left = Unary();
        while (Levels.TryGetValue(tokens.Next.Text, out int level) && level >= loosest)
        {
            var symbol = tokens.Take();
            left = symbol.Text is "&&" or "||" ? Logical(symbol, AsTruth(symbol, left)) : Apply(symbol, left, Binary(level + 1));
        }

        return left;
    }

    private QasmValue Apply(QasmToken symbol, QasmValue left, QasmValue right) =>
        flow.Compute(symbol, [left, right], given => QasmOperators.Apply(symbol.Text, given[0], given[1]));

    /// <summary>The right side is reached only for the outcomes that the left leaves open, as in C.</summary>
    private QasmValue Logical(QasmToken symbol, QasmValue left)
    {
        bool isAnd = symbol.Text == "&&";
        var before = flow.Active;
        var open = flow.And(before, isAnd ? left : flow.Not(left));
        if (open.IsNever)
        {
            tokens.SkipUntil(")", "]", "}", ";", ",", ":", "||", symbol.Text);
            return left;
        }

        flow.Active = open;
        var right = AsTruth(symbol, Binary(Levels[symbol.Text] + 1));
        flow.Active = flow.Active == open ? before : flow.Or(flow.Active, flow.And(before, flow.Not(open)));
        return isAnd ? flow.And(left, right) : flow.Or(left, right);
    }

    private QasmValue Unary() => tokens.Nested(() =>
    {
        if (tokens.Next.Text is "+" or "-" or "!" or "~")
        {
            var symbol = tokens.Take();
            return flow.Compute(symbol, [Unary()], given => QasmOperators.Apply(symbol.Text, given[0]));
        }

        var value = Atom();
        return tokens.Next.Text == "**" ? Apply(tokens.Take(), value, Unary()) : value;
    });

    private QasmValue Atom()
    {
        var token = tokens.Next;
        bool isCall = tokens.Peek(1).Text == "(";
        switch (scope.Find(token.Text))
        {
            case QasmDefinition { IsGate: false }:
                return reader.Call(scope) is [_, ..] returned
                    ? flow.Join(token, returned)
                    : throw token.Error($"{token.Shown} returns no value", "Call it as a statement of its own.");
            case var _ when isCall && QasmBuiltIns.Functions.TryGetValue(token.Text, out var function):
                return Apply(function);
            case not null:
                return Variable();
            case null when token.Kind is QasmTokenKind.Number or QasmTokenKind.Text:
                return QasmValue.Of(Literal());
            case null when QasmBuiltIns.Constants.ContainsKey(token.Text):
                return QasmValue.Of(QasmBuiltIns.Constants[tokens.Take().Text]);
            case null when token.IsClassicalType:
                var type = Type();
                return flow.Cast(token, Parenthesised(), type);
            case null when token.Text == "(":
                return Parenthesised();
            case null when token.IsMeasurement:
                throw token.Error("a measurement cannot be a part of an expression", "Assign it to a variable first.");
            default:
                QasmLeftOut.Refuse(token);
                return token.Kind == QasmTokenKind.Name ? Variable() : throw tokens.Unexpected("a number");
        }
    }

    private QasmValue Apply(QasmFunction function)
    {
        var name = tokens.Take();
        var arguments = tokens.Parenthesised(Value);
        name.RequireCount("argument", function.Arguments, arguments.Count);
        return flow.Compute(name, arguments, function.Apply);
    }

    private QasmScalar Literal()
    {
        var token = tokens.Take();
        if (token.Kind == QasmTokenKind.Text)
        {
            return token.Blame(() => QasmBuiltIns.BitString(token.Text));
        }

        var number = token.Blame(() => QasmBuiltIns.Number(token.Text));
        if (tokens.Next.Text is "dt" or "im")
        {
            QasmLeftOut.Refuse(tokens.Next);
        }

        return QasmBuiltIns.Units.ContainsKey(tokens.Next.Text)
            ? QasmScalar.Nanoseconds(number.Number * QasmBuiltIns.Units[tokens.Take().Text])
            : number;
    }
}
