using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>
/// A QUA line is an element of the lab's own configuration, or else two ports of an OPX+ with an external mixer.
/// </summary>
internal sealed class QuaLines(Target target, StackLimits limits) : MixerLineReader(target, limits)
{
    private const double MostOpxPlusHz = 350e6;
    private const double MostThreshold = 7.999;
    private const int LeastFlightNs = 24;

    private static readonly string[] MixerKeys = ["lo_hz", "mixer", "correction", "offsets_v"];

    protected override Wiring Neutral { get; } = new("", [1, 2], 0, [1, 0, 0, 1], [0, 0]);

    /// <summary>Whether a name of the lab's can stand between quotes in a program as it is.</summary>
    public static bool IsQuotable(string name) =>
        name.Length is > 0 and <= 100
            && name.All(c => char.IsAsciiLetterOrDigit(c) || "_.-+ /:".Contains(c, StringComparison.Ordinal));

    public override void RequireConsistent(LabSetup setup, JsonField? section)
    {
        var own = setup.Lines.Where(line => line.Element is not null).ToList();
        if (own.Count > 0 && setup.Lines.FirstOrDefault(line => line is { Element: null, IsPlaceholder: false }) is { } apart)
        {
            throw Field(apart).Error(
                $"this gives ports, but {Quoted.Text(own[0].Key)} names an element of your own configuration",
                "Describe every line in the same way.");
        }

        if (own.GroupBy(line => line.Element!.Name).FirstOrDefault(lines => lines.Count() > 1) is { } shared)
        {
            throw Field(shared.Last()).Error(
                $"the element {Quoted.Text(shared.Key)} also plays {Quoted.Text(shared.First().Key)}", "Give each line its own.");
        }

        JsonField Field(LabLine line) => section!.Value[line.Readout is null ? "channels" : "readouts"][line.Name];
    }

    protected override LabLine ReadDrive(LabLine line, JsonField field)
    {
        var wired = field.Optional("element") is null
            ? OnPorts(line, field.Only([.. MixerKeys, "controller", "outputs", "scale", "element"]))
            : OnElement(line, field.Only([.. MixerKeys, "element", "full_output_v", "scale"]));
        return wired with { Scale = field["scale"].Positive(HighestScale) };
    }

    protected override LabLine ReadReadout(LabLine line, JsonField field)
    {
        if (field.Optional("element") is not null)
        {
            return OwnReadout(line, field);
        }

        field.Only([.. MixerKeys, .. ReadoutKeys, "controller", "outputs", "inputs", "amplitude", "rotation_deg", "element"]);
        var receiver = new Receiver(
            Identifier(field["controller"]),
            Ports(field["inputs"], 1, 2, mayBeOne: true),
            Rotation(field),
            field["threshold"].Number(-MostThreshold, MostThreshold));
        return OnPorts(Tuned(line, field), field) with
        {
            Scale = field["amplitude"].Positive(HighestScale),
            Readout = Window(field, LeastFlightNs, receiver),
        };
    }

    private static string Name(JsonField field) => Name(field.Text(), field);

    private static string Name(string name, JsonField field) => IsQuotable(name)
        ? name
        : throw field.Error(
            $"{Quoted.Text(name)} cannot be a name in the exported code", "Use letters, digits, spaces and _ . - + / : only.");

    /// <summary>A configuration holds no threshold. Until the lab gives one, the export is written but will not run.</summary>
    private LabLine OwnReadout(LabLine line, JsonField field)
    {
        field.Only([.. ReadoutKeys, "lo_hz", "mixer", "element", "operation", "weights"]);
        line = OnElement(Tuned(line, field), field);
        ImmutableArray<(string, string)> weights =
            [.. field["weights"].Entries().Select(entry => (Name(entry.Key, entry.Value), Name(entry.Value)))];
        if (weights.Length is not (1 or 2))
        {
            throw field["weights"].Error(
                $"there are {weights.Length} outputs", "Give one or two, such as {\"out1\": \"cos\", \"out2\": \"sin\"}.");
        }

        double? threshold = field.Optional("threshold")?.Number(-MostThreshold, MostThreshold);
        return line with
        {
            IsPlaceholder = threshold is null,
            Element = line.Element! with { Operation = Name(field["operation"]), Weights = weights },
            Readout = Window(field, LeastFlightNs, new Receiver(line.Wiring.Unit, [], 0, threshold ?? 0)),
        };
    }

    private LabLine OnPorts(LabLine line, JsonField field)
    {
        var ports = Ports(field["outputs"], 1, 10, mayBeOne: false);
        return Mixed(
            line, field, Corrected(field, Identifier(field["controller"]), ports, QuaStack.FullOutputVolts), MostOpxPlusHz);
    }

    private LabLine OnElement(LabLine line, JsonField field)
    {
        const double MostVolts = 2.5;
        var element = new LabElement(
            Name(field["element"]), field.Optional("full_output_v")?.Positive(MostVolts) ?? QuaStack.FullOutputVolts);
        var wiring = Corrected(field, element.Name, [], element.FullOutput);
        return Mixed(line, field, wiring, QuaStack.MostOscillatorHz) with { Element = element };
    }

    private Wiring Corrected(JsonField field, string unit, ImmutableArray<int> outputs, double fullOutput) => new(
        unit,
        outputs,
        0,
        Numbers(field.Optional("correction"), Neutral.Correction, 1.9999),
        Numbers(field.Optional("offsets_v"), Neutral.Offsets, fullOutput - 1e-4));
}
