using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>OpenQASM 3 with the OpenPulse grammar. It is an interchange format, so it has no limits of its own.</summary>
internal sealed class OpenPulseStack : ControlStack
{
    public override StackLimits Limits { get; } =
        new("openpulse", "OpenPulse", Grid: 1, MinPulse: 0, MinWait: 0, MostOscillatorHz: null);

    public override string HooksPath => OpenPulseHooks.Path;

    public override StackLimits ReadLimits(JsonField section) => Limits.With(section, mostLookupBits: 20, "lookup_ns");

    public override LineReader LineReader(Target target, StackLimits limits) => new Lines(target);

    /// <summary>No runner restores the names, so the results keep those of the program.</summary>
    public override Dictionary<string, string> SavedNames(IEnumerable<string> bits) => ExportText.BitIds(bits);

    public override Dictionary<string, string> Write(ExportPlan plan) => OpenPulseWriter.Write(plan);

    public override IStackMachine Interpret(Bench bench) => new OpenPulseMachine(bench);

    /// <summary>A line is a port, and its frame is given at the carrier.</summary>
    private sealed class Lines(Target target) : LineReader(target)
    {
        protected override double PlaceholderScale => 1;

        protected override LabLine ReadDrive(LabLine line, JsonField field) => OnPort(line, field.Only("port", "scale"), "scale");

        protected override LabLine ReadReadout(LabLine line, JsonField field)
        {
            field.Only([.. ReadoutKeys, "port", "capture_port", "rotation_deg", "amplitude"]);
            var receiver =
                new Receiver(Identifier(field["capture_port"]), [], Rotation(field), field["threshold"].Number(-1e7, 1e7));
            long pulse = Timing.Samples(field["pulse_ns"].Number(16, 1e9));
            long flight = Timing.Samples(field["time_of_flight_ns"].Number(0, 1e9));
            return OnPort(Tuned(line, field), field, "amplitude") with { Readout = new LabReadout(pulse, flight, [receiver]) };
        }

        protected override Wiring PlaceholderWiring(string unit, double carrierHz) => new(unit, [], 0, [], []);

        protected override LabReadout PlaceholderReadout(LabLine line, long room) =>
            new(Math.Max(1, room), 0, [new Receiver(line.Wiring.Unit, [], 0, 0)]);

        private static LabLine OnPort(LabLine line, JsonField field, string scaleKey) =>
            line with { Wiring = line.Wiring with { Unit = Identifier(field["port"]) }, Scale = field[scaleKey].Positive(1) };
    }
}
