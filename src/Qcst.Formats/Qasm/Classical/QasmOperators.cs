using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>The operators of "Classical instructions" in OpenQASM's specification. Integers and floats mix as in C99.</summary>
internal static class QasmOperators
{
    // Any larger power of 2 or more overflows every type, and would only take long to say so.
    private const int LargestExponent = 2048;

    public static QasmScalar Apply(string symbol, QasmScalar value) => (symbol, value.Type.Kind) switch
    {
        ("+", _) => value,
        ("!", not QasmKind.Duration) => QasmScalar.Truth(!value.IsTrue),
        ("-", QasmKind.Float or QasmKind.Duration) => value with { Real = -value.Real },
        ("-", QasmKind.Angle) => QasmScalar.Wrapped(value.Type, -value.Whole),
        ("-", _) => OnIntegers("-", QasmScalar.Integer(0), value),
        ("~", not (QasmKind.Float or QasmKind.Duration)) => QasmScalar.Wrapped(value.Type, ~value.Whole),
        _ => throw new QcstException($"'{symbol}' is not defined for '{value.Type}'", "Cast it to another type."),
    };

    public static QasmScalar Apply(string symbol, QasmScalar left, QasmScalar right)
    {
        bool Either(QasmKind kind) => left.Type.Kind == kind || right.Type.Kind == kind;
        QasmScalar? result = symbol switch
        {
            _ when Either(QasmKind.Duration) => OnDurations(symbol, left, right),
            "&" or "|" or "^" => Either(QasmKind.Float) ? null : Bitwise(symbol, left, right),
            "<<" or ">>" => Shifted(symbol, left, right),
            _ when Either(QasmKind.Angle) => OnAngles(symbol, left, right),
            _ when Either(QasmKind.Float) => OnFloats(symbol, left, right),
            _ => OnIntegers(symbol, left, right),
        };
        return result ?? throw new QcstException(
            $"'{symbol}' is not defined for '{left.Type}' and '{right.Type}'", "Cast one of them, as in float(a).");
    }

    /// <returns>Null if the symbol is not a comparison.</returns>
    private static QasmScalar? Compared(string symbol, int order) => symbol switch
    {
        "==" => QasmScalar.Truth(order == 0),
        "!=" => QasmScalar.Truth(order != 0),
        "<" => QasmScalar.Truth(order < 0),
        "<=" => QasmScalar.Truth(order <= 0),
        ">" => QasmScalar.Truth(order > 0),
        ">=" => QasmScalar.Truth(order >= 0),
        _ => null,
    };

    private static T Arithmetic<T>(string symbol, T left, T right)
        where T : INumber<T> => symbol switch
        {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            _ when T.IsZero(right) => throw new QcstException("this divides by zero", "Give another divisor."),
            "/" => left / right,
            _ => left % right,
        };

    /// <summary>
    /// Narrow integers are widened first, as in C, so they wrap only when they are stored. A result that would wrap at the
    /// machine's width is refused, since another machine would give another.
    /// </summary>
    private static QasmScalar OnIntegers(string symbol, QasmScalar left, QasmScalar right)
    {
        var type = Promoted(left.Type, right.Type);
        bool signMatters = symbol is not ("+" or "-" or "*");
        var (a, b) = signMatters ? (Held(left.Whole, type), Held(right.Whole, type)) : (left.Whole, right.Whole);
        return Compared(symbol, a.CompareTo(b))
            ?? new QasmScalar(type, Held(symbol == "**" ? Power(a, b) : Arithmetic(symbol, a, b), type));
    }

    private static QasmType Promoted(QasmType left, QasmType right)
    {
        QasmType[] candidates = [new(QasmKind.Int), left, right];
        var widest = candidates.MaxBy(type => (type.Bits, IsUnsigned: type.Kind != QasmKind.Int, type.Width));
        return widest.IsRegister ? widest with { Kind = QasmKind.UInt } : widest;
    }

    private static BigInteger Held(BigInteger value, QasmType type) =>
        type.Wrap(value) == value || type is { Kind: QasmKind.UInt, Width: not null }
            ? type.Wrap(value)
            : throw new QcstException(
                value < 0 && type.Kind == QasmKind.UInt ? "this 'uint' arithmetic goes below zero" : $"this overflows '{type}'",
                type.Kind == QasmKind.UInt ? "Use 'int' or 'float'." : "Use 'float'.");

    private static BigInteger Power(BigInteger value, BigInteger exponent) => exponent >= 0 && exponent <= LargestExponent
        ? BigInteger.Pow(value, (int)exponent)
        : throw new QcstException(
            $"an integer is raised to a power outside 0 to {LargestExponent}", "Make it a float, as in 2.0 ** -1.");

    private static QasmScalar OnFloats(string symbol, QasmScalar left, QasmScalar right)
    {
        var type = new[] { left.Type, right.Type }.Where(one => one.Kind == QasmKind.Float).MaxBy(one => one.Bits);
        var (a, b) = (left.To(type).Real, right.To(type).Real);
        return Compared(symbol, a.CompareTo(b))
            ?? QasmCasts.Rounded(symbol == "**" ? Math.Pow(a, b) : Arithmetic(symbol, a, b), type);
    }

    /// <summary>An angle is an unsigned integer that counts parts of a turn. A number added to it counts as radians.</summary>
    private static QasmScalar? OnAngles(string symbol, QasmScalar left, QasmScalar right)
    {
        var type = new[] { left.Type, right.Type }.Where(one => one.Kind == QasmKind.Angle).MaxBy(one => one.Bits);
        bool bothAngles = left.Type.Kind == right.Type.Kind;
        return symbol switch
        {
            "*" when left.Type.IsInteger || right.Type.IsInteger => QasmScalar.Wrapped(type, left.Whole * right.Whole),
            "/" when right.Type.IsInteger && right.Whole >= 0 => new(type, Arithmetic("/", left.Whole, right.Whole)),
            "/" when bothAngles => new(type with { Kind = QasmKind.UInt }, Arithmetic("/", Parts(left), Parts(right))),
            "+" or "-" => QasmScalar.Wrapped(type, Arithmetic(symbol, Parts(left), Parts(right))),
            _ => Compared(symbol, Parts(left).CompareTo(Parts(right))),
        };

        BigInteger Parts(QasmScalar value) => value.To(type).Whole;
    }

    private static QasmScalar? OnDurations(string symbol, QasmScalar left, QasmScalar right)
    {
        double Result() => QasmCasts.Rounded(Arithmetic(symbol, left.Number, right.Number), new(QasmKind.Float)).Real;
        return (symbol, left.Type.Kind == QasmKind.Duration, right.Type.Kind == QasmKind.Duration) switch
        {
            ("+" or "-", true, true) or ("*", _, false) or ("*", false, _) or ("/", true, false) =>
                QasmScalar.Nanoseconds(Result()),
            ("/", true, true) => QasmScalar.Float(Result()),
            (_, true, true) => Compared(symbol, left.Real.CompareTo(right.Real)),
            _ => null,
        };
    }

    private static QasmScalar? Bitwise(string symbol, QasmScalar left, QasmScalar right)
    {
        bool bothSized = left.Type.Width is not null && right.Type.Width is not null;
        bool sameKind = left.Type.IsInteger == right.Type.IsInteger;
        if (!sameKind || (bothSized && left.Type.Width != right.Type.Width))
        {
            return null;
        }

        var type = left.Type.Bits == right.Type.Bits ? left.Type : Promoted(left.Type, right.Type);
        var (a, b) = (left.Whole, right.Whole);
        bool anglesDiffer = !left.Type.IsInteger && left.Type.Bits != right.Type.Bits;
        return anglesDiffer ? null : QasmScalar.Wrapped(type, symbol switch { "&" => a & b, "|" => a | b, _ => a ^ b });
    }

    /// <summary>A type with a width loses the bits that leave it.</summary>
    private static QasmScalar? Shifted(string symbol, QasmScalar value, QasmScalar distance)
    {
        if (value.Type.Kind == QasmKind.Float || !distance.Type.IsInteger)
        {
            return null;
        }

        int places = distance.Whole >= 0
            ? (int)BigInteger.Min(distance.Whole, LargestExponent)
            : throw new QcstException("the shift is negative", "Shift the other way.");
        var shifted = symbol == "<<" ? value.Whole << places : value.Whole >> places;
        if (value.Type is { IsInteger: true, Width: null })
        {
            var type = Promoted(value.Type, value.Type);
            return new QasmScalar(type, Held(shifted, type));
        }

        return QasmScalar.Wrapped(value.Type, shifted);
    }
}
