using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using static Qcst.Formats.QuaPulses;

namespace Qcst.Formats;

/// <summary>Builds the stand-alone configuration of an OPX+ with external IQ mixers: one element for each line.</summary>
internal sealed class QuaConfig(QuaPulses pulses)
{
    /// <summary>A controller has 18 cores, and an IQ element takes two.</summary>
    private const int MostElements = 9;

    private readonly JObject config = new() { ["version"] = 1 };

    /// <summary>The integration weights of a readout's first and second input.</summary>
    private static readonly string[] Labels = ["cos", "sin"];

    public static JObject Build(ExportPlan plan, QuaPulses pulses)
    {
        var crowded = plan.Lines.CountBy(line => line.Wiring.Unit).MaxBy(unit => unit.Value);
        if (crowded.Value > MostElements)
        {
            throw plan.Limits.Refusal(
                $"{Quoted.Text(crowded.Key)} has {crowded.Value} lines in use, and cores for {MostElements}",
                "Spread them over more controllers.");
        }

        var builder = new QuaConfig(pulses);
        foreach (var line in plan.Lines)
        {
            builder.AddElement(line);
        }

        return pulses.AddTo(builder.config);
    }

    /// <summary>What a readout is measured with, whether the configuration is this one or the lab's.</summary>
    public static LabElement ReadoutOf(LabLine line) => line.Element ?? new LabElement(line.Id, QuaStack.FullOutputVolts)
    {
        Operation = "readout",
        Weights = [.. line.Readout!.Receivers[0].Inputs.Select((_, k) => ($"out{k + 1}", Labels[k]))],
    };

    private void AddElement(LabLine line)
    {
        var (id, wiring) = (line.Id, line.Wiring);
        foreach (var (port, offset) in wiring.Outputs.Zip(wiring.Offsets))
        {
            Ports(wiring.Unit, "analog_outputs")[$"{port}"] = new JObject { ["offset"] = offset };
        }

        var (oscillator, lo) = ((long)Math.Round(line.OscillatorHz(0)), (long)wiring.LoHz);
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
        if (line.Readout is { } readout)
        {
            AddReadout(line, readout, element);
        }
    }

    private void AddReadout(LabLine line, LabReadout readout, JObject element)
    {
        var receiver = readout.Receivers[0];
        element["time_of_flight"] = readout.Flight;
        element["smearing"] = 0;
        var pulse = pulses.Add(config, line, "readout", "measurement", [.. Enumerable.Repeat(line.Scale, (int)readout.Pulse)]);
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(receiver.RotationDegrees));
        (double Cosine, double Sine)[] weights = [(cos, sin), (-sin, cos)];
        foreach (var (index, port) in receiver.Inputs.Index())
        {
            string name = $"{line.Id}_{Labels[index]}";
            Ports(receiver.Unit, "analog_inputs")[$"{port}"] = new JObject { ["offset"] = 0.0 };
            Child(element, "outputs")[$"out{index + 1}"] = new JArray(receiver.Unit, port);
            Child(pulse, "integration_weights")[Labels[index]] = name;
            Child(config, "integration_weights")[name] =
                new JObject { ["cosine"] = Window(weights[index].Cosine), ["sine"] = Window(weights[index].Sine) };
        }

        JArray Window(double weight) => new((object)new[] { new JArray(ExportText.Sample(weight), readout.Pulse) });
    }

    private JObject Ports(string controller, string kind) => Child(Child(Child(config, "controllers"), controller), kind);
}
