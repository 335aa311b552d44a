using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>
/// Writes a sequence file for each sequencer, their settings, and the script that runs them. A trigger address counts every
/// readout of its sequencer, and counters can only be cleared together, so each bit that is fed forward has a sequencer and an
/// address to itself.
/// </summary>
internal sealed class QbloxWriter
{
    private const int Addresses = 15;
    private const int TriggerSpacingNs = 252;
    private const int AcquisitionSpacingNs = 300;
    private const int SequencersInModule = 6;
    private const int MostWaveforms = 1024;
    private const int MostAcquisitions = 32;
    private const int MostBins = 131_072;
    private const int MostReadoutInstructions = 12_288;

    private readonly ExportPlan plan;
    private readonly Dictionary<string, int> addresses;
    private readonly Dictionary<string, int> sequencersUsed = [];
    private readonly Dictionary<string, string> files = new()
    {
        ["qblox/run.py"] = QbloxScripts.Runner,
        [QbloxStack.Hooks] = QbloxScripts.Hooks,
    };

    private readonly JArray sequencers = [];

    /// <summary>The most shots whose bins a module is sure to hold. run.py starts the sequencers again for each batch.</summary>
    private readonly long batch;

    private QbloxWriter(ExportPlan plan)
    {
        this.plan = plan;
        var steps = plan.Shots.SelectMany(shot => shot.Timeline).Select(entry => entry.Step).ToList();
        var used = steps.SelectMany(step => step.Bits).ToHashSet();
        var fed = steps.OfType<ReadStep>().Select(read => read.Bit).Where(used.Contains).Distinct().ToList();
        Require(
            fed.Count <= Addresses,
            $"{fed.Count} measured bits are fed forward, and there are {Addresses} trigger addresses",
            "Use fewer rounds.");
        addresses = fed.Index().ToDictionary(bit => bit.Item, bit => bit.Index + 1);
        RequireSpacing((_, read) => addresses.ContainsKey(read.Bit), TriggerSpacingNs, "the trigger network carries one result");
        batch = Math.Min(plan.Count, MostBins / Math.Max(1, plan.Lines.Sum(line => BitsOf(line).Count)));
    }

    public static Dictionary<string, string> Write(ExportPlan plan) => new QbloxWriter(plan).Files();

    private static JObject Wave(IEnumerable<double> samples, int index) =>
        new()
        {
            ["index"] = index,
            ["data"] = new JArray(samples.Select(sample => Math.Clamp(ExportText.Sample(sample), -1, 1))),
        };

    private List<string> BitsOf(LabLine line) =>
        [.. plan.LanesOf(line).SelectMany(lane => lane.Steps).OfType<ReadStep>().Select(read => read.Bit).Distinct()];

    private Dictionary<string, string> Files()
    {
        plan.CheckShapeMemory();

        // Triggers come last, because only they can move to another module when one is full.
        var readouts = plan.Lines.Where(line => line.Readout is not null).ToList();
        foreach (var line in readouts)
        {
            AddReadout(line, line.Id, line.Readout!.Receivers[0], [.. BitsOf(line).Except(addresses.Keys)], playsTones: true);
        }

        plan.Lines.Except(readouts).ToList().ForEach(AddDrive);
        foreach (var (bit, address) in addresses)
        {
            readouts.FindAll(line => BitsOf(line).Contains(bit)).ForEach(line => AddTrigger(line, bit, address));
        }

        files["qblox/settings.json"] = JsonFile.Write(new JObject
        {
            ["placeholders"] = new JArray(plan.Placeholders),
            ["shots"] = plan.Count,
            ["batch"] = batch,
            ["shot_ns"] = plan.Lab.Rest + plan.Lab.Lead + plan.Shots.Max(shot => shot.End),
            ["seed"] = plan.Lab.Seed,
            ["random_bits"] = new JArray(Q1Dither.RandomBits(plan)),
            ["bits"] = new JObject(plan.BitIds.Select(bit => new JProperty(bit.Value, bit.Key))),
            ["gates"] = new JArray(plan.Gates),
            ["scan"] = plan.IsScan
                ? new JArray(plan.Shots.Select(
                    shot => new JObject { ["repeats"] = shot.Repeats, ["bits"] = new JArray(shot.Schedule.Bits) }))
                : null,
            ["sequencers"] = sequencers,
        });
        return files;
    }

    private void AddDrive(LabLine line)
    {
        var shapes = plan.Library(line).Shapes;
        Require(
            2 * shapes.Length <= MostWaveforms,
            $"{Quoted.Text(line.Name)} needs over {MostWaveforms} waveforms",
            "Use fewer distinct pulses.");
        AddSequencer(line, line.Id, line.Wiring.Unit, shapes, shot => shot.Drive(), []);
    }

    private void AddTrigger(LabLine line, string bit, int address)
    {
        var receivers = line.Readout!.Receivers;
        var free = receivers.FirstOrDefault(receiver => sequencersUsed.GetValueOrDefault(receiver.Unit) < SequencersInModule);
        AddReadout(line, $"{line.Id}_trigger{address}", free ?? receivers[^1], [bit], playsTones: false);
    }

    private void AddReadout(LabLine line, string name, Receiver receiver, List<string> bits, bool playsTones)
    {
        var readout = line.Readout!;
        Require(
            bits.Count <= MostAcquisitions,
            $"{Quoted.Text(line.Name)} needs over {MostAcquisitions} acquisitions",
            "Measure it fewer times.");
        RequireSpacing(
            (lane, read) => lane.Line.Id == line.Id && bits.Contains(read.Bit),
            AcquisitionSpacingNs,
            "a sequencer stores one acquisition");
        ImmutableArray<Complex[]> tone = playsTones ? [[.. Enumerable.Repeat(Complex.One, (int)readout.Pulse)]] : [];
        var entry = AddSequencer(line, name, receiver.Unit, tone, shot => shot.Readout(bits, playsTones), bits);
        entry["outputs"] = playsTones ? entry["outputs"] : new JArray();
        entry["inputs"] = new JArray(receiver.Inputs);
        ((JObject)entry["parameters"]!).Merge(new JObject
        {
            ["demod_en_acq"] = true,
            ["integration_length_acq"] = readout.Pulse,
            ["thresholded_acq_rotation"] = receiver.RotationDegrees,
            ["thresholded_acq_threshold"] = receiver.Threshold,
            ["thresholded_acq_trigger_en"] = !playsTones,
            ["thresholded_acq_trigger_address"] = playsTones ? 1 : addresses[bits[0]],
            ["thresholded_acq_trigger_invert"] = false,
        });
    }

    private JObject AddSequencer(
        LabLine line,
        string name,
        string slot,
        ImmutableArray<Complex[]> shapes,
        Func<Q1Shot, List<string>> timed,
        List<string> bits)
    {
        var program = new Q1Writer(plan, line, batch).Program(addresses, timed);
        int index = sequencersUsed.GetValueOrDefault(slot);
        sequencersUsed[slot] = index + 1;
        Require(
            index < SequencersInModule,
            $"slot {slot} needs over {SequencersInModule} sequencers: one a line, and one for each bit that is fed forward",
            "Spread the lines over more modules, or list more_modules for the readout.");
        bool onReadoutModule = plan.Lab.Readouts.Values.Any(readout =>
            readout.Readout!.Receivers.Any(receiver => receiver.Unit == slot));
        plan.CheckInstructions(
            Quoted.Text(line.Name), program.Instructions, onReadoutModule ? MostReadoutInstructions : int.MaxValue);
        files[$"qblox/{name}.json"] = JsonFile.Write(new JObject
        {
            ["waveforms"] = new JObject(shapes.SelectMany((shape, k) => new JProperty[]
            {
                new($"pulse{k}_i", Wave(shape.Select(sample => sample.Real), 2 * k)),
                new($"pulse{k}_q", Wave(shape.Select(sample => sample.Imaginary), (2 * k) + 1)),
            })),
            ["weights"] = new JObject(),
            ["acquisitions"] = new JObject(bits.Select((bit, k) =>
                new JProperty(plan.BitIds[bit], new JObject { ["index"] = k, ["num_bins"] = batch }))),
            ["program"] = program.Text,
        });
        var entry = new JObject
        {
            ["line"] = line.Id,
            ["name"] = line.Name,
            ["file"] = $"{name}.json",
            ["slot"] = slot,
            ["sequencer"] = index,
            ["outputs"] = new JArray(line.Wiring.Outputs),
            ["inputs"] = new JArray(),
            ["lo_hz"] = line.Wiring.LoHz,
            ["parameters"] = Parameters(line),
        };
        sequencers.Add(entry);
        return entry;
    }

    private JObject Parameters(LabLine line)
    {
        var parameters = new JObject
        {
            ["sync_en"] = true,
            ["mod_en_awg"] = true,
            ["nco_freq"] = plan.LanesOf(line).First().OscillatorHz,
            ["nco_phase_offs"] = 0,
            ["gain_awg_path0"] = 1,
            ["gain_awg_path1"] = 1,
            ["offset_awg_path0"] = 0,
            ["offset_awg_path1"] = 0,
            ["mixer_corr_gain_ratio"] = line.Wiring.Correction[0],
            ["mixer_corr_phase_offset_degree"] = line.Wiring.Correction[1],
        };
        foreach (int address in addresses.Values.Where(_ => line.Readout is null))
        {
            parameters[$"trigger{address}_count_threshold"] = 1;
            parameters[$"trigger{address}_threshold_invert"] = false;
        }

        return parameters;
    }

    private void RequireSpacing(Func<Lane, ReadStep, bool> counts, int spacingNs, string limit)
    {
        var settings = plan.Shots.Select(shot => shot.Timeline
            .Where(entry => entry.Step is ReadStep read && counts(entry.Lane, read))
            .Select(entry => (ReadStep)entry.Step).OrderBy(read => read.End).ToList());
        foreach (var (first, second) in settings.SelectMany(reads => reads.Zip(reads.Skip(1))))
        {
            string pair = $"{Quoted.Text(first.Bit)} and {Quoted.Text(second.Bit)}";
            Require(
                second.End - first.End >= spacingNs,
                $"{pair} are read {second.End - first.End} ns apart, and {limit} in {spacingNs} ns",
                "Stagger the readouts.");
        }
    }

    private void Require(bool holds, FormattableString cause, string remedy)
    {
        if (!holds)
        {
            throw plan.Limits.Refusal(cause, remedy);
        }
    }
}
