namespace Qcst.Circuits;

/// <summary>A rule that a program breaks.</summary>
/// <param name="Key">The key at fault.</param>
/// <param name="Cause">What is wrong.</param>
/// <param name="Remedy">What to do about it.</param>
internal sealed record ProgramFault(string Key, string Cause, string Remedy);

/// <summary>The rules that tie a program's choices together, whether it came from a file or from C#.</summary>
internal static class ProgramRules
{
    /// <summary>The keys that only some protocols take, with whether a program uses each, and the refusal.</summary>
    private static readonly (Func<QcstProgram, bool> IsUsed, ProgramFault Refusal)[] ProtocolKeys =
    [
        (program => program.Circuit is not null,
            new("circuit", "this protocol has its own circuit", "Use the protocol 'circuit'.")),
        (program => program.MaxFock is not null, Stray("max_fock", "this protocol works on one given input")),
        (program => program.Squeezing != 0, Stray("squeezing", "only transfers and Husimi sampling have a Gaussian transform")),
        (program => program.Angle != 0, Stray("angle", "only a quadrature measurement has an angle")),
        (program => program.Calibration is not null, Stray("gate", "only a calibration has a gate under test")),
        (program => program.Dither > 0, Stray("dither", "this protocol has no outputs to dither")),
        (program => !program.Points.IsEmpty, Stray("points", "this protocol does not measure point by point")),
    ];

    /// <summary>The first broken rule.</summary>
    public static ProgramFault? Fault(QcstProgram program) =>
        RangeFault(program)
        ?? StrayKey(program)
        ?? program.Definition.Fault(program)
        ?? PreparationFault(program)
        ?? ConstructionFault(program)
        ?? PolarCells.Fault(program)
        ?? SizeRules.Fault(program)
        ?? ProgramSettings.Fault(program);

    /// <exception cref="QcstException">A rule is broken.</exception>
    public static void Require(QcstProgram program)
    {
        if (Fault(program) is var (key, cause, remedy))
        {
            throw new QcstException(cause, remedy) { File = program.File, Place = key };
        }
    }

    private static ProgramFault Stray(string key, string cause) => new(key, cause, "Remove it.");

    private static ProgramFault? StrayKey(QcstProgram program) => ProtocolKeys
        .Where(key => key.IsUsed(program) && !program.Definition.Keys.Contains(key.Refusal.Key))
        .Select(key => key.Refusal)
        .FirstOrDefault();

    private static ProgramFault? RangeFault(QcstProgram program)
    {
        return NotPositive("spacing", program.Spacing)
            ?? NotPositive("tolerance", program.Tolerance)
            ?? NotPositive("pulse_tolerance", program.PulseTolerance)
            ?? Outside("bits", program.Bits, 1, QcstProgram.MostBits)
            ?? Outside("spacing", program.Spacing, 1e-4, 100)
            ?? Outside("dither", program.Dither, 0, QcstProgram.MostDither)
            ?? Outside("prepare_layers", program.PrepareLayers, 0, QcstProgram.MostPrepareLayers)
            ?? Outside("max_fock", program.MaxFock, 0, QcstProgram.HighestMaxFock)
            ?? Outside("tolerance", program.Tolerance, 0, 1)
            ?? Outside("pulse_tolerance", program.PulseTolerance, 0, 1)
            ?? Outside("optimisation_budget", program.OptimisationBudget, 0, 1)
            ?? Outside("squeezing", program.Squeezing, -2, 2)
            ?? Outside("angle", program.Angle, -1e6, 1e6)
            ?? Outside("weak_axis", program.WeakAxis?.Measurements, 1, program.Build.MostWeakMeasurements)
            ?? Outside("weak_axis", program.WeakAxis?.Spacing, 1e-4, 100)
            ?? Outside("weak_axis", program.WeakAxis?.Dither, 0, QcstProgram.MostDither)
            ?? Outside("slot_ns", program.Calibration?.SlotNs, 0, 1e9)
            ?? Outside("deviation", program.Calibration?.Deviation, 1e-3, 10);
    }

    private static ProgramFault? NotPositive(string key, double? value) =>
        value <= 0 ? new(key, FormattableString.Invariant($"{value} is not positive"), "Give a value above 0.") : null;

    private static ProgramFault? Outside(string key, double? value, double least, double most) =>
        value is null || (value >= least && value <= most)
            ? null
            : new(
                key,
                FormattableString.Invariant(
                    $"{value} is {(value < least ? "below" : "above")} the limit of {(value < least ? least : most)}"),
                FormattableString.Invariant($"Give a value from {least} to {most}."));

    private static ProgramFault? PreparationFault(QcstProgram program) => program switch
    {
        { Prepares: false, PrepareLayers: not null } =>
            new("prepare_layers", "nothing is prepared", "Add \"prepare\": true, or remove it."),
        { Prepares: false, Circuit: null, Synthesis: not null } =>
            new("synthesis", "no state is prepared, and no gate made", "Add \"prepare\": true, or remove it."),
        { PrepareLayers: not null, Synthesis: SynthesisMethod.OptimalControl } =>
            new("prepare_layers", "an optimised pulse has no layers", "Remove it, or 'synthesis'."),
        { Prepares: false } => null,
        { Definition.StartsEmpty: true, Definition.Prepares: false } => Stray("prepare", "this protocol makes the input itself"),
        { Input: null } => new("input", "there is no state to prepare", "Add 'input'."),
        { MaxFock: not null } => Stray("max_fock", "a shot that prepares its input meets no other state"),
        { Input.Components.Length: > 1 } =>
            new("input", "only a pure state can be prepared", "Give one, or leave 'prepare' out."),
        { Modes: > 2 } => new("input", "a prepared state has one or two modes", "Give one, or leave 'prepare' out."),
        _ => null,
    };

    private static ProgramFault? ConstructionFault(QcstProgram program) =>
        !program.Build.Serves(program.Definition)
            ? new("construction", "this protocol cannot be built that way", "Leave the choice out.")
        : program is { WeakAxis: not null, SamplesInTurn: false }
            ? new(
                "weak_axis",
                "only Husimi sampling one axis after the other has a weak axis",
                "Remove it, or name such a construction.")
        : null;
}
