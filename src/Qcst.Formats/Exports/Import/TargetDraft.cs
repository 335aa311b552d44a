using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>Builds a target file from a lab's elements, and keeps apart what they tell and what had to be made up.</summary>
internal sealed class TargetDraft
{
    private const double UsualScale = 0.9;

    private readonly JArray modes = [], qubits = [], dispersive = [], channels = [];
    private readonly JObject lines = [], readouts = [];
    private readonly List<string> read = ["lab"], madeUp = [];

    public TargetDraft(ElementRoles roles)
    {
        foreach (var (index, cavity) in roles.Cavities.DefaultIfEmpty().Index())
        {
            AddCavity(roles.Cavities.Count > 1 ? $"cavity{index}" : "cavity", cavity);
        }

        roles.Qubits.ForEach(qubit => AddQubit($"q{qubits.Count}", qubit.Drive, qubit.Readout));
        MadeUp("timing.feedback_latency_ns", "A guess. `qcst timing` measures it.");
    }

    public List<ImportNote> Found { get; } = [];

    public List<ImportNote> Unknown { get; } = [];

    public JObject Json(string name, string source)
    {
        var json = JsonFile.Header("qcst-target");
        json["name"] = name;
        json["description"] = $"Imported from {source}. Replace the figures that sources calls made up.";
        json["timing"] =
            new JObject { ["sample_ns"] = 1, ["granularity"] = 4, ["min_pulse"] = 16, ["feedback_latency_ns"] = 200 };
        (json["modes"], json["qubits"], json["dispersive"], json["channels"]) = (modes, qubits, dispersive, channels);
        json["sources"] = new JArray(
            Source(read, "imported", $"Read from {source}, or worked out from it."),
            Source(madeUp, "made up", $"{source} does not give these."));
        json["lab"] = new JObject { ["qua"] = new JObject { ["channels"] = lines, ["readouts"] = readouts } };
        return json;

        static JObject Source(List<string> fields, string grade, string text) =>
            new() { ["fields"] = new JArray(fields), ["grade"] = grade, ["source"] = text };
    }

    /// <summary>The largest round scale, up to the usual one, that cannot clip after the mixer matrix and offsets.</summary>
    private static double ScaleOf(FoundElement element)
    {
        var room = (element.Correction ?? [1, 0, 0, 1]).Chunk(2).Zip(
            element.Offsets ?? [0, 0],
            (row, offset) => (1 - (Math.Abs(offset) / element.FullOutput)) / double.Hypot(row[0], row[^1]));

        // A matrix of the wrong size, even an empty one, is refused when the draft is checked.
        return Math.Min(UsualScale, Math.Floor(100 * room.DefaultIfEmpty(1).Min()) / 100);
    }

    private void MadeUp(string field, string advice)
    {
        madeUp.Add(field);
        Unknown.Add(new(field, advice));
    }

    private void Read(string field, string origin)
    {
        read.Add(field);
        Found.Add(new(field, origin));
    }

    private void AddCavity(string name, FoundElement? element)
    {
        string mode = $"modes[{modes.Count}]", coupling = $"dispersive[{dispersive.Count}]";
        string channel = $"channels[{channels.Count}]";
        var entry = new JObject
        {
            ["name"] = name,
            ["frequency_hz"] = element?.FrequencyHz ?? 5e9,
            ["kerr_hz"] = 0,
            ["max_photons"] = 400,
        };
        modes.Add(entry);
        dispersive.Add(new JObject { ["qubit"] = "q0", ["mode"] = name, ["chi_hz"] = -50_000, ["chi_prime_hz"] = 0 });
        channels.Add(new JObject
        {
            ["name"] = $"{name}.drive",
            ["kind"] = "mode",
            ["mode"] = name,
            ["full_scale_hz"] = 400_000_000,
            ["pulse_ns"] = 44,
        });
        if (element is null)
        {
            MadeUp($"{mode}.frequency_hz", "No element was told to be a cavity's drive. Name one with --cavity.");
        }
        else
        {
            Read($"{mode}.frequency_hz", $"the element {Quoted.Text(element.Name)}");
            AddLine($"{name}.drive", element);
        }

        MadeUp($"{coupling}.chi_hz", "Give the qubit's shift for each photon, with its sign, to about 5%.");
        MadeUp($"{channel}.full_scale_hz", "Give |α| / (2π t) for a square pulse of t seconds at the line's scale, to about 5%.");
        MadeUp($"{mode}.max_photons", "Give the most photons that the cavity takes without exciting the qubit.");
        MadeUp($"{channel}.pulse_ns", "Give the length of your shortest displacement.");
        MadeUp($"{mode}.kerr_hz", "`qcst characterise` measures it, from a rough value.");
        MadeUp($"{coupling}.chi_prime_hz", "`qcst characterise` measures it, from a rough value.");
        AddCoherence(mode, entry, element);
    }

    private void AddQubit(string name, FoundElement drive, FoundElement? readout)
    {
        string qubit = $"qubits[{qubits.Count}]", channel = $"channels[{channels.Count}]";
        string origin = $"the element {Quoted.Text(drive.Name)}";
        var entry = new JObject
        {
            ["name"] = name,
            ["frequency_hz"] = drive.FrequencyHz,
            ["anharmonicity_hz"] = drive.AnharmonicityHz ?? -200e6,
            ["readout"] = ReadoutOf(name, $"{qubit}.readout", readout),
        };
        qubits.Add(entry);
        Read($"{qubit}.frequency_hz", origin);
        if (drive.AnharmonicityHz is null)
        {
            MadeUp($"{qubit}.anharmonicity_hz", "Give f₁₂ − f₀₁, which is negative.");
        }
        else
        {
            Read($"{qubit}.anharmonicity_hz", "the state, with the sign made negative");
        }

        // A drive of ε hertz turns the qubit by 2π ∫ε dt, so a π pulse has ∫ε dt = 1/2.
        var flip = drive.Flip is { Area: > 0 } ? drive.Flip : null;
        double fullScale = flip is { } known ? Math.Round(0.5e9 * ScaleOf(drive) * drive.FullOutput / known.Area) : 80e6;
        channels.Add(new JObject
        {
            ["name"] = $"{name}.drive",
            ["kind"] = "qubit",
            ["qubit"] = name,
            ["full_scale_hz"] = fullScale,
            ["pulse_ns"] = flip?.Ns ?? 24,
        });
        foreach (string key in new[] { "full_scale_hz", "pulse_ns" })
        {
            if (flip is { Operation: var operation })
            {
                Read($"{channel}.{key}", $"the operation {Quoted.Text(operation)}, taken to be a calibrated π pulse");
            }
            else
            {
                MadeUp($"{channel}.{key}", "No π pulse was found. Give the Rabi frequency at the line's scale, and a length.");
            }
        }

        AddLine($"{name}.drive", drive);
        AddCoherence(qubit, entry, drive);
        if (qubits.Count > 1)
        {
            Unknown.Add(new("dispersive", $"Add the couplings of {Quoted.Text(name)}."));
        }
    }

    private void AddCoherence(string path, JObject entry, FoundElement? element)
    {
        double? t1 = element?.T1Us, t2 = element?.T2Us > 2 * t1 ? null : element?.T2Us;
        foreach (var (key, time) in new[] { ("t1_us", t1), ("t2_us", t2) })
        {
            entry[key] = time;
            if (time is null)
            {
                Unknown.Add(new($"{path}.{key}", "Left out. Give a rough value, which `qcst characterise` refines."));
            }
            else
            {
                Read($"{path}.{key}", "the state");
            }
        }
    }

    private void AddLine(string channel, FoundElement element)
    {
        var line = OnElement($"lab.qua.channels.{channel}", element);
        line["scale"] = ScaleOf(element);
        line["full_output_v"] = element.FullOutput == QuaStack.FullOutputVolts ? null : element.FullOutput;
        line["correction"] = element.Correction is { } matrix ? new JArray(matrix) : null;
        line["offsets_v"] = element.Offsets is { } offsets ? new JArray(offsets) : null;
        lines[channel] = line;
    }

    private JObject OnElement(string path, FoundElement element)
    {
        if (element is { HasExternalMixer: true, Readout: null })
        {
            Unknown.Add(new($"{path}.mixer", "Taken to be positive. If the tone is at LO − IF, change it and the frequency."));
        }

        return new JObject { ["element"] = element.Name, ["lo_hz"] = element.LoHz, ["mixer"] = "positive" };
    }

    private JObject ReadoutOf(string qubit, string path, FoundElement? element)
    {
        if (element?.Readout is not { } readout)
        {
            MadeUp(path, "No element with a measurement operation was found. Name one with --readout.");
            return new JObject { ["duration_ns"] = 1000 };
        }

        string key = $"lab.qua.readouts.{qubit}";
        var line = OnElement(key, element);
        readouts[qubit] = line;
        (line["frequency_hz"], line["operation"], line["threshold"]) =
            (element.FrequencyHz, readout.Operation, readout.Threshold);
        (line["pulse_ns"], line["time_of_flight_ns"]) = (readout.PulseNs, readout.FlightNs);
        line["weights"] = new JObject(readout.Weights.Select(weights => new JProperty(weights.Output, weights.Label)));
        Read(path, $"the operation {Quoted.Text(readout.Operation)} of the element {Quoted.Text(element.Name)}");
        (bool IsDue, ImportNote Note)[] doubts =
        [
            (readout.Threshold is null,
                new($"{key}.threshold", "Left out, so no export will run. A value above it must mean excited.")),
            (!readout.WeightsAreCertain,
                new($"{key}.weights", "Picked by their names. They must give the value that you threshold.")),
            (readout.DepletionNs is null, new($"{path}.duration_ns", "Lengthen it if the resonator is not empty by then.")),
        ];
        Unknown.AddRange(doubts.Where(doubt => doubt.IsDue).Select(doubt => doubt.Note));
        return new JObject
        {
            ["duration_ns"] = readout.PulseNs + Math.Max(readout.FlightNs, readout.DepletionNs ?? 0),
            ["error_0"] = readout.Errors?.FromGround,
            ["error_1"] = readout.Errors?.FromExcited,
        };
    }
}
