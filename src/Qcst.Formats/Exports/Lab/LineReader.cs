using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>
/// Reads the wiring and calibration of one stack's lines. A line is given in full, or is a placeholder in full.
/// </summary>
internal sealed class LineReader(Target target, ControlStack stack, StackLimits limits)
{
    private const double PlaceholderOffsetHz = 50e6;
    private const double PlaceholderReadoutHz = 7e9;
    private const double HighestHz = 1e12;

    /// <summary>A converter's top code is one step short of its full output.</summary>
    private const double HighestScale = 0.9999;

    private static readonly Dictionary<string, int> Mixers = new() { ["positive"] = 1, ["negative"] = -1 };

    private string UnitKey => stack switch { ControlStack.Qua => "controller", ControlStack.Qblox => "slot", _ => "port" };

    private ImmutableArray<double> NoCorrection =>
        stack switch { ControlStack.Qua => [1, 0, 0, 1], ControlStack.Qblox => [1, 0], _ => [] };

    private ImmutableArray<double> NoOffsets => stack == ControlStack.Qua ? [0, 0] : [];

    private ImmutableArray<int> FirstPorts => stack switch { ControlStack.Qua => [1, 2], ControlStack.Qblox => [0, 1], _ => [] };

    private string[] WiringKeys => stack switch
    {
        ControlStack.Qua => [UnitKey, "outputs", "lo_hz", "mixer", "correction", "offsets_v"],
        ControlStack.Qblox => [UnitKey, "outputs", "lo_hz", "mixer", "correction"],
        _ => [UnitKey],
    };

    private string[] ReceiverKeys => [limits.IsInstrument ? "inputs" : "capture_port", "rotation_deg", "threshold"];

    public LabLine Drive(Channel channel, int index, JsonField? field)
    {
        double carrier = channel.Kind switch
        {
            ChannelKind.Qubit => target.Qubits[target.QubitIndex(channel.Qubits[0])].FrequencyHz,
            ChannelKind.ControlledPhase => 0,
            _ => target.Modes[target.ModeIndex(channel.Mode!)].FrequencyHz,
        };
        string id = ExportText.LineId("line", index, channel.Name);
        return field?.Only([.. WiringKeys, "scale"]) is { } given
            ? Line(id, channel.Name, carrier, given, "scale")
            : Placeholder(id, channel.Name, carrier, limits.IsInstrument ? 0.9 : 1);
    }

    public LabLine Readout(TargetQubit qubit, int index, JsonField? field)
    {
        string id = ExportText.LineId("readout", index, qubit.Name);
        if (field is not { } given)
        {
            return PlaceholderReadout(id, qubit);
        }

        string[] keys = [.. WiringKeys, .. ReceiverKeys, "frequency_hz", "amplitude", "pulse_ns", "time_of_flight_ns"];
        given.Only(stack == ControlStack.Qblox ? [.. keys, "more_modules"] : keys);
        if (given["pulse_ns"].Number() > qubit.Readout!.DurationNs)
        {
            throw given["pulse_ns"].Error(
                "the pulse outlasts the qubit's readout.duration_ns", "Shorten one or lengthen the other.");
        }

        var line = Line(id, qubit.Name, Math.Round(given["frequency_hz"].Number(0, HighestHz)), given, "amplitude");
        var more = (given.Optional("more_modules")?.Items() ?? []).Select(module => module.Only([UnitKey, .. ReceiverKeys]));
        long flight = Length(
            given["time_of_flight_ns"],
            stack switch
            {
                ControlStack.Qua => 24,
                ControlStack.Qblox => 8,
                _ => 0,
            });
        return line with
        {
            Readout = new LabReadout(Length(given["pulse_ns"], 16), flight, [.. more.Prepend(given).Select(ReadReceiver)]),
        };
    }

    private static ImmutableArray<double> Numbers(JsonField? field, ImmutableArray<double> otherwise, double most) => field switch
    {
        null => otherwise,
        { } list when list.Items().Count == otherwise.Length => [.. list.Items().Select(item => item.Number(-most, most))],
        { } list => throw list.Error($"there are {list.Items().Count} numbers", $"Give {otherwise.Length}."),
    };

    private static string Identifier(JsonField field) => ExportText.IsPlain(field.Text())
        ? field.Text()
        : throw field.Error(
            $"{Quoted.Text(field.Text())} cannot be a name in the exported code",
            "Use letters, digits and _, and no reserved word.");

    private LabLine Line(string id, string name, double carrier, JsonField field, string scaleKey)
    {
        if (limits.MostOscillatorHz is not { } most)
        {
            return new LabLine(id, name, carrier, new Wiring(Unit(field), [], 0, [], []), 1, field[scaleKey].Positive(1));
        }

        var wiring = new Wiring(
            Unit(field),
            Ports(field["outputs"], highest: stack == ControlStack.Qua ? 10 : 3),
            Math.Round(field["lo_hz"].Number(0, HighestHz)),
            Numbers(field.Optional("correction"), NoCorrection, stack == ControlStack.Qua ? 1.9999 : 45),
            Numbers(field.Optional("offsets_v"), NoOffsets, 0.4999));
        return Math.Abs(carrier - wiring.LoHz) <= most
            ? new LabLine(id, name, carrier, wiring, field["mixer"].Choice(Mixers), field[scaleKey].Positive(HighestScale))
            : throw field["lo_hz"].Error(
                FormattableString.Invariant($"{carrier} Hz is beyond the intermediate frequency limit, {most / 1e6} MHz"),
                "Move the local oscillator nearer to it.");
    }

    private Receiver ReadReceiver(JsonField field) => new(
        limits.IsInstrument ? Unit(field) : Identifier(field["capture_port"]),
        limits.IsInstrument ? Ports(field["inputs"], highest: FirstPorts[1]) : [],
        (field["rotation_deg"].Number(-360, 360) + 360) % 360,
        stack == ControlStack.Qua ? field["threshold"].Number(-7.999, 7.999) : field["threshold"].Number(-1e7, 1e7));

    private string Unit(JsonField field) =>
        stack == ControlStack.Qblox ? $"{field[UnitKey].Integer(1, 20)}" : Identifier(field[UnitKey]);

    private ImmutableArray<int> Ports(JsonField field, int highest)
    {
        ImmutableArray<int> ports = [.. field.Items().Select(port => port.Integer(FirstPorts[0], highest))];
        return (ports.Length == 2 && ports[0] != ports[1]) || (ports.Length == 1 && stack == ControlStack.Qblox)
            ? ports
            : throw field.Error(
                "these are not the ports of one line", "Give two different ports, I then Q, or one port of a Qblox module.");
    }

    private long Length(JsonField field, int leastNs) => limits.IsInstrument
        ? LabReader.WholeCycles(field, leastNs, 65_532)
        : target.Timing.Samples(field.Number(leastNs, 1e9));

    private LabLine Placeholder(string id, string name, double carrier, double scale)
    {
        double lo = limits.IsInstrument && carrier != 0 ? Math.Round(carrier) - PlaceholderOffsetHz : 0;
        return new LabLine(id, name, carrier, new Wiring($"placeholder_{id}", FirstPorts, lo, NoCorrection, NoOffsets), 1, scale)
        {
            IsPlaceholder = true,
        };
    }

    private LabLine PlaceholderReadout(string id, TargetQubit qubit)
    {
        var line = Placeholder(id, qubit.Name, PlaceholderReadoutHz, 0.1);
        long flight = limits.IsInstrument ? 24 : 0, most = limits.IsInstrument ? 4000 : long.MaxValue;
        long room = target.Timing.Samples(qubit.Readout!.DurationNs) - flight;
        long pulse = Math.Clamp(room / limits.Grid * limits.Grid, Math.Max(1, limits.MinPulse), most);

        // Three Qblox modules have a sequencer for every trigger address.
        string[] suffixes = stack == ControlStack.Qblox ? ["", "_2", "_3"] : [""];
        return line with
        {
            Readout = new LabReadout(
                pulse, flight, [.. suffixes.Select(suffix => new Receiver(line.Wiring.Unit + suffix, FirstPorts, 0, 0))]),
        };
    }
}
