using Newtonsoft.Json.Linq;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// Builds the configuration of an OPX+ with external IQ mixers: one element, with its own pulses, for each line.
/// </summary>
internal sealed class QuaConfig
{
    private const double FullOutputVolts = 0.5;

    /// <summary>A controller has 18 cores, and an IQ element takes two.</summary>
    private const int MostElements = 9;

    private readonly JObject config = new() { ["version"] = 1 };

    public static JObject Build(ExportPlan plan)
    {
        var crowded = plan.Lanes.CountBy(lane => lane.Line.Wiring.Unit).MaxBy(unit => unit.Value);
        if (crowded.Value > MostElements)
        {
            throw plan.Limits.Refusal(
                $"{Quoted.Text(crowded.Key)} has {crowded.Value} lines in use, and cores for {MostElements}",
                "Spread them over more controllers.");
        }

        var builder = new QuaConfig();
        foreach (var lane in plan.Lanes)
        {
            builder.AddElement(lane);
        }

        return builder.config;
    }

    /// <summary>A shape is stored at its largest gain, so that scaling never magnifies the rounding of its samples.</summary>
    public static double Loudest(Lane lane, int shape) =>
        lane.Steps.OfType<ToneStep>().Where(tone => tone.Shape == shape).Max(tone => tone.Gain);

    private static JObject Child(JObject parent, string key) => (JObject)(parent[key] ??= new JObject());

    private static JObject Arbitrary(IEnumerable<double> samples) => new()
    {
        ["type"] = "arbitrary",
        ["max_allowed_error"] = 1e-5,
        ["samples"] = new JArray(samples.Select(sample => ExportText.Sample(FullOutputVolts * sample))),
    };

    private static JObject Constant(double sample) => new() { ["type"] = "constant", ["sample"] = FullOutputVolts * sample };

    private void AddElement(Lane lane)
    {
        var (id, wiring) = (lane.Line.Id, lane.Line.Wiring);
        foreach (var (port, offset) in wiring.Outputs.Zip(wiring.Offsets))
        {
            Ports(wiring.Unit, "analog_outputs")[$"{port}"] = new JObject { ["offset"] = offset };
        }

        var (oscillator, lo) = ((long)lane.OscillatorHz, (long)wiring.LoHz);
        var element = Child(Child(config, "elements"), id);
        element["mixInputs"] = new JObject
        {
            ["I"] = new JArray(wiring.Unit, wiring.Outputs[0]),
            ["Q"] = new JArray(wiring.Unit, wiring.Outputs[1]),
            ["mixer"] = $"{id}_mixer",
            ["lo_frequency"] = lo,
        };
        element["intermediate_frequency"] = oscillator;
        element["operations"] = new JObject();
        Child(config, "mixers")[$"{id}_mixer"] = new JArray(
            new JObject
            {
                ["intermediate_frequency"] = oscillator,
                ["lo_frequency"] = lo,
                ["correction"] = new JArray(wiring.Correction),
            });
        foreach (var (index, shape) in lane.Shapes.Index())
        {
            double gain = Loudest(lane, index);
            var i = Arbitrary(shape.Select(sample => gain * sample.Real));
            var q = Arbitrary(shape.Select(sample => gain * sample.Imaginary));
            AddPulse(id, $"pulse{index}", "control", shape.Length, i, q);
        }

        if (lane.Line.Readout is { } readout)
        {
            AddReadout(lane.Line, readout, element);
        }
    }

    private void AddReadout(LabLine line, LabReadout readout, JObject element)
    {
        var receiver = readout.Receivers[0];
        foreach (var (index, port) in receiver.Inputs.Index())
        {
            Ports(receiver.Unit, "analog_inputs")[$"{port}"] = new JObject { ["offset"] = 0.0 };
            Child(element, "outputs")[$"out{index + 1}"] = new JArray(receiver.Unit, port);
        }

        element["time_of_flight"] = readout.Flight;
        element["smearing"] = 0;
        var pulse = AddPulse(line.Id, "readout", "measurement", readout.Pulse, Constant(line.Scale), Constant(0));
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(receiver.RotationDegrees));
        foreach (var (label, cosine, sine) in new[] { ("cos", cos, sin), ("sin", -sin, cos) })
        {
            Child(pulse, "integration_weights")[label] = $"{line.Id}_{label}";
            Child(config, "integration_weights")[$"{line.Id}_{label}"] =
                new JObject { ["cosine"] = Window(cosine), ["sine"] = Window(sine) };
        }

        JArray Window(double weight) => new((object)new[] { new JArray(ExportText.Sample(weight), readout.Pulse) });
    }

    private JObject AddPulse(string id, string operation, string kind, long length, JObject i, JObject q)
    {
        string name = $"{id}_{operation}";
        config["elements"]![id]!["operations"]![operation] = name;
        var pulse = Child(Child(config, "pulses"), name);
        pulse["operation"] = kind;
        pulse["length"] = length;
        pulse["waveforms"] = new JObject { ["I"] = $"{name}_i", ["Q"] = $"{name}_q" };
        Child(config, "waveforms")[$"{name}_i"] = i;
        Child(config, "waveforms")[$"{name}_q"] = q;
        return pulse;
    }

    private JObject Ports(string controller, string kind) => Child(Child(Child(config, "controllers"), controller), kind);
}
