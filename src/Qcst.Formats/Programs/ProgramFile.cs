using System.Text.Json;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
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
        "levels",
        "multiples",
        "weak_axis",
        "centre",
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
        "prepare",
        "prepare_layers",
        "synthesis",
        "herald",
        "scan",
        "points",
        "emit",
    ];

    /// <summary>Reads the program at a path.</summary>
    /// <exception cref="QcstException">The file is not a valid program.</exception>
    public static QcstProgram Load(string path) => Read(JsonFile.Read(path));

    /// <summary>The text of a program file.</summary>
    public static string Write(QcstProgram program)
    {
        ArgumentNullException.ThrowIfNull(program);
        var (takes, tested) = (program.Definition.Keys, program.Definition.UnderTest);
        var json = JsonFile.Header(Format);
        json["protocol"] = NameOf(program.Protocol);
        json["input"] = program.Input is { } input ? StateFile.ToJson(input) : null;
        json["max_fock"] = program.MaxFock;
        json["angle"] = takes.Contains("angle") ? program.Angle : null;
        json["squeezing"] = takes.Contains("squeezing") ? program.Squeezing : null;
        if (program.Calibration is { } calibration && tested is not null)
        {
            json["gate"] = WriteGate(tested, calibration.Actual);
            json["expected"] = takes.Contains("expected") ? WriteGate(tested, calibration.Expected) : null;
            json["deviation"] = takes.Contains("deviation") ? calibration.Deviation : null;
            json["slot_ns"] = calibration.SlotNs;
        }

        json["construction"] = program.Construction is { } construction ? NameOf(construction) : null;
        json["bits"] = program.Bits;
        json["spacing"] = program.Spacing;
        json["window"] = program.Window?.Name();
        json["dither"] = program.Dither;
        json["levels"] = program.Levels;
        json["multiples"] = SizeKeys.WriteMultiples(program.Multiples);
        json["weak_axis"] = SizeKeys.WriteWeakAxis(program.WeakAxis);
        json["centre"] = ScanKeys.WritePoints(program.Centre);
        json["tolerance"] = program.Tolerance;
        json["pulse_tolerance"] = program.PulseTolerance;
        json["optimise"] = program.Optimise;
        json["optimisation_budget"] = program.OptimisationBudget;
        json["prepare"] = program.Prepare ? true : null;
        json["prepare_layers"] = program.PrepareLayers;
        json["synthesis"] = program.Synthesis is { } method ? NameOf(method) : null;
        json["herald"] = program.Herald ? true : null;
        json["scan"] = ScanKeys.WriteScan(program.Scan);
        json["points"] = ScanKeys.WritePoints(program.Points);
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
            Levels = Whole(root.Optional("levels")),
            Multiples = SizeKeys.ReadMultiples(root.Optional("multiples")),
            WeakAxis = SizeKeys.ReadWeakAxis(root.Optional("weak_axis")),
            Centre = ScanKeys.ReadPoints(root.Optional("centre")),
            Tolerance = root.Optional("tolerance")?.Number() ?? program.Tolerance,
            PulseTolerance = root.Optional("pulse_tolerance")?.Number() ?? program.PulseTolerance,
            Optimise = root.Optional("optimise")?.Boolean() ?? true,
            OptimisationBudget = root.Optional("optimisation_budget")?.Number(),
            Squeezing = root.Optional("squeezing")?.Number() ?? 0,
            Angle = root.Optional("angle")?.Number() ?? 0,
            Calibration = ReadCalibration(root, program.Definition),
            Circuit = root.Optional("circuit") is { } lines ? CircuitTextReader.Read(lines) : null,
            Prepare = root.Optional("prepare")?.Boolean() ?? false,
            PrepareLayers = Whole(root.Optional("prepare_layers")),
            Synthesis = root.Optional("synthesis") is { } method ? Choose<SynthesisMethod>(method) : null,
            Herald = root.Optional("herald")?.Boolean() ?? false,
            Scan = ScanKeys.ReadScan(root.Optional("scan")),
            Points = ScanKeys.ReadPoints(root.Optional("points")),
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

    private static Calibration? ReadCalibration(JsonField root, ProtocolDefinition protocol)
    {
        string[] calibrationKeys = ["gate", "expected", "slot_ns", "deviation"];
        if (calibrationKeys.Except(protocol.Keys).FirstOrDefault(key => root.Optional(key) is not null) is { } stray)
        {
            throw root[stray].Error($"the protocol '{NameOf(protocol.Protocol)}' has no use for '{stray}'", "Remove it.");
        }

        if (root.Optional("gate") is not { } gate || protocol.UnderTest is not { } tested)
        {
            return null;
        }

        var calibration = new Calibration(ReadGate(tested, gate), ReadGate(tested, root.Optional("expected") ?? gate));
        return calibration with
        {
            SlotNs = root.Optional("slot_ns")?.Number() ?? calibration.SlotNs,
            Deviation = root.Optional("deviation")?.Number() ?? calibration.Deviation,
        };
    }

    private static ImmutableArray<double> ReadGate(TestedGate tested, JsonField gate)
    {
        var first = gate.Only(tested.Keys)[tested.Keys[0]];
        if (tested.IsComplex)
        {
            var alpha = StateFile.Amplitude(first);
            return [alpha.Real, alpha.Imaginary];
        }

        var others = tested.Keys.Skip(1).Select(key => gate.Optional(key)?.Number() ?? 0);
        return [first.Number(-tested.Limit, tested.Limit), .. others];
    }

    private static JObject WriteGate(TestedGate tested, ImmutableArray<double> arguments) => tested.IsComplex
        ? new JObject { [tested.Keys[0]] = new JArray(arguments) }
        : new JObject(tested.Keys.Zip(arguments, (key, value) => new JProperty(key, value)));
}
