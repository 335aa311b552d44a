using Qcst.Files;

namespace Qcst.Formats;

/// <summary>
/// Finds the elements of a QUA configuration that has been saved as JSON. Whatever is not needed is passed over.
/// </summary>
internal sealed class ConfigElements(JsonField config)
{
    /// <summary>The weights of the first and second output as the vendor's examples name them, the likeliest first.</summary>
    private static readonly string[][] WeightNames =
        [["rotated_cos", "rotated_sin"], ["iw1", "iw2"], ["cos", "sin"], ["opt_cos", "opt_sin"], ["cosine", "sine"]];

    public List<FoundElement> All() =>
        [.. config["elements"].Entries().Select(element => Read(element.Key, element.Value)).OfType<FoundElement>()];

    private static string Key(JsonField part) => part.IsNumber ? $"{part.Long(0, int.MaxValue)}" : part.Text();

    private FoundElement? Read(string name, JsonField element)
    {
        var blank = new FoundElement(name, 0, element.Optional("intermediate_frequency")?.Number() ?? 0);
        var found = element.Optional("mixInputs") is { } mixed ? OnMixer(blank, mixed)
            : element.Optional("RF_inputs") is { } octave ? OnOctave(blank, octave["port"])
            : element.Optional("MWInput") is { } microwave ? OnMicrowaveModule(blank, microwave)
            : null;
        var pulses = (element.Optional("operations")?.Entries() ?? [])
            .Where(operation => config.Optional("pulses")?.Optional(operation.Value.Text()) is not null)
            .ToDictionary(operation => operation.Key, operation => config["pulses"][operation.Value.Text()]);
        bool sticky = element.Optional("sticky")?.Optional("analog")?.Boolean() ?? element.Optional("hold_offset") is not null;
        return found is null ? null : found with
        {
            Obstacle = sticky ? "is sticky" : found.Obstacle,
            Flip = FoundElement.FlipNames.FirstOrDefault(pulses.ContainsKey) is { } flip
                ? (flip, pulses[flip]["length"].Positive(), double.Hypot(Area(pulses[flip], "I"), Area(pulses[flip], "Q")))
                : null,
            Readout = ReadoutOf(element, pulses),
        };
    }

    private FoundElement OnMixer(FoundElement element, JsonField inputs)
    {
        JsonField[] ports = [Port(inputs["I"]), Port(inputs["Q"])];
        double lo = inputs.Optional("lo_frequency")?.Number() ?? 0;
        var entries = inputs.Optional("mixer") is { } mixer ? config.Optional("mixers")?.Optional(mixer.Text())?.Items() : null;
        var correction = entries
            ?.Where(entry => (entry.Optional("intermediate_frequency")?.Number() ?? 0) == element.OscillatorHz)
            .Select(entry => entry["correction"].Items().Select(item => item.Number()).ToArray()).FirstOrDefault();
        return element with
        {
            LoHz = lo,
            HasExternalMixer = true,
            FullOutput = FoundElement.VoltsOf(ports[0].Optional("output_mode")?.Text()),
            Correction = correction,
            Offsets = Array.ConvertAll(ports, port => port.Optional("offset")?.Number() ?? 0),
            Obstacle = RateObstacle(ports[0]),
        };
    }

    private static string? RateObstacle(JsonField port) => FoundElement.RateObstacle(port.Optional("sampling_rate")?.Number());

    private FoundElement OnOctave(FoundElement element, JsonField port) => port.Items() is [var octave, var output]
        ? element with { LoHz = config["octaves"][Key(octave)]["RF_outputs"][Key(output)]["LO_frequency"].Number() }
        : throw port.Error("this is not an Octave and a port", "Save the configuration again.");

    /// <summary>A microwave module's samples are fractions of its full power, not volts.</summary>
    private FoundElement OnMicrowaveModule(FoundElement element, JsonField input)
    {
        var port = Port(input["port"]);
        var lo = port.Optional("upconverters") is { } several
            ? several[input.Optional("upconverter") is { } chosen ? Key(chosen) : "1"]["frequency"]
            : port["upconverter_frequency"];
        return element with { LoHz = lo.Number(), FullOutput = 1, Obstacle = RateObstacle(port) };
    }

    private JsonField Port(JsonField address) => address.Items() switch
    {
        [var controller, var port] => config["controllers"][Key(controller)]["analog_outputs"][Key(port)],
        [var controller, var module, var port] =>
            config["controllers"][Key(controller)]["fems"][Key(module)]["analog_outputs"][Key(port)],
        _ => throw address.Error("this is not the address of a port", "Save the configuration again."),
    };

    private double Area(JsonField pulse, string part)
    {
        var waveform = config["waveforms"][pulse["waveforms"][part].Text()];
        return waveform.Optional("samples")?.Items().Sum(sample => sample.Number())
            ?? (waveform["sample"].Number() * pulse["length"].Number());
    }

    private static FoundReadout? ReadoutOf(JsonField element, Dictionary<string, JsonField> pulses)
    {
        var measuring = pulses.Where(pulse => pulse.Value.Optional("integration_weights")?.Entries().Any() == true).ToList();
        if (measuring.Count == 0 || element.Optional("time_of_flight") is not { } flight)
        {
            return null;
        }

        // An Octave and a microwave module give an element both outputs without naming them.
        var (operation, chosen) = measuring.MinBy(pulse => pulse.Key != "readout");
        string[] named = [.. (element.Optional("outputs")?.Entries() ?? []).Select(output => output.Key).Take(2)];
        string[] outputs = named.Length > 0 ? named : ["out1", "out2"];
        string[] labels = [.. chosen["integration_weights"].Entries().Select(weights => weights.Key)];
        string[] picked = Array.Find(WeightNames, pair => pair.Take(outputs.Length).All(labels.Contains)) ?? labels;
        return new FoundReadout(operation, chosen["length"].Positive(), flight.Number(), [.. outputs.Zip(picked)]);
    }
}
