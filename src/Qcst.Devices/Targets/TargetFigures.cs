namespace Qcst.Devices;

/// <summary>
/// Lists, reads and replaces the figures of a target by their paths. Settings, such as pulse_ns, are not figures.
/// </summary>
internal static class TargetFigures
{
    /// <summary>Every figure that the target's elements can have, those left at their defaults too.</summary>
    public static ImmutableArray<TargetFigure> Of(Target target) =>
    [
        .. Each(target.Modes, "modes", OfMode, (whole, k, edit) => whole with { Modes = Edit(whole.Modes, k, edit) }),
        .. Each(
            target.Qubits,
            "qubits",
            qubit => OfQubit(qubit, target),
            (whole, k, edit) => whole with { Qubits = Edit(whole.Qubits, k, edit) }),
        .. Each(
            target.Dispersive,
            "dispersive",
            OfCoupling,
            (whole, k, edit) => whole with { Dispersive = Edit(whole.Dispersive, k, edit) }),
        .. Each(
            target.CrossKerr,
            "cross_kerr",
            coupling => [new("kerr_hz", coupling.KerrHz, (old, value) => old with { KerrHz = value })],
            (whole, k, edit) => whole with { CrossKerr = Edit(whole.CrossKerr, k, edit) }),
        .. Each(
            target.Channels, "channels", OfChannel, (whole, k, edit) => whole with { Channels = Edit(whole.Channels, k, edit) }),
    ];

    public static TargetFigure? Find(Target target, string path) => Of(target).FirstOrDefault(figure => figure.Path == path);

    public static double? Get(Target target, string path) => Named(target, path).Value;

    public static Target Set(Target target, string path, double value) => Named(target, path).With(target, value);

    private static TargetFigure Named(Target target, string path) =>
        Find(target, path) ?? throw new ArgumentException($"The target has no figure {path}.", nameof(path));

    private static IEnumerable<TargetFigure> Each<T>(
        ImmutableArray<T> elements,
        string list,
        Func<T, IEnumerable<Part<T>>> parts,
        Func<Target, int, Func<T, T>, Target> edit) =>
        elements.SelectMany((element, k) => parts(element).Select(part => new TargetFigure(
            $"{list}[{k}].{part.Key}", part.Value, (whole, value) => edit(whole, k, old => part.With(old, value)))
        {
            IsNoise = part.NoiseUpTo is not null,
            Least = part.NoiseUpTo is null ? double.NegativeInfinity : 0,
            Most = part.NoiseUpTo ?? double.PositiveInfinity,
        }));

    private static ImmutableArray<T> Edit<T>(ImmutableArray<T> items, int index, Func<T, T> edit) =>
        items.SetItem(index, edit(items[index]));

    private static IEnumerable<Part<TargetMode>> OfMode(TargetMode mode) =>
    [
        new("frequency_hz", mode.FrequencyHz, (old, value) => old with { FrequencyHz = value }),
        new("kerr_hz", mode.KerrHz, (old, value) => old with { KerrHz = value }),
        .. OfCoherence(mode.Coherence, Coherence.MostPhotons).Select(part => part.Within<TargetMode>(
            "", (old, edit) => old with { Coherence = edit(old.Coherence) })),
        new("drift_hz", mode.DriftHz, (old, value) => old with { DriftHz = value }, double.PositiveInfinity),
    ];

    private static IEnumerable<Part<TargetQubit>> OfQubit(TargetQubit qubit, Target target) =>
    [
        new("frequency_hz", qubit.FrequencyHz, (old, value) => old with { FrequencyHz = value }),
        new("anharmonicity_hz", qubit.AnharmonicityHz, (old, value) => old with { AnharmonicityHz = value }),
        .. OfCoherence(qubit.Coherence, Coherence.MostExcited).Select(part => part.Within<TargetQubit>(
            "", (old, edit) => old with { Coherence = edit(old.Coherence) })),
        new("drift_hz", qubit.DriftHz, (old, value) => old with { DriftHz = value }, double.PositiveInfinity),
        .. (qubit.Readout is null ? [] : OfReadout(qubit.Readout, target)).Select(part => part.Within<TargetQubit>(
            "readout.", (old, edit) => old with { Readout = edit(old.Readout!) })),
    ];

    private static IEnumerable<Part<Coherence>> OfCoherence(Coherence coherence, double mostThermal) =>
    [
        new("t1_us", coherence.T1Us, (old, value) => old with { T1Us = value }, double.PositiveInfinity),
        new("t2_us", coherence.T2Us, (old, value) => old with { T2Us = value }, double.PositiveInfinity),
        new(
            "thermal_population",
            coherence.ThermalPopulation,
            (old, value) => old with { ThermalPopulation = value },
            mostThermal),
    ];

    private static IEnumerable<Part<Readout>> OfReadout(Readout readout, Target target) =>
    [
        new("error_0", readout.Error0, (old, value) => old with { Error0 = value }, 1),
        new("error_1", readout.Error1, (old, value) => old with { Error1 = value }, 1),
        .. target.Modes.SelectMany(mode => OfReadout(readout, mode.Name)),
    ];

    private static IEnumerable<Part<Readout>> OfReadout(Readout readout, string mode)
    {
        ReadoutTurn Turn(Readout of) => of.ModePhases.GetValueOrDefault(mode);
        Readout Turned(Readout old, ReadoutTurn turn) => old with { ModePhases = old.ModePhases.SetItem(mode, turn) };
        return
        [
            new($"mode_phases.{mode}[0]", Turn(readout).Ground, (old, value) => Turned(old, Turn(old) with { Ground = value })),
            new($"mode_phases.{mode}[1]", Turn(readout).Excited, (old, value) => Turned(old, Turn(old) with { Excited = value })),
            new(
                $"mode_blur.{mode}",
                readout.ModeBlur.GetValueOrDefault(mode),
                (old, value) => old with { ModeBlur = old.ModeBlur.SetItem(mode, value) },
                double.PositiveInfinity),
        ];
    }

    private static IEnumerable<Part<DispersiveCoupling>> OfCoupling(DispersiveCoupling coupling) =>
    [
        new("chi_hz", coupling.ChiHz, (old, value) => old with { ChiHz = value }),
        new("chi_prime_hz", coupling.ChiPrimeHz, (old, value) => old with { ChiPrimeHz = value }),
    ];

    private static IEnumerable<Part<Channel>> OfChannel(Channel channel) =>
    [
        new("full_scale_hz", channel.FullScaleHz, (old, value) => old with { FullScaleHz = value }),
        new("delay_ns", channel.DelayNs, (old, value) => old with { DelayNs = value }),
    ];

    /// <summary>A figure of one element. A figure of noise lies between 0 and a limit.</summary>
    private sealed record Part<T>(string Key, double? Value, Func<T, double, T> With, double? NoiseUpTo = null)
    {
        public Part<TOwner> Within<TOwner>(string prefix, Func<TOwner, Func<T, T>, TOwner> edit) =>
            new(prefix + Key, Value, (owner, value) => edit(owner, old => With(old, value)), NoiseUpTo);
    }
}
