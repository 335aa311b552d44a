using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>An element of a QUA configuration as read back, with its pulses in units of the full output.</summary>
internal sealed class QuaElement
{
    private const double FullOutputVolts = 0.5;
    private const int LongestPulse = 1 << 16;

    private readonly Dictionary<string, (Complex[] Samples, Receiver? Receiver)> operations;

    public QuaElement(string id, JsonField config, Bench bench)
    {
        var element = config["elements"][id]
            .Only("mixInputs", "intermediate_frequency", "operations", "outputs", "time_of_flight", "smearing");
        var inputs = element["mixInputs"].Only("I", "Q", "mixer", "lo_frequency");
        double lo = inputs["lo_frequency"].Number(), oscillator = element["intermediate_frequency"].Number();
        var (unit, ports, offsets) = Ports([inputs["I"], inputs["Q"]], config, "analog_outputs");
        var mixer = config["mixers"][inputs["mixer"].Text()];
        var correction = mixer.Items() is [var entry] && entry["lo_frequency"].Number() == lo
            && entry["intermediate_frequency"].Number() == oscillator
            ? entry["correction"].Items()
            : throw mixer.Error("the mixer is not for its element's frequencies", "Export again.");
        Line = bench.AddLine(
            id, new Wiring(unit, ports, lo, [.. correction.Select(item => item.Number())], offsets), lo, oscillator);
        Flight = element.Optional("time_of_flight")?.Long(24, LongestPulse) ?? 0;
        element.Optional("smearing")?.Integer(0, 0);
        var pulses = element["operations"]
            .Entries().ToDictionary(entry => entry.Key, entry => config["pulses"][entry.Value.Text()]);
        operations = pulses.Values.Sum(pulse => 2 * pulse["length"].Long(16, LongestPulse)) <= bench.Lab.Limits.WaveformSamples
            ? pulses.ToDictionary(pulse => pulse.Key, pulse => ReadPulse(pulse.Value, element, config))
            : throw element.Error("the pulses do not fit in the waveform memory", "Export again.");
    }

    public LineTrace Line { get; }

    public long Flight { get; }

    /// <summary>A reset of the oscillator waits for the next play or align.</summary>
    public bool ResetPending { get; set; }

    public (Complex[] Samples, Receiver? Receiver) Operation(string name) =>
        operations.TryGetValue(name, out var pulse)
            ? pulse
            : throw Bench.Fault($"{Quoted.Text(Line.Id)} has no operation {Quoted.Text(name)}");

    public void ApplyReset()
    {
        if (ResetPending)
        {
            Line.ResetOscillator();
        }

        ResetPending = false;
    }

    private static (string Unit, ImmutableArray<int> Ports, ImmutableArray<double> Offsets) Ports(
        JsonField[] pair, JsonField config, string kind)
    {
        var ends = Array.ConvertAll(pair, field => field.Items() is [var unit, var port]
            ? (Unit: unit.Text(), Port: port.Integer(1, 10))
            : throw field.Error("this is not a controller and a port", "Export again."));
        return (
            ends[0].Unit == ends[1].Unit ? ends[0].Unit : "",
            [.. ends.Select(end => end.Port)],
            [.. ends.Select(end => config["controllers"][end.Unit][kind][$"{end.Port}"].Only("offset")["offset"].Number())]);
    }

    private static (Complex[] Samples, Receiver? Receiver) ReadPulse(JsonField pulse, JsonField element, JsonField config)
    {
        int length = pulse.Only("operation", "length", "waveforms", "integration_weights")["length"].Integer(16, LongestPulse);
        double[] i = Samples(config["waveforms"][pulse["waveforms"]["I"].Text()], length);
        double[] q = Samples(config["waveforms"][pulse["waveforms"]["Q"].Text()], length);
        bool measures = pulse["operation"].Choice(new Dictionary<string, bool> { ["control"] = false, ["measurement"] = true });
        return (
            [.. i.Zip(q, (re, im) => new Complex(re, im) / FullOutputVolts)],
            measures ? ReadReceiver(pulse, element, config, length) : null);
    }

    private static double[] Samples(JsonField waveform, int length)
    {
        const double Highest = FullOutputVolts * (1 - StackLimits.DacStep);
        double[] samples = waveform["type"].Choice(new Dictionary<string, bool> { ["constant"] = true, ["arbitrary"] = false })
            ? [.. Enumerable.Repeat(waveform.Only("type", "sample")["sample"].Number(-FullOutputVolts, Highest), length)]
            : [.. waveform.Only("type", "samples", "max_allowed_error")["samples"].Items()
                .Select(item => item.Number(-FullOutputVolts, Highest))];
        waveform.Optional("max_allowed_error")?.Number(0, FullOutputVolts * StackLimits.DacStep);
        return samples.Length == length && length % 4 == 0
            ? samples
            : throw waveform.Error("the length is not its pulse's, or not a multiple of 4", "Export again.");
    }

    private static Receiver ReadReceiver(JsonField pulse, JsonField element, JsonField config, int length)
    {
        var (unit, ports, _) = Ports([element["outputs"]["out1"], element["outputs"]["out2"]], config, "analog_inputs");
        var (first, second) = (Weight("cos"), Weight("sin"));

        // The second input's weights must be the first's, a quarter turn on.
        bool rotation = Math.Abs(first.Magnitude - 1) < 1e-6 && (second - (first * Complex.ImaginaryOne)).Magnitude < 1e-6;
        return new Receiver(unit, ports, rotation ? double.RadiansToDegrees(first.Phase) : double.NaN, double.NaN);

        Complex Weight(string label)
        {
            var weights = config["integration_weights"][pulse["integration_weights"][label].Text()];
            return new Complex(Level(weights["cosine"]), Level(weights["sine"]));
        }

        double Level(JsonField parts) =>
            parts.Items() is [var part] && part.Items() is [var level, var ns] && ns.Number() == length
                ? level.Number()
                : throw parts.Error("the weights do not span their pulse", "Export again.");
    }
}
