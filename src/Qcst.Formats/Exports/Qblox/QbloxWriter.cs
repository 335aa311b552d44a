using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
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
    private readonly Dictionary<string, long> binsUsed = [];
    private readonly Dictionary<string, string> files = new() { ["qblox/run.py"] = QbloxRunner.Script };
    private readonly JArray sequencers = [];

    private QbloxWriter(ExportPlan plan)
    {
        this.plan = plan;
        var steps = plan.Lanes.SelectMany(lane => lane.Steps).ToList();
        var read = steps.OfType<FeedStep>().SelectMany(feed => feed.Phase.Bits)
            .Concat(steps.OfType<ToneStep>().Select(tone => tone.Condition)).ToHashSet();
        var fed = steps.OfType<ReadStep>().Where(step => read.Contains(step.Bit)).OrderBy(step => step.End).ToList();
        Require(
            fed.Count <= Addresses,
            $"{fed.Count} measured bits are fed forward, and there are {Addresses} trigger addresses",
            "Use fewer rounds.");
        RequireSpacing(fed, TriggerSpacingNs, "the trigger network carries one result");
        addresses = fed.Index().ToDictionary(step => step.Item.Bit, step => step.Index + 1);
    }

    public static Dictionary<string, string> Write(ExportPlan plan) => new QbloxWriter(plan).Files();

    private static JObject Wave(IEnumerable<double> samples, int index) =>
        new()
        {
            ["index"] = index,
            ["data"] = new JArray(samples.Select(sample => Math.Clamp(ExportText.Sample(sample), -1, 1))),
        };

    private Dictionary<string, string> Files()
    {
        // Triggers come last, because only they can move to another module when one is full.
        foreach (var lane in plan.Lanes.Where(lane => lane.Line.Readout is not null))
        {
            var unfed = lane.Steps.Cast<ReadStep>().Where(read => !addresses.ContainsKey(read.Bit));
            AddReadout(lane, lane.Line.Id, lane.Line.Readout!.Receivers[0], [.. unfed], playsTones: true);
        }

        foreach (var lane in plan.Lanes.Where(lane => lane.Line.Readout is null))
        {
            AddDrive(lane);
        }

        foreach (var (lane, step) in plan.Timeline)
        {
            if (step is ReadStep read && addresses.TryGetValue(read.Bit, out int address))
            {
                AddTrigger(lane, read, address);
            }
        }

        files["qblox/settings.json"] = JsonFile.Write(new JObject
        {
            ["placeholders"] = new JArray(plan.Placeholders),
            ["shots"] = plan.Lab.Shots,
            ["shot_ns"] = plan.Lab.Rest + plan.Lab.Lead + plan.End,
            ["seed"] = plan.Lab.Seed,
            ["random_bits"] = new JArray(plan.Schedule.RandomBits),
            ["bits"] = new JObject(plan.BitIds.Select(bit => new JProperty(bit.Value, bit.Key))),
            ["sequencers"] = sequencers,
        });
        return files;
    }

    private void AddDrive(Lane lane)
    {
        Require(
            2 * lane.Shapes.Length <= MostWaveforms,
            $"{lane.Label} needs over {MostWaveforms} waveforms",
            "Use fewer distinct pulses.");
        AddSequencer(lane, lane.Line.Id, lane.Line.Wiring.Unit, lane.Shapes, new Q1Writer(plan, lane, addresses).Drive(), []);
    }

    private void AddTrigger(Lane lane, ReadStep read, int address)
    {
        var receivers = lane.Line.Readout!.Receivers;
        var free = receivers.FirstOrDefault(receiver => sequencersUsed.GetValueOrDefault(receiver.Unit) < SequencersInModule);
        AddReadout(lane, $"{lane.Line.Id}_trigger{address}", free ?? receivers[^1], [read], playsTones: false);
    }

    private void AddReadout(Lane lane, string name, Receiver receiver, List<ReadStep> reads, bool playsTones)
    {
        var readout = lane.Line.Readout!;
        long bins = binsUsed[receiver.Unit] = binsUsed.GetValueOrDefault(receiver.Unit) + ((long)reads.Count * plan.Lab.Shots);
        Require(
            bins <= MostBins,
            $"the module in slot {receiver.Unit} needs over {MostBins} acquisition bins",
            "Lower lab.shots, and run several times with different seeds.");
        Require(
            reads.Count <= MostAcquisitions,
            $"{lane.Label} needs over {MostAcquisitions} acquisitions",
            "Measure it fewer times.");
        RequireSpacing(reads, AcquisitionSpacingNs, "a sequencer stores one acquisition");
        ImmutableArray<Complex[]> tone = playsTones ? [[.. Enumerable.Repeat(Complex.One, (int)readout.Pulse)]] : [];
        var entry =
            AddSequencer(lane, name, receiver.Unit, tone, new Q1Writer(plan, lane, addresses).Readout(reads, playsTones), reads);
        entry["outputs"] = playsTones ? entry["outputs"] : new JArray();
        entry["inputs"] = new JArray(receiver.Inputs);
        ((JObject)entry["parameters"]!).Merge(new JObject
        {
            ["demod_en_acq"] = true,
            ["integration_length_acq"] = readout.Pulse,
            ["thresholded_acq_rotation"] = receiver.RotationDegrees,
            ["thresholded_acq_threshold"] = receiver.Threshold,
            ["thresholded_acq_trigger_en"] = !playsTones,
            ["thresholded_acq_trigger_address"] = playsTones ? 1 : addresses[reads[0].Bit],
            ["thresholded_acq_trigger_invert"] = false,
        });
    }

    private JObject AddSequencer(
        Lane lane, string name, string slot, ImmutableArray<Complex[]> shapes, Q1Program program, List<ReadStep> reads)
    {
        int index = sequencersUsed.GetValueOrDefault(slot);
        sequencersUsed[slot] = index + 1;
        Require(
            index < SequencersInModule,
            $"slot {slot} needs over {SequencersInModule} sequencers: one a line, and one for each bit that is fed forward",
            "Spread the lines over more modules, or list more_modules for the readout.");
        bool onReadoutModule = plan.Lab.Readouts.Values.Any(line =>
            line.Readout!.Receivers.Any(receiver => receiver.Unit == slot));
        plan.CheckInstructions(lane.Label, program.Instructions, onReadoutModule ? MostReadoutInstructions : int.MaxValue);
        files[$"qblox/{name}.json"] = JsonFile.Write(new JObject
        {
            ["waveforms"] = new JObject(shapes.SelectMany((shape, k) => new JProperty[]
            {
                new($"pulse{k}_i", Wave(shape.Select(sample => sample.Real), 2 * k)),
                new($"pulse{k}_q", Wave(shape.Select(sample => sample.Imaginary), (2 * k) + 1)),
            })),
            ["weights"] = new JObject(),
            ["acquisitions"] = new JObject(reads.Select((read, k) =>
                new JProperty(plan.BitIds[read.Bit], new JObject { ["index"] = k, ["num_bins"] = plan.Lab.Shots }))),
            ["program"] = program.Text,
        });
        var entry = new JObject
        {
            ["line"] = lane.Line.Id,
            ["file"] = $"{name}.json",
            ["slot"] = slot,
            ["sequencer"] = index,
            ["outputs"] = new JArray(lane.Line.Wiring.Outputs),
            ["inputs"] = new JArray(),
            ["lo_hz"] = lane.Line.Wiring.LoHz,
            ["parameters"] = Parameters(lane),
        };
        sequencers.Add(entry);
        return entry;
    }

    private JObject Parameters(Lane lane)
    {
        var parameters = new JObject
        {
            ["sync_en"] = true,
            ["mod_en_awg"] = true,
            ["nco_freq"] = lane.OscillatorHz,
            ["nco_phase_offs"] = 0,
            ["gain_awg_path0"] = 1,
            ["gain_awg_path1"] = 1,
            ["offset_awg_path0"] = 0,
            ["offset_awg_path1"] = 0,
            ["mixer_corr_gain_ratio"] = lane.Line.Wiring.Correction[0],
            ["mixer_corr_phase_offset_degree"] = lane.Line.Wiring.Correction[1],
        };
        foreach (int address in addresses.Values.Where(_ => lane.Line.Readout is null))
        {
            parameters[$"trigger{address}_count_threshold"] = 1;
            parameters[$"trigger{address}_threshold_invert"] = false;
        }

        return parameters;
    }

    private void RequireSpacing(List<ReadStep> reads, int spacingNs, string limit)
    {
        foreach (var (first, second) in reads.Zip(reads.Skip(1)))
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
