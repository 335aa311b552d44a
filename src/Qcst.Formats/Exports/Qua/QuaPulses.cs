using Newtonsoft.Json.Linq;

namespace Qcst.Formats;

/// <summary>
/// The operations of every element. amp() can open a gap in the timing, so each gain of a shape is an operation of its own.
/// </summary>
internal sealed class QuaPulses(ExportPlan plan)
{
    private const double SameGain = StackLimits.DacStep / 8;

    private readonly Dictionary<string, List<Operation>> operations =
        plan.Lines.ToDictionary(line => line.Id, _ => new List<Operation>());

    /// <summary>Whether the pulses are to be added to a configuration of the lab's.</summary>
    public bool JoinsConfiguration { get; } = plan.Lab.Lines.Any(line => line.Element is not null);

    private string Prefix => JoinsConfiguration ? "qcst_" : "";

    public static string ElementOf(LabLine line) => line.Element?.Name ?? line.Id;

    public static double FullOutput(LabLine line) => line.Element?.FullOutput ?? QuaStack.FullOutputVolts;

    public static JObject Child(JObject parent, string key) => (JObject)(parent[key] ??= new JObject());

    /// <summary>The operation that plays a tone after some zeros, which stand for a wait that is too short to play.</summary>
    public string NameOf(LabLine line, ToneStep tone, long zeros)
    {
        var known = operations[line.Id];
        int index = known.FindIndex(
            other => other.Shape == tone.Shape && other.Zeros == zeros && Math.Abs(other.Gain - tone.Gain) <= SameGain);
        if (index < 0)
        {
            index = known.Count;
            known.Add(new Operation(tone.Shape, tone.Gain, zeros));
        }

        return $"{Prefix}pulse{index}";
    }

    /// <summary>Adds the operations that have been named to a configuration, or to an empty object.</summary>
    public JObject AddTo(JObject config)
    {
        foreach (var line in plan.Lines.Where(line => line.Readout is null))
        {
            var shapes = plan.Library(line).Shapes;
            long stored = 0;
            foreach (var (index, operation) in operations[line.Id].Index())
            {
                Complex[] samples = [.. new Complex[operation.Zeros], .. shapes[operation.Shape].Select(w => operation.Gain * w)];
                Add(config, line, $"{Prefix}pulse{index}", "control", samples);
                stored += samples.Length * Parts(line, samples).Count(part => !IsConstant(part));
            }

            plan.CheckMemory(line, stored);
        }

        return config;
    }

    public JObject Add(JObject config, LabLine line, string operation, string kind, Complex[] samples)
    {
        string name = $"{Prefix}{line.Id}_{operation[Prefix.Length..]}";
        Child(Child(Child(config, "elements"), ElementOf(line)), "operations")[operation] = name;
        var pulse = Child(Child(config, "pulses"), name);
        pulse["operation"] = kind;
        pulse["length"] = samples.Length;
        pulse["waveforms"] = new JObject { ["I"] = $"{name}_i", ["Q"] = $"{name}_q" };
        foreach (var (suffix, part) in "iq".Zip(Parts(line, samples)))
        {
            Child(config, "waveforms")[$"{name}_{suffix}"] = IsConstant(part)
                ? new JObject { ["type"] = "constant", ["sample"] = part[0] }
                : new JObject { ["type"] = "arbitrary", ["max_allowed_error"] = 1e-5, ["samples"] = new JArray(part) };
        }

        return pulse;
    }

    /// <summary>A constant waveform takes no memory.</summary>
    private static bool IsConstant(double[] part) => !part.AsSpan().ContainsAnyExcept(part[0]);

    private static double[][] Parts(LabLine line, Complex[] samples) =>
    [
        Array.ConvertAll(samples, sample => ExportText.Sample(FullOutput(line) * sample.Real)),
        Array.ConvertAll(samples, sample => ExportText.Sample(FullOutput(line) * sample.Imaginary)),
    ];

    private sealed record Operation(int Shape, double Gain, long Zeros);
}
