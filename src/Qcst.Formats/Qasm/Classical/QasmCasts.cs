using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Converts between classical types, as "Casting specifics" in OpenQASM's specification says.</summary>
internal static class QasmCasts
{
    public static QasmScalar To(this QasmScalar value, QasmType type) => (value.Type.Kind, type.Kind) switch
    {
        _ when value.Type == type => value,
        (QasmKind.Duration, _) => throw Refusal(value, type, "Divide it by a duration, such as 1ns."),
        (_, QasmKind.Duration) => throw Refusal(value, type, "Give a unit, as in 100ns."),
        _ when type.IsTruth => QasmScalar.Truth(value.IsTrue) with { Type = type },
        (_, QasmKind.Float) => Rounded(value.Number, type),
        (QasmKind.Angle, QasmKind.Angle) => Resized(value, type),
        (QasmKind.Angle, QasmKind.Int or QasmKind.UInt) => throw Refusal(value, type, "Cast it to a bit register first."),
        (QasmKind.Float, QasmKind.Bit) => throw Refusal(value, type, "Cast it to an integer first."),
        (QasmKind.Float, QasmKind.Int or QasmKind.UInt) => Fitted(value, new BigInteger(value.Real), type),
        _ when value.Type.IsRegister || type.IsRegister => Reinterpreted(value, type),
        (_, QasmKind.Angle) => NearestAngle(value.Number, type),
        _ => QasmScalar.Wrapped(type, value.Whole),
    };

    /// <summary>A finite float, at the precision of its type.</summary>
    public static QasmScalar Rounded(double value, QasmType type)
    {
        double rounded = type.Bits switch
        {
            16 => (double)(Half)value,
            32 => (float)value,
            64 => value,
            _ => throw new QcstException($"'{type}' is not read", "Use float[16], float[32] or float[64]."),
        };
        return double.IsFinite(rounded)
            ? new QasmScalar(type, 0, rounded)
            : throw new QcstException("the number is not finite", "Give a finite number.");
    }

    /// <summary>A register and a type of the same width share their bits. Where one has no width, the number must fit.</summary>
    private static QasmScalar Reinterpreted(QasmScalar value, QasmType type)
    {
        if (value.Type.Width == type.Width)
        {
            return QasmScalar.Wrapped(type, value.Whole);
        }

        bool isNumber = value.Type.IsInteger && type.IsInteger && (value.Type.Width is null || type.Width is null);
        return isNumber ? Fitted(value, value.Whole, type) : throw Refusal(value, type, "Make the widths agree.");
    }

    private static QasmScalar Fitted(QasmScalar value, BigInteger whole, QasmType type) => type.Wrap(whole) == whole
        ? new QasmScalar(type, whole)
        : throw new QcstException($"'{type}' cannot hold {FormattableString.Invariant($"{value.Number}")}", "Use a wider type.");

    private static QasmScalar NearestAngle(double radians, QasmType type)
    {
        double turns = radians / Math.Tau % 1;
        return QasmScalar.Wrapped(type, new BigInteger(Math.Round(Math.ScaleB(turns, type.Bits), MidpointRounding.ToEven)));
    }

    /// <summary>Fewer bits round to the nearest angle, with ties to even.</summary>
    private static QasmScalar Resized(QasmScalar angle, QasmType type)
    {
        int dropped = angle.Type.Bits - type.Bits;
        if (dropped <= 0)
        {
            return new QasmScalar(type, angle.Whole << -dropped);
        }

        var unit = BigInteger.One << dropped;
        var (kept, rest) = BigInteger.DivRem(angle.Whole, unit);
        bool roundsUp = 2 * rest > unit || (2 * rest == unit && !kept.IsEven);
        return QasmScalar.Wrapped(type, roundsUp ? kept + 1 : kept);
    }

    private static QcstException Refusal(QasmScalar value, QasmType type, string remedy) =>
        new($"'{value.Type}' cannot become '{type}'", remedy);
}
