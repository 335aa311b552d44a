using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>QUA, for the OPX+ and OPX1000 of Quantum Machines.</summary>
internal sealed class QuaStack : ControlStack
{
    public const string Hooks = "qua/hooks.py";
    public const string ProgramPath = "qua/program.py";
    public const int CycleNs = 4;

    /// <summary>The full output of an OPX+, and of an OPX1000's low-frequency module in its direct mode.</summary>
    public const double FullOutputVolts = 0.5;

    /// <summary>The widest range is that of an OPX1000. The stand-alone form is held to the narrower one of an OPX+.</summary>
    public const double MostOscillatorHz = 500e6;

    public override StackLimits Limits { get; } = new("qua", "QUA", Grid: CycleNs, MinPulse: 16, MinWait: 16, MostOscillatorHz)
    {
        PausesForFeedback = true,
        FeedbackLatencyNs = 252,
        PhaseArithmeticNs = 16,
        LookupNs = 64,
        MaxLookupBits = 12,
        WaveformSamples = 65_000,
        Instructions = 16_384,
    };

    public override string HooksPath => Hooks;

    public override bool PreparesUntimed => true;

    public override StackLimits ReadLimits(JsonField section) =>
        Limits.With(section, mostLookupBits: 20, "lookup_ns", "stall_ns", "stalls_ns") with
        {
            StallNs = section.Optional("stall_ns") is { } stall ? Stall(stall) : 0,
            StallsNs =
                (section.Optional("stalls_ns")?.Entries() ?? []).ToImmutableDictionary(bit => bit.Key, bit => Stall(bit.Value)),
        };

    public override LineReader LineReader(Target target, StackLimits limits) => new QuaLines(target, limits);

    public override Dictionary<string, string> Write(ExportPlan plan) => QuaWriter.Write(plan);

    public override IStackMachine Interpret(Bench bench) =>
        bench.HasReleasedScript("qua/run.py") ? new QuaReleasedMachine(bench) : new QuaMacroMachine(bench);

    private static long Stall(JsonField field) => LabReader.WholeCycles(field, 0, (int)StackLimits.LongestNs);
}
