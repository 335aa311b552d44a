namespace Qcst.Circuits;

/// <summary>All that the rules, the sizer and the lowering need to know of one <see cref="Construction"/>.</summary>
/// <param name="Construction">Its name in programs.</param>
internal sealed record ConstructionDefinition(Construction Construction)
{
    /// <summary>The paper's circuit, which is the default.</summary>
    public static ConstructionDefinition Paper { get; } = new(Construction.Registers) { MostBitsSearched = 7 };

    /// <summary>From most qubits to fewest, which is the order in which the sizer tries them.</summary>
    public static ImmutableArray<ConstructionDefinition> All { get; } =
    [
        Paper,
        new(Construction.Sequential) { ReadsInTurn = true, Serves = SamplesQ },
        new(Construction.Semiclassical)
        {
            ReadsInTurn = true,
            Style = RegisterStyle.BitByBit,
            Serves = protocol => SamplesQ(protocol) || protocol.ReadsSharply,
            HoldsAWindow = qubits => qubits > 1,
        },
        new(Construction.Adaptive)
        {
            ReadsInTurn = true,
            Style = RegisterStyle.BitByBit,
            Serves = SamplesQ,
            HoldsAWindow = _ => false,
            HasRounds = true,
        },
        new(Construction.Polar)
        {
            IsPolar = true,
            Serves = protocol => SamplesQ(protocol) && protocol.UnderTest?.Gate != Gate.BeamSplitter,
        },
    ];

    /// <summary>Whether it can build a protocol.</summary>
    public Func<ProtocolDefinition, bool> Serves { get; init; } = _ => true;

    /// <summary>Whether it reuses qubits, and samples Q one axis after the other.</summary>
    public bool ReadsInTurn { get; init; }

    /// <summary>How its main register is read.</summary>
    public RegisterStyle Style { get; init; } = RegisterStyle.Whole;

    /// <summary>Whether, on this many qubits, it can prepare a window other than the uniform one.</summary>
    public Func<int, bool> HoldsAWindow { get; init; } = _ => true;

    /// <summary>Whether its weak axis is equal rounds, and not a register.</summary>
    public bool HasRounds { get; init; }

    /// <summary>Whether it has no registers at all, and its outputs are the middles of <see cref="PolarCells"/>.</summary>
    public bool IsPolar { get; init; }

    /// <summary>Past this, trying a size for Q samples costs more than a compilation should.</summary>
    public int MostBitsSearched { get; init; } = 8;

    public int MostWeakMeasurements => HasRounds ? QcstProgram.MostRounds : QcstProgram.MostBits;

    public static ConstructionDefinition Of(Construction construction) =>
        All.FirstOrDefault(known => known.Construction == construction)
        ?? throw new QcstException($"{construction} is not a construction", "Use one of the named values.");

    public RegisterStyle WeakStyle(WeakAxis weak) =>
        !HasRounds ? Style
        : weak.Linear ? RegisterStyle.LinearRounds
        : weak.Lookup ? RegisterStyle.AdaptiveRounds
        : RegisterStyle.FixedRounds;

    private static bool SamplesQ(ProtocolDefinition protocol) => protocol.Yields == Yield.QSamples;
}
