using Qcst.Files;

namespace Qcst.Formats;

/// <summary>Reads back the elements of a stand-alone configuration, or the pulses that are added to the lab's own.</summary>
internal sealed class QuaConfigReader(JsonField config, Bench bench)
{
    private const double FullOutputVolts = 0.5;
    private const int LongestPulse = 1 << 16;
    private const string Remedy = "Export again.";

    public static List<QuaElement> StandAlone(Bench bench)
    {
        var config = bench.ReadJson("qua/config.json");
        config.Only("version", "controllers", "elements", "mixers", "pulses", "waveforms", "integration_weights")["version"]
            .Integer(1, 1);
        var reader = new QuaConfigReader(config, bench);
        return [.. config["elements"].Entries().Select(element => reader.Wired(element.Key, element.Value))];
    }

    /// <summary>
    /// The lab's configuration is not at hand, so it is taken to be as the target says. add_pulses checks that.
    /// </summary>
    public static List<QuaElement> Added(Bench bench, JsonField expectations)
    {
        var reader = new QuaConfigReader(bench.ReadJson("qua/pulses.json").Only("elements", "pulses", "waveforms"), bench);
        return [.. expectations.Entries().Select(element => reader.Joined(element.Key, element.Value))];
    }

    private static bool IsConstant(JsonField waveform) =>
        waveform["type"].Choice(new Dictionary<string, bool> { ["constant"] = true, ["arbitrary"] = false });

    private static double[] Samples(JsonField waveform, int length, double fullOutput)
    {
        double highest = fullOutput * (1 - StackLimits.DacStep);
        double[] samples = IsConstant(waveform)
            ? [.. Enumerable.Repeat(waveform.Only("type", "sample")["sample"].Number(-fullOutput, highest), length)]
            : [.. waveform.Only("type", "samples", "max_allowed_error")["samples"].Items()
                .Select(item => item.Number(-fullOutput, highest))];
        waveform.Optional("max_allowed_error")?.Number(0, fullOutput * StackLimits.DacStep);
        return samples.Length == length && length % 4 == 0
            ? samples
            : throw waveform.Error("the length is not its pulse's, or not a multiple of 4", Remedy);
    }

    /// <summary>
    /// The oscillator turns the loudest sample through every phase, so it meets each row of the matrix in full.
    /// </summary>
    private static bool Clips(double peakVolts, Wiring wiring, double fullOutput) =>
        wiring.Correction.Chunk(2)
            .Zip(wiring.Offsets, (row, offset) => (peakVolts * new Complex(row[0], row[^1]).Magnitude) + Math.Abs(offset))
            .Any(volts => volts > fullOutput + 1e-7);

    private QuaElement Wired(string id, JsonField element)
    {
        element.Only("mixInputs", "intermediate_frequency", "operations", "outputs", "time_of_flight", "smearing");
        var inputs = element["mixInputs"].Only("I", "Q", "mixer", "lo_frequency");
        double lo = inputs["lo_frequency"].Number(), oscillator = element["intermediate_frequency"].Number();
        var (unit, ports, offsets) = Ports([inputs["I"], inputs["Q"]], "analog_outputs");
        var mixer = config["mixers"][inputs["mixer"].Text()];
        var correction = mixer.Items() is [var entry] && entry["lo_frequency"].Number() == lo
            && entry["intermediate_frequency"].Number() == oscillator
            ? entry["correction"].Items()
            : throw mixer.Error("the mixer is not for its element's frequencies", Remedy);
        var wiring = new Wiring(unit, ports, lo, [.. correction.Select(item => item.Number())], offsets);
        element.Optional("smearing")?.Integer(0, 0);
        return new QuaElement(
            id,
            bench.AddLine(id, wiring, lo, oscillator),
            element.Optional("time_of_flight")?.Long(24, LongestPulse) ?? 0,
            Operations(element, wiring, FullOutputVolts));
    }

    private QuaElement Joined(string name, JsonField expected)
    {
        var line = bench.Lab.Lines.FirstOrDefault(line => (line.Element?.Name ?? line.Id) == name)
            ?? throw expected.Error("the target has no line on this element", Remedy);
        var trace = bench.AddLine(line.Id, line.Wiring, expected["lo_hz"].Number(), expected["oscillator_hz"].Number());
        if (line.Readout is not { } readout)
        {
            var added = config.Optional("elements")?.Optional(name)?.Only("operations");
            double fullOutput = line.Element?.FullOutput ?? FullOutputVolts;
            return new QuaElement(name, trace, 0, added is { } given ? Operations(given, line.Wiring, fullOutput) : []);
        }

        var own = QuaConfig.ReadoutOf(line);
        long length = expected["readout"]["pulse_ns"].Long(16, LongestPulse);
        var tone = new QuaOperation([.. bench.Square(length).Select(one => one * line.Scale)], readout.Receivers[0], own.Weights);
        return new QuaElement(
            name, trace, expected["readout"]["time_of_flight_ns"].Long(24, LongestPulse), new() { [own.Operation] = tone });
    }

    private Dictionary<string, QuaOperation> Operations(JsonField element, Wiring wiring, double fullOutput)
    {
        var pulses =
            element["operations"].Entries().ToDictionary(entry => entry.Key, entry => config["pulses"][entry.Value.Text()]);
        long stored = pulses.Values.Sum(pulse =>
            pulse["length"].Long(16, LongestPulse) * "IQ".Count(part => !IsConstant(Waveform(pulse, $"{part}"))));
        if (stored > bench.Lab.Limits.WaveformSamples)
        {
            throw element.Error("the pulses do not fit in the waveform memory", Remedy);
        }

        var operations = pulses.ToDictionary(pulse => pulse.Key, pulse => ReadPulse(pulse.Value, element, fullOutput));
        double peak =
            operations.Values.SelectMany(operation => operation.Samples).Select(sample => sample.Magnitude).Append(0).Max();
        return Clips(fullOutput * peak, wiring, fullOutput)
            ? throw element.Error("an output clips after the mixer matrix and offsets", "Lower the line's scale.")
            : operations;
    }

    private JsonField Waveform(JsonField pulse, string part) => config["waveforms"][pulse["waveforms"][part].Text()];

    private (string Unit, ImmutableArray<int> Ports, ImmutableArray<double> Offsets) Ports(JsonField[] fields, string kind)
    {
        var ends = Array.ConvertAll(fields, field => field.Items() is [var unit, var port]
            ? (Unit: unit.Text(), Port: port.Integer(1, 10))
            : throw field.Error("this is not a controller and a port", Remedy));
        return (
            ends[0].Unit == ends[^1].Unit ? ends[0].Unit : "",
            [.. ends.Select(end => end.Port)],
            [.. ends.Select(end => config["controllers"][end.Unit][kind][$"{end.Port}"].Only("offset")["offset"].Number())]);
    }

    private QuaOperation ReadPulse(JsonField pulse, JsonField element, double fullOutput)
    {
        int length = pulse.Only("operation", "length", "waveforms", "integration_weights")["length"].Integer(16, LongestPulse);
        double[] i = Samples(Waveform(pulse, "I"), length, fullOutput), q = Samples(Waveform(pulse, "Q"), length, fullOutput);
        Complex[] samples = [.. i.Zip(q, (re, im) => new Complex(re, im) / fullOutput)];
        return pulse["operation"].Choice(new Dictionary<string, bool> { ["control"] = false, ["measurement"] = true })
            ? Measurement(samples, pulse, element["outputs"])
            : new QuaOperation(samples);
    }

    private QuaOperation Measurement(Complex[] samples, JsonField pulse, JsonField outputs)
    {
        ImmutableArray<(string Output, string Label)> weights =
            outputs.Optional("out2") is null ? [("out1", "cos")] : [("out1", "cos"), ("out2", "sin")];
        var (unit, ports, _) = Ports([.. weights.Select(each => outputs[each.Output])], "analog_inputs");
        var first = Weight("cos");

        // A second input's weights must be the first's, a quarter turn on.
        bool rotation = Math.Abs(first.Magnitude - 1) < 1e-6
            && (weights.Length == 1 || (Weight("sin") - (first * Complex.ImaginaryOne)).Magnitude < 1e-6);
        var receiver = new Receiver(unit, ports, rotation ? double.RadiansToDegrees(first.Phase) : double.NaN, double.NaN);
        return new QuaOperation(samples, receiver, weights);

        Complex Weight(string label)
        {
            var named = config["integration_weights"][pulse["integration_weights"][label].Text()];
            return new Complex(Level(named["cosine"]), Level(named["sine"]));
        }

        double Level(JsonField parts) =>
            parts.Items() is [var part] && part.Items() is [var level, var ns] && ns.Number() == samples.Length
                ? level.Number()
                : throw parts.Error("the weights do not span their pulse", Remedy);
    }
}
