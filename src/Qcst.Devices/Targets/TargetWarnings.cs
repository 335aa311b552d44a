using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Devices;

/// <summary>Finds what is allowed in a target but probably not meant.</summary>
public static class TargetWarnings
{
    private const string InHertz = "It is read in hertz, not in kHz, MHz, GHz or radians a second.";
    private const string InNanoseconds = "It is read in nanoseconds.";
    private const string InMicroseconds = "It is read in microseconds.";

    /// <summary>One sentence or two for each doubt, starting with the field's name.</summary>
    public static IEnumerable<string> For(Target target) => Doubts(target ?? throw new ArgumentNullException(nameof(target)));

    /// <summary>What a valid target's figures mean for the programs that it can run, in the same form.</summary>
    public static IEnumerable<string> Limits(Target target)
    {
        ArgumentNullException.ThrowIfNull(target);
        return
            from coupling in target.Dispersive.Index()
            let alone = target with { Dispersive = [coupling.Item] }
            where Regimes.Of(alone) == Regime.Strong
            select Invariant($"dispersive[{coupling.Index}].chi_hz: χ turns {Quoted.Text(coupling.Item.Mode)} ")
                + Invariant($"by {Regimes.EchoTurn(alone):G2} rad ")
                + "in half of the shortest echoed displacement, which is too much for such gates to be accurate. "
                + "States and gates get optimised pulses instead, and Husimi sampling of a few photons the 'polar' construction.";
    }

    private static IEnumerable<string> Doubts(Target target) =>
    [
        .. Figures(target).Where(figure => figure.IsOdd).Select(figure => figure.Warning),
        .. target.Modes.SelectMany((mode, k) => TooCoherent($"modes[{k}]", Dephasing.OfMode(target, mode), target)),
        .. target.Qubits.SelectMany((qubit, k) => TooCoherent($"qubits[{k}]", Dephasing.OfQubit(qubit), target)),
        .. Disconnected(target),
        .. UnreachableModes(target),
    ];

    private static IEnumerable<Figure> Figures(Target target) =>
    [
        new("timing.sample_ns", target.Timing.SampleNs, 0.02, 1e3, InNanoseconds),
        new("timing.feedback_latency_ns", target.Timing.FeedbackLatencyNs, 10, 1e5, InNanoseconds),
        .. target.Modes.SelectMany((mode, k) => Figures($"modes[{k}]", mode, target)),
        .. target.Qubits.SelectMany((qubit, k) => Figures($"qubits[{k}]", qubit, target)),
        .. target.Dispersive.SelectMany((coupling, k) => Figures($"dispersive[{k}]", coupling)),
        .. target.Channels.SelectMany((channel, k) => Figures($"channels[{k}]", channel)),
    ];

    private static Figure[] Figures(string path, TargetMode mode, Target target) =>
    [
        Frequency(path, mode.FrequencyHz, target),
        new($"{path}.kerr_hz", mode.KerrHz, 0, 1e6, InHertz),
        .. Figures(path, mode.Coherence, longestUs: 1e5),
    ];

    private static Figure[] Figures(string path, TargetQubit qubit, Target target) =>
    [
        Frequency(path, qubit.FrequencyHz, target),
        new($"{path}.anharmonicity_hz", qubit.AnharmonicityHz, 1e7, 8e8, InHertz),
        new($"{path}.readout.duration_ns", qubit.Readout?.DurationNs, 20, 2e4, InNanoseconds),
        .. Figures(path, qubit.Coherence, longestUs: 5e3),
    ];

    private static Figure[] Figures(string path, Coherence coherence, double longestUs) =>
    [
        new($"{path}.t1_us", coherence.T1Us, 1, longestUs, InMicroseconds),
        new($"{path}.t2_us", coherence.T2Us, 1, longestUs, InMicroseconds),
    ];

    /// <summary>The range for χ spans a factor of 1,000, so that any usual χ leaves it when its unit is wrong.</summary>
    private static Figure[] Figures(string path, DispersiveCoupling coupling) =>
    [
        new($"{path}.chi_hz", coupling.ChiHz, 1e4, 1e7, InHertz),
        new($"{path}.chi_prime_hz", coupling.ChiPrimeHz, 0, Math.Max(Math.Abs(coupling.ChiHz) / 20, 100), InHertz),
    ];

    private static Figure[] Figures(string path, Channel channel) =>
    [
        new($"{path}.full_scale_hz", channel.FullScaleHz, 5e5, 2e9, InHertz),
        new($"{path}.pulse_ns", channel.PulseNs, 1, 5e3, InNanoseconds),
    ];

    /// <summary>A dispersive coupling marks a microwave device. Others, such as ions, may have modes of a megahertz.</summary>
    private static Figure Frequency(string path, double hertz, Target target) =>
        new($"{path}.frequency_hz", hertz, target.Dispersive.IsEmpty ? 1e5 : 1e8, 2e10, InHertz);

    /// <summary>A tenth is allowed, as the figures that T2 is set against are seldom known better.</summary>
    private static IEnumerable<string> TooCoherent(string path, Dephasing parts, Target target)
    {
        if (parts.StatedT2Us - (2 * target.Uncertainties.GetValueOrDefault($"{path}.t2_us")) > 1.1 * parts.RamseyUs)
        {
            string causes =
                parts.Heating == 0 ? "drift_hz" : parts.Drift == 0 ? "qubit's heating" : "drift_hz and qubit's heating";
            yield return Invariant($"{path}.t2_us: {parts.StatedT2Us} is longer than the {parts.RamseyUs:G3} that its T1 ")
                + $"and its {causes} allow. The emulated device has the shorter time.";
        }
    }

    private static IEnumerable<string> Disconnected(Target target)
    {
        var joined = target.Qubits.Take(1).Select(qubit => qubit.Name).ToHashSet();
        var edges = target.Channels.Where(channel => channel.Kind == ChannelKind.ControlledPhase).ToList();
        while (edges.Find(edge => edge.Qubits.Count(joined.Contains) == 1) is { } crossing)
        {
            joined.UnionWith(crossing.Qubits);
        }

        var apart = target.Qubits.Select(qubit => qubit.Name).Where(name => !joined.Contains(name)).Select(Quoted.Text).ToList();
        if (apart.Count > 0)
        {
            yield return "channels: the coupling graph is disconnected: no chain of controlled_phase channels "
                + $"joins {string.Join(", ", apart)} to {Quoted.Text(target.Qubits[0].Name)}. "
                + "A program can use only qubits that are joined.";
        }
    }

    private static IEnumerable<string> UnreachableModes(Target target) => Enumerable.Range(0, target.Modes.Length)
        .Where(mode => !Enumerable.Range(0, target.Qubits.Length).Any(qubit => target.CanDisplace(qubit, mode)))
        .Select(mode =>
            $"modes[{mode}]: no qubit can displace {Quoted.Text(target.Modes[mode].Name)}. That takes a longitudinal channel, "
            + "or a dispersive entry with a drive on both the mode and the qubit.");

    /// <summary>A figure and the usual range of its size. Zero is the same in every unit.</summary>
    private sealed record Figure(string Field, double? Value, double Least, double Most, string Unit)
    {
        public bool IsOdd => Value is { } value and not 0 && (Math.Abs(value) < Least || Math.Abs(value) > Most);

        public string Warning =>
            Invariant($"{Field}: {Value} is {(Math.Abs(Value ?? 0) < Least ? "smaller" : "larger")} than usual ")
            + Invariant($"({Least:0.##} to {Most:0.##} in size). {Unit}");
    }
}
