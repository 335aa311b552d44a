namespace Qcst.Emulation;

/// <summary>
/// A schedule on one qubit as dense matrices between small bases. Its pulses are integrated once for each basis vector, however
/// many records of bits pass through them. States are row vectors, so a matrix acts from the right.
/// </summary>
/// <param name="Timeline">The schedule, with its noise.</param>
/// <param name="Start">For the columns of the input, their coefficients in the first link's one sector.</param>
/// <param name="Links">In time order. The last ends with the last measurement.</param>
internal sealed record Chain(Timeline Timeline, Slab Start, Link[] Links)
{
    /// <summary>A qubit has up to three levels.</summary>
    public const int Levels = 3;

    /// <summary>Whether a record can come about in more than one way.</summary>
    public bool IsNoisy => Timeline.Device.Decoheres || Links[^1].Misreading.Sum() > 0;

    public bool[] BitsOf(ulong record) => Unpacked(record, new bool[Timeline.BitCount]);

    /// <summary>The sectors before a link, or after the last.</summary>
    public Sector[] SectorsAt(int joint) => joint < Links.Length ? Links[joint].From : Links[^1].To;

    /// <summary>The bits written by the links before a joint.</summary>
    public ulong Written(int joint) => Links.Take(joint).Aggregate(0UL, (bits, link) => bits | link.Writes);

    /// <summary>Those of them that are still to be read.</summary>
    public ulong Live(int joint) => Written(joint) & Links.Skip(joint).Aggregate(0UL, (bits, link) => bits | link.Reads);

    /// <summary>The angle by which a link first turns the qubit's frame, for a record whose bits go in a scratch array.</summary>
    public double Phase(Link link, ulong record, bool[] scratch)
    {
        Unpacked(record, scratch);
        double angle = 0;
        foreach (var shift in link.Phases)
        {
            angle += Timeline.Angle(shift, scratch);
        }

        return angle;
    }

    /// <summary>Every value of the bits of a mask, in ascending order.</summary>
    public static IEnumerable<ulong> Values(ulong mask)
    {
        ulong value = 0;
        do
        {
            yield return value;
            value = (value - mask) & mask;
        }
        while (value != 0);
    }

    private static bool[] Unpacked(ulong record, bool[] bits)
    {
        for (int bit = 0; bit < bits.Length; bit++)
        {
            bits[bit] = ((record >> bit) & 1) != 0;
        }

        return bits;
    }
}

/// <summary>
/// A part of a shot: some random bits are drawn, the qubit's frame turns, pulses play, and the qubit may be read.
/// </summary>
/// <param name="From">The sectors before it.</param>
/// <param name="To">The sectors after it. After a measurement, the first has truly read 0 and the second 1.</param>
/// <param name="Variants">The bits that its pulses and its modes' frames depend on.</param>
/// <param name="Transfers">Its Kraus operators, for each sector and value of those bits that can occur.</param>
internal sealed record Link(
    Sector[] From, Sector[] To, ulong Variants, Dictionary<(int Sector, ulong Variant), Transfer[]> Transfers)
{
    public required FrameShift[] Phases { get; init; }

    /// <summary>The bits that its phases and pulses read.</summary>
    public required ulong Reads { get; init; }

    public ulong Coins { get; init; }

    /// <summary>The measured bit as a mask, or 0.</summary>
    public ulong Measured { get; init; }

    /// <summary>The chance that each sector of <see cref="To"/> is recorded wrongly.</summary>
    public double[] Misreading { get; init; } = [0, 0];

    public ulong Writes => Coins | Measured;

    /// <summary>The chance that a state which ends in a sector leaves a record, as far as the measurement decides it.</summary>
    public double Recording(int sector, ulong record) =>
        Measured == 0 ? 1 : (record & Measured) != 0 == (sector == 1) ? 1 - Misreading[sector] : Misreading[sector];
}

/// <summary>One Kraus operator of a link.</summary>
/// <param name="To">The sector that it leads to.</param>
/// <param name="Blocks">Its parts that matter, each between two levels of the qubit.</param>
/// <param name="Chance">Its probability for the average state of the sector that it starts from.</param>
internal sealed record Transfer(int To, TransferBlock[] Blocks, double Chance)
{
    public double Elements => Blocks.Sum(block => (double)block.Matrix.Rows * block.Matrix.Columns);
}

/// <summary>The part of a <see cref="Transfer"/> from one level of the qubit to another.</summary>
internal sealed record TransferBlock(int From, int To, Slab Matrix)
{
    public Slab Adjoint => field ??= Matrix.Adjoint();
}
