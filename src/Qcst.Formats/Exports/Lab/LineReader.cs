using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>
/// Reads the wiring and calibration of one stack's lines. A line is given in full, or is a placeholder in full.
/// </summary>
internal abstract class LineReader(Target target)
{
    protected const double HighestHz = 1e12;

    private const double PlaceholderReadoutHz = 7e9;
    private const double PlaceholderReadoutScale = 0.1;

    /// <summary>The keys that every readout has.</summary>
    protected static ImmutableArray<string> ReadoutKeys { get; } = ["frequency_hz", "pulse_ns", "time_of_flight_ns", "threshold"];

    protected Timing Timing => target.Timing;

    protected abstract double PlaceholderScale { get; }

    public LabLine Drive(Channel channel, int index, JsonField? field)
    {
        double carrier = channel.Kind switch
        {
            ChannelKind.Qubit => target.Qubits[target.QubitIndex(channel.Qubits[0])].FrequencyHz,
            ChannelKind.ControlledPhase => 0,
            _ => target.Modes[target.ModeIndex(channel.Mode!)].FrequencyHz,
        };
        var line = Unwired(ExportText.LineId("line", index, channel.Name), channel.Name, carrier, PlaceholderScale);
        return field is { } given ? ReadDrive(line, given) : line with { IsPlaceholder = true };
    }

    public LabLine Readout(TargetQubit qubit, int index, JsonField? field)
    {
        var line =
            Unwired(ExportText.LineId("readout", index, qubit.Name), qubit.Name, PlaceholderReadoutHz, PlaceholderReadoutScale);
        if (field is not { } given)
        {
            long room = Timing.Samples(qubit.Readout!.DurationNs);
            return line with { IsPlaceholder = true, Readout = PlaceholderReadout(line, room) };
        }

        line = ReadReadout(line, given);
        return given["pulse_ns"].Number() <= qubit.Readout!.DurationNs
            ? line
            : throw given["pulse_ns"].Error(
                "the pulse outlasts the qubit's readout.duration_ns", "Shorten one or lengthen the other.");
    }

    /// <summary>Refuses lines that are each valid, but cannot be used together.</summary>
    public virtual void RequireConsistent(LabSetup setup, JsonField? section)
    {
    }

    protected static string Identifier(JsonField field) => ExportText.IsPlain(field.Text())
        ? field.Text()
        : throw field.Error(
            $"{Quoted.Text(field.Text())} cannot be a name in the exported code",
            "Use letters, digits and _, and no reserved word.");

    protected static LabLine Tuned(LabLine readout, JsonField field) =>
        readout with { CarrierHz = Math.Round(field["frequency_hz"].Number(0, HighestHz)) };

    protected static double Rotation(JsonField field) => (field["rotation_deg"].Number(-360, 360) + 360) % 360;

    /// <summary>The line with its made-up wiring replaced by what the field says.</summary>
    protected abstract LabLine ReadDrive(LabLine line, JsonField field);

    protected abstract LabLine ReadReadout(LabLine line, JsonField field);

    protected abstract Wiring PlaceholderWiring(string unit, double carrierHz);

    /// <summary>A readout that fits in this many samples.</summary>
    protected abstract LabReadout PlaceholderReadout(LabLine line, long room);

    private LabLine Unwired(string id, string name, double carrier, double scale) =>
        new(id, name, carrier, PlaceholderWiring($"placeholder_{id}", carrier), 1, scale);
}
