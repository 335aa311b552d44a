namespace Qcst.Circuits;

/// <summary>
/// What the sizes of a polar program promise. Rings of equal width lie round the centre, each cut into equal sectors, and an
/// output is the middle of its cell. Sector 0 lies about the positive real axis.
/// </summary>
/// <param name="Centre">Where the rings are centred.</param>
/// <param name="RingBits">The bits that number a ring.</param>
/// <param name="Width">A ring's width in α.</param>
/// <param name="Levels">The Fock levels that are read.</param>
/// <param name="Dither">The random bits below the measured ones in a sector's number.</param>
internal sealed record PolarCells(Complex Centre, int RingBits, double Width, int Levels, int Dither)
{
    public const int MostLevels = 16, MostRingBits = 5;

    /// <summary>Q is judged by its weight in each cell, so wider ones would let a blunt measurement pass.</summary>
    public const double WidestCell = 0.5;

    /// <summary>The measurements that read the angle: one for each binary digit of the photon number.</summary>
    public int AngleBits => BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)Levels));

    public int Rings => 1 << RingBits;

    public int Sectors => 1 << (AngleBits + Dither);

    public double SectorAngle => Math.Tau / Sectors;

    /// <summary>The dither that makes the outermost sectors narrow enough.</summary>
    public int LeastDither => Math.Max(0, (int)Math.Ceiling(Math.Log2(Math.Tau * Rings * Width / WidestCell)) - AngleBits);

    /// <summary>The cells of a program with every size chosen.</summary>
    public static PolarCells Of(QcstProgram program) => new(
        program.Definition.ExpectedCentres(program)[0],
        program.Bits!.Value,
        program.Spacing!.Value,
        program.Levels!.Value,
        program.Dither ?? 0);

    /// <summary>The first rule of the construction that a program breaks.</summary>
    public static ProgramFault? Fault(QcstProgram program)
    {
        ProgramFault Stray(string key, string cause) =>
            new(key, $"the polar construction {cause}", "Remove it, or 'construction'.");
        ProgramFault Above(string key, string what, int most) =>
            new(key, $"the polar construction has at most {most} {what}", $"Give at most {most}, or leave it out.");
        return program switch
        {
            { Build.IsPolar: false, Levels: not null } =>
                new("levels", "only the polar construction has levels", "Remove it, or name that construction."),
            { Build.IsPolar: false } => null,
            { Modes: > 1 } => new("construction", "the polar construction reads one mode", "Leave the choice out."),
            { Squeezing: not 0 } => Stray("squeezing", "samples the plain Q function"),
            { Window: not null } => Stray("window", "has no register"),
            { Levels: < 2 } => new("levels", "one level has no angle to read", "Give 2 or more, or leave it out."),
            { Levels: > MostLevels } => Above("levels", "levels", MostLevels),
            { MaxFock: >= MostLevels } => Above("max_fock", "photons", MostLevels - 1),
            { Bits: > MostRingBits } => Above("bits", "bits for its rings", MostRingBits),
            { Spacing: > WidestCell } =>
                new("spacing", "the polar construction's rings are at most 0.5 wide", "Give a narrower one, or leave it out."),
            { IsSized: true } when Of(program).LeastDither is var least && program.Dither < least =>
                new("dither", "it leaves the outer polar sectors over 0.5 wide", $"Give {least}, or leave it out."),
            _ => null,
        };
    }

    /// <summary>The point at some share of the way across a cell in each direction, from −½ to ½.</summary>
    public Complex Point(int ring, int sector, double outwards = 0, double round = 0) =>
        Centre + ((ring + 0.5 + outwards) * Width * Phasor.Of((sector + round) * SectorAngle));

    /// <summary>The cell that holds a point, or null beyond the last ring.</summary>
    public (int Ring, int Sector)? CellOf(Complex point)
    {
        double ring = Math.Floor((point - Centre).Magnitude / Width);
        return ring < Rings ? ((int)ring, ((int)Math.Round((point - Centre).Phase / SectorAngle) + Sectors) % Sectors) : null;
    }

    /// <summary>An output as <see cref="Point"/> gives it, whatever rounding it has had. Any other value stays.</summary>
    public double[] Pool(ImmutableArray<double> values) =>
        values is [var re, var im] && CellOf(new(re, im)) is var (ring, sector)
        && Point(ring, sector) is var middle && (middle - new Complex(re, im)).Magnitude < 1e-5
            ? [middle.Real, middle.Imaginary]
            : [.. values];
}
