using Qcst.Circuits;
using Qcst.Compiler;

namespace Qcst.Hardware;

/// <summary>One choice of synthesised layers for a program.</summary>
/// <param name="Program">The program as it was given.</param>
internal sealed record SynthesisAttempt(QcstProgram Program)
{
    /// <summary>The layers that make the input, if the program prepares it.</summary>
    public Layering? Preparation { get; init; }

    /// <summary>The user's circuit with only gates that the target can play, if it had others.</summary>
    public Circuit? Playable { get; init; }

    /// <summary>The layers in <see cref="Playable"/>.</summary>
    public ImmutableArray<Layering> GateLayers { get; init; } = [];

    /// <summary>The part of the tolerance that the registers must leave to the layers.</summary>
    public double Reserved { get; init; }

    public double Infidelity => (Preparation?.Infidelity ?? 0) + GateLayers.Sum(layers => layers.Infidelity);

    /// <summary>A plain program that needs the same sizes.</summary>
    public QcstProgram ForSizing => Preparation is null && Playable is null ? Program : Program with
    {
        Prepare = false,
        PrepareLayers = null,
        Preparation = [],
        Playable = null,
        Circuit = Playable ?? Program.Circuit,
        Tolerance = Program.Tolerance - Reserved,
    };

    public ImmutableArray<string> Notes => [.. new[] { PreparationNote, GatesNote }.OfType<string>()];

    private string? PreparationNote =>
        Preparation is null ? null : $"The input is prepared from vacuum by {Described([Preparation])}.";

    private string? GatesNote =>
        GateLayers.IsEmpty ? null : $"Gates without a pulse became {Described(GateLayers)}. They are right only {Validity}.";

    private string Validity => Program.MaxFock is { } top
        ? $"for inputs up to Fock level {top}"
        : $"from {(Program.Input is null ? "vacuum" : "this input")}: 'max_fock' asks for more";

    /// <summary>The program to compile, with the sizes that were chosen for <see cref="ForSizing"/>.</summary>
    public QcstProgram Restored(QcstProgram sized) => Preparation is null && Playable is null ? sized : sized with
    {
        Prepare = Program.Prepare,
        PrepareLayers = Preparation?.Depth,
        Preparation = Preparation is null ? [] : [.. Played(Preparation), PreparationLayers.End],

        // A qubit that synthesis adds is declared in the ideal circuit too, so that the two number their qubits alike.
        Circuit = Playable is null ? Program.Circuit : Program.Circuit! with { Qubits = Playable.Qubits },
        Playable = Playable,
        Tolerance = Program.Tolerance,
    };

    /// <summary>With no ECD, the qubit has nothing to do.</summary>
    private static IEnumerable<Operation> Played(Layering layers) =>
        layers.Gates.Where(op => layers.Depth > 0 || op.Qubits.IsEmpty);

    private static string Described(ImmutableArray<Layering> parts)
    {
        int depth = parts.Sum(layers => layers.Depth);
        string gates = depth switch { 0 => "plain displacements and rotations", 1 => "1 ECD layer", _ => $"{depth} ECD layers" };
        return parts.All(layers => layers.IsExact)
            ? gates
            : FormattableString.Invariant($"{gates}, at an infidelity of {parts.Sum(layers => layers.Infidelity):G2} as gates");
    }
}
