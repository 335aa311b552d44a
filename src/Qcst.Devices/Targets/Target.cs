namespace Qcst.Devices;

/// <summary>A device: its elements, couplings, drive channels and clock. Frequencies are signed and in hertz.</summary>
/// <param name="Name">What schedules call it.</param>
/// <param name="Timing">The clock and the feedback path.</param>
/// <param name="Modes">The oscillators.</param>
/// <param name="Qubits">The qubits.</param>
/// <param name="Dispersive">The always-on couplings.</param>
/// <param name="Channels">The drives.</param>
public sealed record Target(
    string Name,
    Timing Timing,
    ImmutableArray<TargetMode> Modes,
    ImmutableArray<TargetQubit> Qubits,
    ImmutableArray<DispersiveCoupling> Dispersive,
    ImmutableArray<Channel> Channels)
{
    /// <summary>What the device is, in a sentence or two.</summary>
    public string? Description { get; init; }

    /// <summary>Where the figures come from.</summary>
    public ImmutableArray<Source> Sources { get; init; } = [];

    /// <summary>The couplings between modes.</summary>
    public ImmutableArray<CrossKerr> CrossKerr { get; init; } = [];

    /// <summary>One standard deviation of each figure that is not exact, by its path, such as "dispersive[0].chi_hz".</summary>
    public ImmutableSortedDictionary<string, double> Uncertainties { get; init; } = ByName<double>.None;

    /// <summary>How the errors of the figures go together, or null if they are independent.</summary>
    public Correlations? Correlations { get; init; }

    /// <summary>The JSON text of the optional section on wiring and readout, which only the exporters read.</summary>
    internal string? Lab { get; init; }

    /// <summary>The file that the target was read from, for messages.</summary>
    internal string? File { get; init; }

    internal bool HasNoise =>
        Modes.Any(mode => mode.Coherence != default || mode.DriftHz > 0)
        || Qubits.Any(qubit => qubit.Coherence != default || qubit.DriftHz > 0 || qubit.Readout is { IsNoisy: true });

    /// <summary>The places of the qubits that have a drive, which are the only ones that a circuit can use.</summary>
    internal IEnumerable<int> DrivenQubits => Enumerable.Range(0, Qubits.Length).Where(qubit => QubitDrive(qubit) is not null);

    internal int QubitIndex(string name) => IndexOf(Qubits, qubit => qubit.Name == name);

    internal int ModeIndex(string name) => IndexOf(Modes, mode => mode.Name == name);

    internal Channel? ChannelNamed(string name) => Channels.FirstOrDefault(channel => channel.Name == name);

    internal Channel? ModeDrive(int mode) =>
        Channels.FirstOrDefault(channel => channel.Kind == ChannelKind.Mode && channel.Mode == Modes[mode].Name);

    internal Channel? QubitDrive(int qubit) =>
        Channels.FirstOrDefault(channel => channel.Kind == ChannelKind.Qubit && channel.Qubits[0] == Qubits[qubit].Name);

    internal Channel? LongitudinalDrive(int qubit, int mode) => Channels.FirstOrDefault(channel =>
        channel.Kind == ChannelKind.Longitudinal && channel.Qubits[0] == Qubits[qubit].Name && channel.Mode == Modes[mode].Name);

    internal Channel? ControlledPhase(int first, int second) => Channels.FirstOrDefault(channel =>
        channel.Kind == ChannelKind.ControlledPhase && first != second
        && channel.Qubits.Contains(Qubits[first].Name) && channel.Qubits.Contains(Qubits[second].Name));

    internal DispersiveCoupling? Coupling(int qubit, int mode) =>
        Dispersive.FirstOrDefault(coupling => coupling.Qubit == Qubits[qubit].Name && coupling.Mode == Modes[mode].Name);

    /// <summary>Whether the qubit can displace the mode conditionally with no help from another qubit.</summary>
    internal bool CanDisplace(int qubit, int mode) =>
        LongitudinalDrive(qubit, mode) is not null || CanSteer(qubit, mode);

    /// <summary>Whether the drives of a qubit and a mode can take the two to any state, which needs a χ between them.</summary>
    internal bool CanSteer(int qubit, int mode) =>
        Coupling(qubit, mode) is { ChiHz: not 0 } && ModeDrive(mode) is not null && QubitDrive(qubit) is not null;

    internal bool CanSteer(int mode) => mode < Modes.Length && Qubits.Where((_, qubit) => CanSteer(qubit, mode)).Any();

    private static int IndexOf<T>(ImmutableArray<T> items, Predicate<T> match) => Array.FindIndex([.. items], match);
}

/// <summary>The clock of the electronics.</summary>
/// <param name="SampleNs">The length of a sample.</param>
/// <param name="Granularity">Every start and length is a multiple of this many samples.</param>
/// <param name="MinPulse">The fewest samples in a pulse.</param>
/// <param name="FeedbackLatencyNs">From the end of a readout until its bit can be used.</param>
public sealed record Timing(double SampleNs, int Granularity, int MinPulse, double FeedbackLatencyNs)
{
    /// <summary>The shortest wait, in samples: a channel's silences are this long or do not occur.</summary>
    public int MinWait { get; init; }

    /// <summary>
    /// How long a channel must be silent, for each bit in the linear part, before a phase shift that reads bits.
    /// </summary>
    public double PhaseArithmeticNs { get; init; }

    /// <summary>How much longer it must be silent if the shift reads a table.</summary>
    public double LookupNs { get; init; }

    /// <summary>The most bits that may index a table in a phase shift, or null for no limit.</summary>
    public int? MaxLookupBits { get; init; }

    /// <summary>
    /// Whether every line must be silent during a feedback latency. A control stack asks for this; no file does.
    /// </summary>
    internal bool PausesForFeedback { get; init; }

    /// <summary>The fewest whole samples that last at least this long.</summary>
    internal long Samples(double nanoseconds) => (long)Math.Ceiling((nanoseconds / SampleNs) - 1e-9);

    /// <summary>The first point of the timing grid at or after a sample.</summary>
    internal long OnGrid(long samples) => (samples + Granularity - 1) / Granularity * Granularity;
}

/// <summary>The noise of a qubit or mode. A figure that is null means no such noise.</summary>
/// <param name="T1Us">Energy relaxation time.</param>
/// <param name="T2Us">Coherence time, relaxation included: 1/T2 = 1/(2 T1) + 1/Tφ.</param>
/// <param name="ThermalPopulation">In equilibrium, the excited population of a qubit or the mean photon number of a mode.</param>
public readonly record struct Coherence(double? T1Us, double? T2Us, double ThermalPopulation)
{
    /// <summary>The largest thermal population that a mode may have.</summary>
    internal const double MostPhotons = 100;

    /// <summary>The largest thermal population that a qubit may have.</summary>
    internal const double MostExcited = 0.49;
}

/// <summary>An oscillator of the device.</summary>
/// <param name="Name">Its name.</param>
/// <param name="FrequencyHz">Its frequency with every qubit in |0⟩.</param>
/// <param name="KerrHz">K in H/2π = K n(n−1)/2.</param>
/// <param name="MaxPhotons">The most photons, on average, that one gate's pulses may put into the empty mode.</param>
/// <param name="Coherence">Its noise.</param>
public sealed record TargetMode(
    string Name,
    double FrequencyHz,
    double KerrHz,
    double? MaxPhotons,
    Coherence Coherence = default)
{
    /// <summary>The standard deviation of a detuning that is fixed within a shot. It is part of T2's decay.</summary>
    public double DriftHz { get; init; }
}

/// <summary>A qubit of the device.</summary>
/// <param name="Name">Its name.</param>
/// <param name="FrequencyHz">Its frequency with every mode empty.</param>
/// <param name="AnharmonicityHz">When given, the qubit has three levels, with A k(k−1)/2 in H/2π.</param>
/// <param name="Readout">How it is measured, or null if it cannot be.</param>
/// <param name="Coherence">Its noise.</param>
public sealed record TargetQubit(
    string Name,
    double FrequencyHz,
    double? AnharmonicityHz,
    Readout? Readout,
    Coherence Coherence = default)
{
    /// <summary>The standard deviation of a detuning that is fixed within a shot. It is part of T2's decay.</summary>
    public double DriftHz { get; init; }
}

/// <summary>The measurement of a qubit.</summary>
/// <param name="DurationNs">How long the qubit is busy.</param>
/// <param name="Error0">The probability of reading 1 from |0⟩.</param>
/// <param name="Error1">The probability of reading 0 from an excited level.</param>
public sealed record Readout(double DurationNs, double Error0 = 0, double Error1 = 0)
{
    /// <summary>The turn that one readout gives each mode, by the mode's name, beyond what χ does.</summary>
    public ImmutableSortedDictionary<string, ReadoutTurn> ModePhases { get; init; } = ByName<ReadoutTurn>.None;

    /// <summary>The standard deviation, in radians, of a random turn of each mode in each readout, by the mode's name.</summary>
    public ImmutableSortedDictionary<string, double> ModeBlur { get; init; } = ByName<double>.None;

    internal bool IsNoisy => Error0 > 0 || Error1 > 0 || ModeBlur.Values.Any(blur => blur > 0);
}

/// <summary>A readout turns a mode by exp(−iφn), with φ in radians.</summary>
/// <param name="Ground">φ when the qubit is in |0⟩.</param>
/// <param name="Excited">φ when it is in any excited level.</param>
public readonly record struct ReadoutTurn(double Ground, double Excited);

/// <summary>The term K n₁ n₂ of H/2π.</summary>
/// <param name="First">One mode's name.</param>
/// <param name="Second">The other's.</param>
/// <param name="KerrHz">K.</param>
public sealed record CrossKerr(string First, string Second, double KerrHz);

/// <summary>The term k (χ n + χ′ n(n−1)/2) of H/2π, where k counts the qubit's excitations.</summary>
/// <param name="Qubit">The qubit's name.</param>
/// <param name="Mode">The mode's name.</param>
/// <param name="ChiHz">χ.</param>
/// <param name="ChiPrimeHz">χ′.</param>
public sealed record DispersiveCoupling(string Qubit, string Mode, double ChiHz, double ChiPrimeHz);

/// <summary>The term of H/2π that a channel drives, with ε = full scale · conj(s) for the played signal s.</summary>
public enum ChannelKind
{
    /// <summary>εa† + ε*a.</summary>
    Mode,

    /// <summary>(εb† + ε*b)/2.</summary>
    Qubit,

    /// <summary>(1 − 2k)(εa† + ε*a).</summary>
    Longitudinal,

    /// <summary>Re ε · |11⟩⟨11|.</summary>
    ControlledPhase,
}

/// <summary>A drive line.</summary>
/// <param name="Name">What schedules call it.</param>
/// <param name="Kind">What it drives.</param>
/// <param name="Qubits">The names of the qubits that it acts on: none, one or two.</param>
/// <param name="Mode">The name of the mode that it acts on, if any.</param>
/// <param name="FullScaleHz">ε for a signal of 1.</param>
/// <param name="PulseNs">The length of its shortest smooth pulse, which stands for its bandwidth.</param>
public sealed record Channel(
    string Name,
    ChannelKind Kind,
    ImmutableArray<string> Qubits,
    string? Mode,
    double FullScaleHz,
    double PulseNs)
{
    /// <summary>
    /// How much later this line's signal arrives than a readout does. A schedule's times are times of arrival, so an export
    /// sends the line's pulses this much earlier.
    /// </summary>
    public double DelayNs { get; init; }
}

/// <summary>Where some of a target's figures come from.</summary>
/// <param name="Fields">The figures, such as "dispersive[0].chi_hz".</param>
/// <param name="Grade">How far they can be trusted, such as "second-hand" or "assumed".</param>
/// <param name="Citation">The source, and any conversion.</param>
public sealed record Source(ImmutableArray<string> Fields, string Grade, string Citation);

/// <summary>The correlation coefficients between the errors of some figures. Figures not listed are independent.</summary>
/// <param name="Fields">The figures' paths.</param>
/// <param name="Matrix">A row for each figure, with 1 on the diagonal.</param>
public sealed record Correlations(ImmutableArray<string> Fields, ImmutableArray<ImmutableArray<double>> Matrix);

/// <summary>One empty dictionary for every default, so that records which hold it compare equal.</summary>
internal static class ByName<T>
{
    public static ImmutableSortedDictionary<string, T> None { get; } =
        ImmutableSortedDictionary.Create<string, T>(StringComparer.Ordinal);
}
