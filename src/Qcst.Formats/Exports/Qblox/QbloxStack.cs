using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>Q1ASM, for a Qblox Cluster.</summary>
internal sealed class QbloxStack : ControlStack
{
    public const string Hooks = "qblox/hooks.py";

    private const double MostOscillatorHz = 500e6;

    // A sequencer takes 4 ns to issue an instruction. A pulse needs up to four and a wait two, so shorter ones would starve it.
    public override StackLimits Limits { get; } = new("qblox", "Qblox", Grid: 4, MinPulse: 16, MinWait: 8, MostOscillatorHz)
    {
        FeedbackLatencyNs = 392,
        PhaseArithmeticNs = 16,
        MaxLookupBits = 2,
        WaveformSamples = 16_384,
        Instructions = 16_384,
    };

    public override string HooksPath => Hooks;

    public override StackLimits ReadLimits(JsonField section) => Limits.With(section, mostLookupBits: 8) with
    {
        PhaseArithmeticNs =
            section.Optional("phase_arithmetic_ns") is { } given
                ? LabReader.WholeCycles(given, 16, 1000)
                : Limits.PhaseArithmeticNs,
    };

    public override LineReader LineReader(Target target, StackLimits limits) => new Lines(target, limits);

    /// <summary>A table takes one conditional step for each product of its bits, and half of those hold the newest bit.</summary>
    public override (double LookupNs, double AfterNewestBitNs) Arithmetic(StackLimits limits)
    {
        int products = 1 << (limits.MaxLookupBits ?? 0);
        return ((products - 1) * limits.PhaseArithmeticNs, Math.Max(1, products / 2) * limits.PhaseArithmeticNs);
    }

    public override Dictionary<string, string> Write(ExportPlan plan) => QbloxWriter.Write(plan);

    public override IStackMachine Interpret(Bench bench) => new QbloxMachine(bench);

    /// <summary>A line is one or two outputs of the module in a slot.</summary>
    private sealed class Lines(Target target, StackLimits limits) : MixerLineReader(target, limits)
    {
        private static readonly string[] WiringKeys = ["slot", "outputs", "lo_hz", "mixer", "correction"];
        private static readonly string[] ReceiverKeys = ["slot", "inputs", "rotation_deg", "threshold"];

        protected override Wiring Neutral { get; } = new("", [0, 1], 0, [1, 0], []);

        /// <summary>Three modules have a sequencer for every trigger address.</summary>
        protected override int PlaceholderReceivers => 3;

        protected override LabLine ReadDrive(LabLine line, JsonField field) =>
            Wired(line, field.Only([.. WiringKeys, "scale"]), "scale", highestOutput: 3);

        protected override LabLine ReadReadout(LabLine line, JsonField field)
        {
            field.Only([.. WiringKeys.Union(ReceiverKeys).Union(ReadoutKeys), "amplitude", "more_modules"]);
            var more = (field.Optional("more_modules")?.Items() ?? []).Select(module => module.Only(ReceiverKeys));
            return Wired(Tuned(line, field), field, "amplitude", highestOutput: 1) with
            {
                Readout = Window(field, leastFlightNs: 8, [.. more.Prepend(field).Select(ReadReceiver)]),
            };
        }

        private static string Slot(JsonField field) => $"{field["slot"].Integer(1, 20)}";

        private static Receiver ReadReceiver(JsonField field) =>
            new(Slot(field), Ports(field["inputs"], 0, 1, mayBeOne: true), Rotation(field), field["threshold"].Number(-1e7, 1e7));

        private LabLine Wired(LabLine line, JsonField field, string scaleKey, int highestOutput)
        {
            const double MostPhaseDegrees = 45;
            var correction = Numbers(field.Optional("correction"), Neutral.Correction, MostPhaseDegrees);
            if (correction[0] is < 0.5 or > 2)
            {
                throw field["correction"].Error(
                    FormattableString.Invariant($"the gain ratio is {correction[0]}, and a module takes 0.5 to 2"),
                    "Give the ratio first, then the phase in degrees.");
            }

            var wiring = new Wiring(Slot(field), Ports(field["outputs"], 0, highestOutput, mayBeOne: true), 0, correction, []);
            return Mixed(line, field, wiring, MostOscillatorHz) with { Scale = field[scaleKey].Positive(HighestScale) };
        }
    }
}
