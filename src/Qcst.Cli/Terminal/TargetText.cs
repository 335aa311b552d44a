using Qcst.Devices;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>A target as tables, in the units that people quote.</summary>
internal static class TargetText
{
    public static string RegimeOf(Target target) => Regimes.Of(target).ToString().ToLowerInvariant();

    /// <summary>The regime, and how the target would run each protocol.</summary>
    public static void PrintUses(Terminal terminal, Target target)
    {
        string turn = Figures.Number(Math.Round(Regimes.EchoTurn(target), 3));
        terminal.Line("");
        terminal.Line(Regimes.Of(target) == Regime.Uncoupled
            ? "No driven qubit has a χ with a driven mode."
            : $"Its χ is in the {RegimeOf(target)} regime: it turns a mode by {turn} rad in half of the shortest ECD.");
        Section(terminal, ["protocol", "runs by"], TargetUse.Of(target).Select(use => new[] { use.Protocol, use.How ?? "-" }));
    }

    public static void Print(Terminal terminal, Target target)
    {
        var timing = target.Timing;
        terminal.Line(target.Description is null ? target.Name : $"{target.Name}: {target.Description}");
        Section(
            terminal,
            ["sample", "grid", "shortest pulse", "feedback latency"],
            [
                [
                    .. new[]
                    {
                        timing.SampleNs,
                        timing.Granularity * timing.SampleNs,
                        timing.MinPulse * timing.SampleNs,
                        timing.FeedbackLatencyNs,
                    }.Select(Figures.Duration),
                ],
            ]);
        Section(
            terminal,
            ["mode", "frequency", "Kerr", "max photons", "T1", "T2", "thermal"],
            target.Modes.Select(
                string[] (mode) =>
                    [
                        mode.Name,
                        Hertz(mode.FrequencyHz),
                        Hertz(mode.KerrHz),
                        Optional(mode.MaxPhotons, Figures.Number),
                        .. Noise(mode.Coherence),
                    ]));
        Section(
            terminal,
            ["qubit", "frequency", "anharmonicity", "readout", "T1", "T2", "thermal"],
            target.Qubits.Select(
                string[] (qubit) =>
                    [
                        qubit.Name,
                        Hertz(qubit.FrequencyHz),
                        Optional(qubit.AnharmonicityHz, Hertz),
                        Optional(qubit.Readout?.DurationNs, Figures.Duration),
                        .. Noise(qubit.Coherence),
                    ]));
        Section(terminal, ["coupling", "χ", "χ′"], target.Dispersive.Select(string[] (coupling) =>
            [$"{coupling.Qubit}, {coupling.Mode}", Hertz(coupling.ChiHz), Hertz(coupling.ChiPrimeHz)]));
        Section(
            terminal,
            ["channels", "full scale", "shortest smooth pulse"],
            target
                .Channels.GroupBy(channel => (channel.Kind, channel.FullScaleHz, channel.PulseNs))
                .Select(
                    string[] (alike) =>
                        [
                            alike.First().Name + (alike.Count() > 1 ? $" and {alike.Count() - 1} like it" : ""),
                            Hertz(alike.Key.FullScaleHz),
                            Figures.Duration(alike.Key.PulseNs),
                        ]));
        Section(terminal, ["modes", "cross-Kerr"], target.CrossKerr.Select(string[] (coupling) =>
            [$"{coupling.First}, {coupling.Second}", Hertz(coupling.KerrHz)]));
        Section(terminal, ["readout", "turn from |0>", "turn from |1>", "blur"], target.Qubits.SelectMany(Kicks));
        Section(terminal, ["element", "drift"], target.Modes.Select(mode => (mode.Name, mode.DriftHz))
            .Concat(target.Qubits.Select(qubit => (qubit.Name, qubit.DriftHz)))
            .Where(element => element.DriftHz > 0)
            .Select(string[] (element) => [element.Name, Hertz(element.DriftHz)]));
        Section(terminal, ["channel", "delay"], target.Channels.Where(channel => channel.DelayNs != 0)
            .Select(string[] (channel) => [channel.Name, $"{Figures.Number(channel.DelayNs)} ns"]));
        Section(terminal, ["figure", "uncertainty"], target.Uncertainties.Select(string[] (entry) =>
            [entry.Key, Figures.Number(entry.Value)]));
        foreach (var source in target.Sources)
        {
            terminal.Line();
            terminal.Line($"{string.Join(", ", source.Fields)} ({source.Grade})");
            terminal.Line($"  {source.Citation}");
        }
    }

    private static void Section(Terminal terminal, string[] header, IEnumerable<string[]> rows)
    {
        if (rows.ToList() is [_, ..] listed)
        {
            terminal.Line();
            terminal.Table([header, .. listed], "  ");
        }
    }

    private static IEnumerable<string[]> Kicks(TargetQubit qubit) => qubit.Readout is not { } readout ? [] :
        from mode in readout.ModePhases.Keys.Union(readout.ModeBlur.Keys)
        let turn = readout.ModePhases.GetValueOrDefault(mode)
        let angles = new[] { turn.Ground, turn.Excited, readout.ModeBlur.GetValueOrDefault(mode) }
        select angles.Select(angle => $"{Figures.Number(angle)} rad").Prepend($"{qubit.Name}, {mode}").ToArray();

    private static string[] Noise(Coherence figures) =>
        [
            Optional(figures.T1Us * 1000, Figures.Duration),
            Optional(figures.T2Us * 1000, Figures.Duration),
            Figures.Number(figures.ThermalPopulation),
        ];

    private static string Optional(double? value, Func<double, string> show) => value is { } given ? show(given) : "-";

    private static string Hertz(double value) => Math.Abs(value) switch
    {
        >= 1e9 => $"{Figures.Number(value / 1e9)} GHz",
        >= 1e6 => $"{Figures.Number(value / 1e6)} MHz",
        >= 1e3 => $"{Figures.Number(value / 1e3)} kHz",
        _ => $"{Figures.Number(value)} Hz",
    };
}
