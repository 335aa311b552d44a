namespace Qcst.Formats;

/// <summary>The classical types. In lower case, these are their keywords.</summary>
internal enum QasmKind
{
    Bool,
    Bit,
    Int,
    UInt,
    Float,
    Angle,
    Duration,
}

/// <summary>A classical type. A bit with a width is a register.</summary>
internal readonly record struct QasmType(QasmKind Kind, int? Width = null)
{
    /// <summary>The width of a type that states none, which the specification leaves to us.</summary>
    public const int MachineWidth = 64;

    public static IReadOnlyDictionary<string, QasmKind> Keywords { get; } = Enum.GetValues<QasmKind>().ToDictionary(KeywordOf);

    public bool IsRegister => Kind == QasmKind.Bit && Width is not null;

    /// <summary>A bool or a single bit, which are interchangeable.</summary>
    public bool IsTruth => Kind is QasmKind.Bool or QasmKind.Bit && Width is null;

    public bool IsInteger => Kind is QasmKind.Bool or QasmKind.Bit or QasmKind.Int or QasmKind.UInt;

    public int Bits => Width ?? (IsTruth ? 1 : MachineWidth);

    /// <summary>The number of this type that has the same lowest bits, in two's complement.</summary>
    public BigInteger Wrap(BigInteger value)
    {
        var modulus = BigInteger.One << Bits;
        var low = value & (modulus - 1);
        return Kind == QasmKind.Int && low >= modulus / 2 ? low - modulus : low;
    }

    public override string ToString() => KeywordOf(Kind) + (Width is null ? "" : $"[{Width}]");

    private static string KeywordOf(QasmKind kind) => kind.ToString().ToLowerInvariant();
}

/// <summary>One classical value.</summary>
/// <param name="Type">Its type.</param>
/// <param name="Whole">An integer, a register with bit 0 lowest, or an angle in units of 2π/2^width.</param>
/// <param name="Real">A float, or a duration in nanoseconds.</param>
internal readonly record struct QasmScalar(QasmType Type, BigInteger Whole, double Real = 0)
{
    public bool IsTrue => !Whole.IsZero || Real != 0;

    /// <summary>As a plain number, with an angle in radians from 0 to 2π.</summary>
    public double Number => Type.Kind switch
    {
        QasmKind.Float or QasmKind.Duration => Real,
        QasmKind.Angle => Math.Tau * Math.ScaleB((double)Whole, -Type.Bits),
        _ => (double)Whole,
    };

    public static QasmScalar Truth(bool value) => new(new(QasmKind.Bool), value ? 1 : 0);

    public static QasmScalar Integer(BigInteger value) => new(new(QasmKind.Int), value);

    public static QasmScalar Float(double value) => new(new(QasmKind.Float), 0, value);

    public static QasmScalar Nanoseconds(double value) => new(new(QasmKind.Duration), 0, value);

    public static QasmScalar Wrapped(QasmType type, BigInteger value) => new(type, type.Wrap(value));

    public QasmScalar BitAt(int index) => Truth(!(Whole >> index).IsEven);
}
