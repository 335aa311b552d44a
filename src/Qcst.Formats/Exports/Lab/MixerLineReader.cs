using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>What the lines of instruments have in common: numbered ports, a mixer, and a 4 ns clock.</summary>
internal abstract class MixerLineReader(Target target, StackLimits limits) : LineReader(target)
{
    /// <summary>A converter's top code is one step short of its full output.</summary>
    protected const double HighestScale = 0.9999;

    private const double PlaceholderOffsetHz = 50e6;
    private const int LongestReadoutNs = 65_532;

    private static readonly Dictionary<string, int> Mixers = new() { ["positive"] = 1, ["negative"] = -1 };

    protected override double PlaceholderScale => 0.9;

    /// <summary>The first two ports of a unit, with no correction.</summary>
    protected abstract Wiring Neutral { get; }

    /// <summary>How many units a made-up readout returns to.</summary>
    protected virtual int PlaceholderReceivers => 1;

    protected static ImmutableArray<double> Numbers(JsonField? field, ImmutableArray<double> usual, double most) => field switch
    {
        null => usual,
        { } list when list.Items().Count == usual.Length => [.. list.Items().Select(item => item.Number(-most, most))],
        { } list => throw list.Error($"there are {list.Items().Count} numbers", $"Give {usual.Length}."),
    };

    protected static ImmutableArray<int> Ports(JsonField field, int lowest, int highest, bool mayBeOne)
    {
        ImmutableArray<int> ports = [.. field.Items().Select(port => port.Integer(lowest, highest))];
        return (ports.Length == 2 && ports[0] != ports[1]) || (ports.Length == 1 && mayBeOne)
            ? ports
            : throw field.Error(
                "these are not the ports of one line", $"Give two different ports, I then Q{(mayBeOne ? ", or one port" : "")}.");
    }

    protected static LabReadout Window(JsonField field, int leastFlightNs, params ImmutableArray<Receiver> receivers) => new(
        LabReader.WholeCycles(field["pulse_ns"], 16, LongestReadoutNs),
        LabReader.WholeCycles(field["time_of_flight_ns"], leastFlightNs, LongestReadoutNs),
        receivers);

    /// <summary>The line on this wiring, with the field's local oscillator and handedness.</summary>
    protected static LabLine Mixed(LabLine line, JsonField field, Wiring wiring, double mostOscillatorHz)
    {
        double lo = Math.Round(field["lo_hz"].Number(0, HighestHz));
        return Math.Abs(line.CarrierHz - lo) <= mostOscillatorHz
            ? line with { Wiring = wiring with { LoHz = lo }, Sign = field["mixer"].Choice(Mixers) }
            : throw field["lo_hz"].Error(
                FormattableString.Invariant(
                    $"{line.CarrierHz} Hz is beyond the intermediate frequency limit, {mostOscillatorHz / 1e6} MHz"),
                "Move the local oscillator nearer to it.");
    }

    protected override Wiring PlaceholderWiring(string unit, double carrierHz) =>
        Neutral with { Unit = unit, LoHz = carrierHz == 0 ? 0 : Math.Round(carrierHz) - PlaceholderOffsetHz };

    protected override LabReadout PlaceholderReadout(LabLine line, long room)
    {
        const int FlightNs = 24, LongestPulseNs = 4000;
        long pulse = Math.Clamp((room - FlightNs) / limits.Grid * limits.Grid, limits.MinPulse, LongestPulseNs);
        var units = Enumerable.Range(1, PlaceholderReceivers).Select(k => line.Wiring.Unit + (k == 1 ? "" : $"_{k}"));
        return new LabReadout(pulse, FlightNs, [.. units.Select(unit => new Receiver(unit, Neutral.Outputs, 0, 0))]);
    }
}
