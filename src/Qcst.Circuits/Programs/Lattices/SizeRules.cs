namespace Qcst.Circuits;

/// <summary>The rules of a program's centre, ladder and linear rounds.</summary>
internal static class SizeRules
{
    private const double FurthestCentre = 1e3;

    /// <summary>The first that a program breaks.</summary>
    public static ProgramFault? Fault(QcstProgram program) =>
        (program.Centre.IsEmpty ? null : CentreFault(program))
        ?? (program.Multiples.IsEmpty ? null : LadderFault(program))
        ?? (program.WeakAxis is { } weak ? RoundsFault(program, weak) : null);

    private static ProgramFault? CentreFault(QcstProgram program)
    {
        int places = Centring.Places(program);
        string each = program.Circuit is null ? "mode" : "quadrature reading";
        return places == 0 ? new("centre", "this program reads no mode that it could move to the origin", "Remove it.")
            : program.Centre.Length != places
                ? new("centre", $"it has {program.Centre.Length} entries, and takes one for each {each}", $"Give {places}.")
            : !program.Centre.All(centre => centre.Magnitude <= FurthestCentre)
                ? new("centre", $"it is further than {FurthestCentre} from the origin", "Give the state's ⟨a⟩, or remove it.")
            : null;
    }

    private static ProgramFault? LadderFault(QcstProgram program) => program switch
    {
        { Build.Style: RegisterStyle.Whole } or { Window: not (null or Window.Uniform) } => new(
            "multiples",
            "only the construction 'adaptive' or 'semiclassical', with the uniform window, reads in rounds of its own sizes",
            "Remove it, or name that construction and window."),
        _ when !Ladders.Descends(program.Multiples) => new(
            "multiples",
            "each must equal the one before or be half of it, and the last must be 1",
            "Give a list like [8, 8, 4, 2, 1]."),
        _ when program.Multiples.Length > QcstProgram.MostRounds || Ladders.Bits(program.Multiples) > QcstProgram.MostBits => new(
            "multiples",
            $"the limits are {QcstProgram.MostRounds} rounds and a lattice of {QcstProgram.MostBits} bits",
            "Give fewer or smaller ones."),
        { Bits: { } bits } when bits != Ladders.Bits(program.Multiples) => new(
            "multiples",
            $"they read on a lattice of {Ladders.Bits(program.Multiples)} bits, and 'bits' is {bits}",
            "Remove one of the two."),
        _ => null,
    };

    private static ProgramFault? RoundsFault(QcstProgram program, WeakAxis weak) => weak switch
    {
        { Linear: false, Doubled: not 0 } =>
            new("weak_axis", "only linear rounds can be doubled", "Add \"linear\": true, or remove 'doubled'."),
        { Linear: false, Dither: 0 } when program.Build.HasRounds =>
            new("weak_axis", "without dither these rounds have one output value", "Give a 'dither' of 1 or more."),
        { Linear: false } => null,
        _ when !program.Build.HasRounds =>
            new("weak_axis", "only the construction 'adaptive' has rounds", "Remove 'linear', or name that construction."),
        _ when weak.Doubled < 0 || weak.Measurements - weak.Doubled < 2 => new(
            "weak_axis",
            "linear rounds start with two that are not doubled",
            "Give a 'doubled' from 0 to 'measurements' less 2."),
        _ => null,
    };
}
