using System.Globalization;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>OpenQASM's constants, functions, units and literals.</summary>
internal static class QasmBuiltIns
{
    private const int LongestLiteral = 400;

    public static IReadOnlyDictionary<string, QasmScalar> Constants { get; } = new Dictionary<string, QasmScalar>
    {
        ["pi"] = QasmScalar.Float(Math.PI),
        ["π"] = QasmScalar.Float(Math.PI),
        ["tau"] = QasmScalar.Float(Math.Tau),
        ["τ"] = QasmScalar.Float(Math.Tau),
        ["euler"] = QasmScalar.Float(Math.E),
        ["ℇ"] = QasmScalar.Float(Math.E),
        ["true"] = QasmScalar.Truth(true),
        ["false"] = QasmScalar.Truth(false),
    };

    /// <summary>The nanoseconds in each unit. The micro sign and the Greek letter look alike, and both are met.</summary>
    public static IReadOnlyDictionary<string, double> Units { get; } = new Dictionary<string, double>
    {
        ["ns"] = 1,
        ["us"] = 1e3,
        ["\u00B5s"] = 1e3,
        ["\u03BCs"] = 1e3,
        ["ms"] = 1e6,
        ["s"] = 1e9,
    };

    public static IReadOnlyDictionary<string, QasmFunction> Functions { get; } = new Dictionary<string, QasmFunction>
    {
        ["sin"] = OnFloat(Math.Sin),
        ["cos"] = OnFloat(Math.Cos),
        ["tan"] = OnFloat(Math.Tan),
        ["arcsin"] = OnFloat(Math.Asin),
        ["arccos"] = OnFloat(Math.Acos),
        ["arctan"] = OnFloat(Math.Atan),
        ["exp"] = OnFloat(Math.Exp),
        ["log"] = OnFloat(Math.Log),
        ["sqrt"] = OnFloat(Math.Sqrt),
        ["floor"] = OnFloat(Math.Floor),
        ["ceiling"] = OnFloat(Math.Ceiling),
        ["mod"] = new(2, given => QasmOperators.Apply("%", given[0], given[1])),
        ["popcount"] = new(1, given => new(new(QasmKind.UInt), BigInteger.PopCount(Pattern(given[0])))),
        ["rotl"] = new(2, given => RotatedLeft(given[0], given[1].To(new(QasmKind.Int)).Whole)),
        ["rotr"] = new(2, given => RotatedLeft(given[0], -given[1].To(new(QasmKind.Int)).Whole)),
    };

    /// <summary>An integer, unless it has a point or an exponent, or is too large for one.</summary>
    public static QasmScalar Number(string literal)
    {
        string text = literal.Replace("_", "", StringComparison.Ordinal).ToLowerInvariant();
        BigInteger? whole = text switch
        {
            { Length: > LongestLiteral } => throw new QcstException("the number has too many digits", "Shorten it."),
            ['0', 'x', .. var digits] => InBase(16, digits),
            ['0', 'o', .. var digits] => InBase(8, digits),
            ['0', 'b', .. var digits] => InBase(2, digits),
            _ => text.All(char.IsAsciiDigit) ? InBase(10, text) : null,
        };
        if (whole is not { } value)
        {
            return QasmCasts.Rounded(double.Parse(text, CultureInfo.InvariantCulture), new(QasmKind.Float));
        }

        return value <= long.MaxValue ? QasmScalar.Integer(value)
            : value <= ulong.MaxValue ? new QasmScalar(new(QasmKind.UInt), value)
            : throw new QcstException("the integer has more than 64 bits", "Write it as a float, with a point.");
    }

    /// <summary>A string of bits, with bit 0 on the right.</summary>
    public static QasmScalar BitString(string quoted)
    {
        string digits = quoted[1..^1].Replace("_", "", StringComparison.Ordinal);
        return digits.Length is > 0 and <= QasmGroups.MostWires && !digits.AsSpan().ContainsAnyExcept('0', '1')
            ? new QasmScalar(new(QasmKind.Bit, digits.Length), InBase(2, digits))
            : throw new QcstException($"{Quoted.Text(quoted)} is not a string of bits", "Write one like \"0110\".");
    }

    private static BigInteger InBase(int radix, string digits) =>
        digits.Aggregate(BigInteger.Zero, (sum, digit) => (sum * radix) + (digit <= '9' ? digit - '0' : digit - 'a' + 10));

    private static QasmFunction OnFloat(Func<double, double> function) =>
        new(1, given => QasmCasts.Rounded(function(given[0].To(new(QasmKind.Float)).Real), new(QasmKind.Float)));

    private static BigInteger Pattern(QasmScalar value) => value.Type is { Width: not null, Kind: not QasmKind.Float }
        ? (value.Type with { Kind = QasmKind.UInt }).Wrap(value.Whole)
        : throw new QcstException($"'{value.Type}' has no pattern of bits", "Give a type with a width, such as uint[8].");

    private static QasmScalar RotatedLeft(QasmScalar value, BigInteger distance)
    {
        var pattern = Pattern(value);
        int width = value.Type.Bits, places = (int)(((distance % width) + width) % width);
        return QasmScalar.Wrapped(value.Type, (pattern << places) | (pattern >> (width - places)));
    }
}

internal sealed record QasmFunction(int Arguments, Func<QasmScalar[], QasmScalar> Apply);
