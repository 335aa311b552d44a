using System.Text.Json;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>Reads and writes program files.</summary>
public static class ProgramFile
{
    internal const string Format = "qcst-program";

    internal static readonly string[] Keys =
    [
        "description",
        "protocol",
        "input",
        "max_fock",
        "bits",
        "spacing",
        "window",
        "dither",
        "construction",
        "weak_axis",
        "tolerance",
        "pulse_tolerance",
        "optimise",
        "optimisation_budget",
        "squeezing",
        "angle",
        "gate",
        "expected",
        "slot_ns",
        "deviation",
        "circuit",
        "emit",
    ];

    /// <summary>Reads the program at a path.</summary>
    /// <exception cref="QcstException">The file is not a valid program.</exception>
    public static QcstProgram Load(string path) => Read(JsonFile.Read(path));

    /// <summary>The text of a program file.</summary>
    public static string Write(QcstProgram program)
    {
        ArgumentNullException.ThrowIfNull(program);
        var json = JsonFile.Header(Format);
        json["protocol"] = NameOf(program.Protocol);
        json["input"] = program.Input is { } input ? StateFile.ToJson(input) : null;
        json["max_fock"] = program.MaxFock;
        json["angle"] = program.Protocol == Protocol.Quadrature ? program.Angle : null;
        json["squeezing"] = program.IsTransfer || program.Protocol == Protocol.Husimi ? program.Squeezing : null;
        if (program.Calibration is { } calibration)
        {
            json["gate"] = WriteGate(program.Protocol, calibration.Actual);
            json["expected"] = program.SamplesHusimi ? WriteGate(program.Protocol, calibration.Expected) : null;
            json["deviation"] = program.SamplesHusimi ? null : calibration.Deviation;
            json["slot_ns"] = calibration.SlotNs;
        }

        json["construction"] = program.Construction is { } construction ? NameOf(construction) : null;
        json["bits"] = program.Bits;
        json["spacing"] = program.Spacing;
        json["window"] = program.Window?.Name();
        json["dither"] = program.Dither;
        json["weak_axis"] = program.WeakAxis is { } weak
            ? new JObject
            {
                ["measurements"] = weak.Measurements,
                ["spacing"] = weak.Spacing,
                ["dither"] = weak.Dither,
                ["lookup"] = weak.Lookup ? null : false,
            }
            : null;
        json["tolerance"] = program.Tolerance;
        json["pulse_tolerance"] = program.PulseTolerance;
        json["optimise"] = program.Optimise;
        json["optimisation_budget"] = program.OptimisationBudget;
        json["emit"] = program.Emit.IsEmpty ? null : new JArray(program.Emit);
        json["circuit"] = program.Circuit is { } circuit
            ? new JArray(circuit.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries))
            : null;
        return JsonFile.Write(json);
    }

    /// <summary>A protocol's or construction's name in files, such as "transfer-back".</summary>
    internal static string NameOf<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    internal static QcstProgram Read(JsonField root)
    {
        JsonFile.Open(root, Format, Keys);
        var program = new QcstProgram(Choose<Protocol>(root["protocol"]));
        program = program with
        {
            File = root.File,
            Input = root.Optional("input") is { } input ? StateFile.Read(input) : null,
            MaxFock = Whole(root.Optional("max_fock")),
            Bits = Whole(root.Optional("bits")),
            Spacing = root.Optional("spacing")?.Number(),
            Window = root.Optional("window") is { } window ? Choose<Window>(window) : null,
            Dither = Whole(root.Optional("dither")),
            Construction = root.Optional("construction") is { } construction ? Choose<Construction>(construction) : null,
            WeakAxis = root.Optional("weak_axis")?.Only("measurements", "spacing", "dither", "lookup") is { } weak
                ? new WeakAxis(
                    Whole(weak["measurements"])!.Value,
                    weak["spacing"].Number(),
                    Whole(weak.Optional("dither")) ?? 0,
                    weak.Optional("lookup")?.Boolean() ?? true)
                : null,
            Tolerance = root.Optional("tolerance")?.Number() ?? program.Tolerance,
            PulseTolerance = root.Optional("pulse_tolerance")?.Number() ?? program.PulseTolerance,
            Optimise = root.Optional("optimise")?.Boolean() ?? true,
            OptimisationBudget = root.Optional("optimisation_budget")?.Number(),
            Squeezing = root.Optional("squeezing")?.Number() ?? 0,
            Angle = root.Optional("angle")?.Number() ?? 0,
            Calibration = ReadCalibration(root, program.Protocol),
            Circuit = root.Optional("circuit") is { } lines ? CircuitTextReader.Read(lines) : null,
            Emit = [.. (root.Optional("emit")?.Items() ?? []).Select(stack => stack.Choice(StackNames.Words))],
        };
        return ProgramRules.Fault(program) is var (key, cause, remedy)
            ? throw (root.Optional(key) ?? root).Error(cause, remedy)
            : program;
    }

    private static T Choose<T>(JsonField field)
        where T : struct, Enum => field.Choice(Enum.GetValues<T>().ToDictionary(NameOf));

    /// <summary>Any whole number. <see cref="ProgramRules"/> knows the limits, and its message states them.</summary>
    private static int? Whole(JsonField? field) =>
        field is { } given ? (int)Math.Clamp(given.Long(long.MinValue, long.MaxValue), int.MinValue, int.MaxValue) : null;

    private static Calibration? ReadCalibration(JsonField root, Protocol protocol)
    {
        string[] unused = protocol switch
        {
            Protocol.CalibrateDisplacement => ["expected"],
            _ when Protocols.GateUnderTest(protocol) is null => ["gate", "expected", "slot_ns", "deviation"],
            _ => ["deviation"],
        };
        if (unused.FirstOrDefault(key => root.Optional(key) is not null) is { } stray)
        {
            throw root[stray].Error($"the protocol '{NameOf(protocol)}' has no use for '{stray}'", "Remove it.");
        }

        if (root.Optional("gate") is not { } gate)
        {
            return null;
        }

        var calibration = new Calibration(ReadGate(protocol, gate), ReadGate(protocol, root.Optional("expected") ?? gate));
        return calibration with
        {
            SlotNs = root.Optional("slot_ns")?.Number() ?? calibration.SlotNs,
            Deviation = root.Optional("deviation")?.Number() ?? calibration.Deviation,
        };
    }

    private static string[] GateKeys(Protocol protocol) => protocol switch
    {
        Protocol.CalibrateRotation => ["theta"],
        Protocol.CalibrateBeamSplitter => ["theta", "phi"],
        _ => ["r", "theta"],
    };

    private static ImmutableArray<double> ReadGate(Protocol protocol, JsonField gate)
    {
        if (protocol == Protocol.CalibrateDisplacement)
        {
            var alpha = StateFile.Amplitude(gate.Only("alpha")["alpha"]);
            return [alpha.Real, alpha.Imaginary];
        }

        string[] keys = GateKeys(protocol);
        double limit = protocol == Protocol.CalibrateSqueezing ? 2 : 1e6;
        return [gate.Only(keys)[keys[0]].Number(-limit, limit), .. keys.Skip(1).Select(key => gate.Optional(key)?.Number() ?? 0)];
    }

    private static JObject WriteGate(Protocol protocol, ImmutableArray<double> arguments) =>
        protocol == Protocol.CalibrateDisplacement
            ? new JObject { ["alpha"] = new JArray(arguments) }
            : new JObject(GateKeys(protocol).Zip(arguments, (key, value) => new JProperty(key, value)));
}
