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

    /// <summary>The optimised pulses in place of layers.</summary>
    public int Pulses => (Preparation?.Pulses ?? 0) + GateLayers.Sum(layers => layers.Pulses);

    /// <summary>A plain program that needs the same sizes.</summary>
    public QcstProgram ForSizing => Preparation is null && Playable is null ? Program : Program with
    {
        Prepare = false,
        PrepareLayers = null,
        Synthesis = null,
        Preparation = [],
        Playable = null,
        Circuit = Playable ?? Program.Circuit,
        Tolerance = Program.Tolerance - Reserved,
    };

    public ImmutableArray<string> Notes => [.. new[] { PreparationNote, GatesNote }.OfType<string>()];

    /// <summary>Layers are recorded by their number, so only the other method needs naming.</summary>
    private SynthesisMethod? Method => Pulses > 0 ? SynthesisMethod.OptimalControl : Program.Synthesis;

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
        PrepareLayers = Method == SynthesisMethod.OptimalControl ? null : Preparation?.Depth,
        Synthesis = Method,
        Preparation = Preparation is null ? [] : [.. Played(Preparation), PreparationLayers.End],

        // A qubit that synthesis adds is declared in the ideal circuit too, so that the two number their qubits alike.
        Circuit = Playable is null ? Program.Circuit : Program.Circuit! with { Qubits = Playable.Qubits },
        Playable = Playable,
        Tolerance = Program.Tolerance,
    };

    private static IEnumerable<Operation> Played(Layering layers) =>
        layers.Gates.Where(op => layers.NeedsQubit || op.Qubits.IsEmpty);

    private static string Described(ImmutableArray<Layering> parts)
    {
        var (depth, pulses) = (parts.Sum(layers => layers.Depth), parts.Sum(layers => layers.Pulses));
        string gates = (depth, pulses) switch
        {
            (0, 0) => "plain displacements and rotations",
            (0, _) => Figures.Count(pulses, "optimised pulse"),
            (_, 0) => Figures.Count(depth, "ECD layer"),
            _ => $"{Figures.Count(depth, "ECD layer")} and {Figures.Count(pulses, "optimised pulse")}",
        };
        return (depth == 0 && pulses > 0) || parts.All(layers => layers.IsExact)
            ? gates
            : FormattableString.Invariant($"{gates}, at an infidelity of {parts.Sum(layers => layers.Infidelity):G2} as gates");
    }
}
