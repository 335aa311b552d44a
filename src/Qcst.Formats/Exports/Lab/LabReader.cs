using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>Reads the "lab" section of a target: the settings of a run, and one stack's limits and lines.</summary>
internal static class LabReader
{
    private const double LongestDefaultRestUs = 1e5;

    public static LabSetup Read(Target target, ControlStack stack)
    {
        if (target.Lab is null)
        {
            return Read(null, target, stack);
        }

        // A copy has no line numbers, and those of the section's own text would be wrong for the file.
        var section = JsonFile.Parse(target.Lab, target.File).Token;
        var root = new JObject();
        using (var writer = root.CreateWriter())
        {
            writer.WritePropertyName("lab");
            section.WriteTo(writer);
        }

        return Read(new JsonField(root, target.File)["lab"], target, stack);
    }

    /// <summary>Reads the section where it stands in a file, so that a fault is given its line.</summary>
    public static LabSetup Read(JsonField? lab, Target target, ControlStack stack)
    {
        lab?.Only(["description", "shots", "shot_wait_us", "prepare_ns", "seed", .. StackNames.Words.Keys]);
        lab?.Optional("description")?.Text();
        var section = lab?.Optional(stack.Key);
        var limits = section is { } given ? stack.ReadLimits(given) : stack.Limits;
        var lines = stack.LineReader(target, limits);
        var measured = target.Qubits.Where(qubit => qubit.Readout is not null).ToList();
        var channels = section?.Optional("channels")?.Only([.. target.Channels.Select(channel => channel.Name)]);
        var readouts = section?.Optional("readouts")?.Only([.. measured.Select(qubit => qubit.Name)]);
        var clock = target.Timing with { Granularity = limits.CommonGrid(target.Timing) };
        var setup = new LabSetup(
            stack,
            limits,
            target.Timing.SampleNs,
            target.Channels.Select((channel, k) => lines.Drive(channel, k, channels?.Optional(channel.Name)))
                .ToImmutableDictionary(line => line.Name),
            measured.Select((qubit, k) => lines.Readout(qubit, k, readouts?.Optional(qubit.Name)))
                .ToImmutableDictionary(line => line.Name))
        {
            Shots = lab?.Optional("shots")?.Integer(1, 100_000_000) ?? 1000,
            Rest = Samples(1000 * (lab?.Optional("shot_wait_us")?.Number(1, 1e6) ?? DefaultRestUs(target))),
            Lead = Samples(lab?.Optional("prepare_ns")?.Number(100, StackLimits.LongestNs) ?? 1000),
            Seed = (uint)(lab?.Optional("seed")?.Long(1, int.MaxValue) ?? 2_024_121_287),
        };
        RequireOneMixerAnOutput(setup, section);
        lines.RequireConsistent(setup, section);
        return setup;

        long Samples(double nanoseconds) => clock.OnGrid(Math.Max(clock.Samples(nanoseconds), clock.MinWait));
    }

    private static void RequireOneMixerAnOutput(LabSetup setup, JsonField? section)
    {
        var outputs = setup.Lines.SelectMany(line => line.Wiring.Outputs.Select((port, k) => (
            Output: (line.Wiring.Unit, port),
            Mixer: (line.Wiring.LoHz, line.Sign, line.Wiring.Offsets.ElementAtOrDefault(k)),
            Line: line)));
        foreach (var shared in outputs.GroupBy(entry => entry.Output))
        {
            if (shared.DistinctBy(entry => entry.Mixer).Select(entry => entry.Line).ToList() is [var first, var second, ..])
            {
                throw section!.Value[second.Readout is null ? "channels" : "readouts"][second.Name].Error(
                    $"this shares an output with {Quoted.Text(first.Key)}, but not its lo_hz, mixer and offsets",
                    "Give both the same, or different outputs.");
            }
        }
    }

    /// <summary>Five of the longest lifetime leave under 1% of an excitation.</summary>
    private static double DefaultRestUs(Target target)
    {
        var elements = target.Modes.Select(mode => mode.Coherence).Concat(target.Qubits.Select(qubit => qubit.Coherence));
        return Math.Clamp((5 * elements.Max(coherence => coherence.T1Us)) ?? 1000, 100, LongestDefaultRestUs);
    }

    /// <summary>A time in ns that is a whole number of the instruments' 4 ns clock cycles.</summary>
    public static int WholeCycles(JsonField field, int least, int most)
    {
        int time = field.Integer(least, most);
        return time % 4 == 0
            ? time
            : throw field.Error($"{time} ns is not on the instrument's 4 ns clock", "Give a multiple of 4.");
    }
}
