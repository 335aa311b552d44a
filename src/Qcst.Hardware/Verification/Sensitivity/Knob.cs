using System.Text.RegularExpressions;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>
/// A figure that a schedule can feel, or one kind of figure on every element in use, and the shifts worth trying in it.
/// </summary>
/// <param name="Path">Its name in the report.</param>
/// <param name="Figures">What it moves.</param>
/// <param name="FirstShift">
/// A guess at the shift that moves a distribution by several percent. It had better be too large than small.
/// </param>
/// <param name="LargestShift">Past this, it is no longer the same device.</param>
/// <param name="Scale">Its size, if its errors are stated as a share of that.</param>
internal sealed partial record Knob(
    string Path, ImmutableArray<TargetFigure> Figures, double FirstShift, double LargestShift, double? Scale = null)
{
    // Each knob costs two replays or more, so a device with more figures in use than this has each kind moved together.
    private const int MostKnobs = 24;

    // A turn of the mode or a qubit by this many radians moves a typical distribution by several percent.
    private const double TellingPhase = 0.25;

    public static ImmutableArray<Knob> For(Schedule schedule, Target device)
    {
        var inUse = ElementsInUse(schedule, device).ToList();
        ImmutableArray<Knob> knobs =
        [
            .. TargetFigures.Of(device)
                .Where(figure => figure is { IsNoise: false, Value: not null } && inUse.Exists(figure.Path.StartsWith))
                .Where(figure => !figure.Path.Contains("mode_phases", StringComparison.Ordinal) || ReadsInMidShot(schedule))
                .Select(figure => Of(figure, schedule, device)),
        ];
        var kinds = knobs.GroupBy(knob => (ElementIndex().Replace(knob.Path, ".", 1), ChannelKindOf(knob, device)));
        return knobs.Length <= MostKnobs ? knobs : [.. kinds.Select(Together)];
    }

    /// <summary>
    /// The device with each figure off by a shift. Figures of one kind but another size move by the same share.
    /// </summary>
    public Target Shifted(Target device, double shift) => Figures.Aggregate(device, (moved, figure) =>
        figure.With(moved, figure.Value!.Value + (shift * (Scale is { } scale ? Math.Abs(figure.Value.Value) / scale : 1))));

    /// <summary>The largest standard deviation that the target gives for it.</summary>
    public double? UncertaintyIn(Target device) =>
        Figures.Max(
            figure => device.Uncertainties.TryGetValue(figure.Path, out double known) && known > 0 ? known : (double?)null);

    private static Knob Of(TargetFigure figure, Schedule schedule, Target device)
    {
        double seconds = Math.Max(schedule.Duration, 1) * device.Timing.SampleNs * 1e-9, size = Math.Abs(figure.Value!.Value);
        double tellingHz = TellingPhase / (Math.Tau * seconds);

        // Echoed pulses hold a mode at its photon limit for up to half of a shot.
        double photons = device.Dispersive.IsEmpty ? 10 : (device.Modes.Max(mode => mode.MaxPhotons) / 2) ?? 100;
        Knob Absolute(double first, double largest) => new(figure.Path, [figure], first, largest);
        Knob Relative(double share) => new(figure.Path, [figure], share * size, size / 2, size);
        return figure.Path[(figure.Path.LastIndexOf('.') + 1)..] switch
        {
            "frequency_hz" when figure.Path.StartsWith("modes", StringComparison.Ordinal) => Absolute(tellingHz, 100 * tellingHz),
            "frequency_hz" => Absolute(device.Dispersive.IsEmpty ? tellingHz : 4e6, 1e7),
            "kerr_hz" => Absolute(tellingHz / photons, 100 * tellingHz / photons),
            "chi_prime_hz" => Absolute(tellingHz / photons / 4, 100 * tellingHz / photons),
            "anharmonicity_hz" when size > 0 => Relative(0.5),
            "chi_hz" or "full_scale_hz" when size > 0 => Relative(0.04),
            "delay_ns" => Absolute(16, 16),
            var key when key.EndsWith("_hz", StringComparison.Ordinal) => Absolute(tellingHz, 100 * tellingHz),
            _ => Absolute(TellingPhase / Math.Max(1, schedule.Instructions.OfType<Measure>().Count()), 1),
        };
    }

    /// <summary>
    /// The starts of the paths of the modes, and of the qubits, couplings and channels that the schedule involves.
    /// </summary>
    private static IEnumerable<string> ElementsInUse(Schedule schedule, Target device)
    {
        var played = schedule.Instructions.OfType<Play>().Select(play => play.Channel).ToHashSet();
        var channels = device.Channels.Where(channel => played.Contains(channel.Name)).ToList();
        var qubits = channels.SelectMany(channel => channel.Qubits).ToHashSet();
        var modes = channels.Select(channel => channel.Mode).ToHashSet();
        static IEnumerable<string> Paths<T>(string list, ImmutableArray<T> elements, Func<T, bool> isUsed) =>
            elements.Index().Where(element => isUsed(element.Item)).Select(element => $"{list}[{element.Index}].");
        return
        [
            .. Paths("modes", device.Modes, mode => modes.Contains(mode.Name)),
            .. Paths("qubits", device.Qubits, qubit => qubits.Contains(qubit.Name)),
            .. Paths("dispersive", device.Dispersive, coupling => qubits.Contains(coupling.Qubit)),
            .. Paths("cross_kerr", device.CrossKerr, pair => modes.Contains(pair.First) && modes.Contains(pair.Second)),
            .. Paths("channels", device.Channels, channels.Contains),
        ];
    }

    /// <summary>Whether any pulse follows a readout, and so meets the turn that the readout gave the mode.</summary>
    private static bool ReadsInMidShot(Schedule schedule) =>
        schedule.Instructions.SkipWhile(step => step is not Measure).OfType<Play>().Any();

    /// <summary>Drives of different kinds are calibrated apart, so they are not moved together.</summary>
    private static ChannelKind? ChannelKindOf(Knob knob, Target device) => device.Channels
        .Where((_, index) => knob.Path.StartsWith($"channels[{index}].", StringComparison.Ordinal))
        .Select(channel => (ChannelKind?)channel.Kind)
        .FirstOrDefault();

    /// <summary>One knob for several, with a path such as "channels[1,2,5].full_scale_hz".</summary>
    private static Knob Together(IEnumerable<Knob> kind)
    {
        string indexes = string.Join(',', kind.Select(knob => ElementIndex().Match(knob.Path).Groups[1].Value));
        return kind.First() with
        {
            Path = ElementIndex().Replace(kind.First().Path, $"[{indexes}].", 1),
            Figures = [.. kind.SelectMany(knob => knob.Figures)],
        };
    }

    [GeneratedRegex(@"\[(\d+)\]\.")]
    private static partial Regex ElementIndex();
}
