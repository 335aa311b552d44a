using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>Runs a Qblox export's sequencers, those that measure first, joined by the trigger network.</summary>
internal sealed class QbloxMachine : IStackMachine
{
    private const int TriggerSpacingNs = 252;
    private const int RandomRegister = 2;

    private readonly Bench bench;
    private readonly List<(int Address, long Arrival)> network = [];
    private readonly List<Sequencer> sequencers;
    private readonly string[] randomBits;
    private readonly long shotNs;
    private uint randomState;

    public QbloxMachine(Bench bench)
    {
        this.bench = bench;
        bench.RequireScript("qblox/run.py", QbloxRunner.Script);
        var settings = bench.ReadJson("qblox/settings.json");
        IsGuarded = settings["placeholders"].Items().Count > 0;
        (Shots, shotNs) = (settings["shots"].Long(1, uint.MaxValue), settings["shot_ns"].Long(1, 1L << 50));
        randomState = (uint)settings["seed"].Long(bench.Lab.Seed, bench.Lab.Seed);
        randomBits = [.. settings["random_bits"].Items().Select(bit => bit.Text())];
        var entries = settings["sequencers"].Items();
        sequencers = [.. entries.Select(entry => Load(entry, settings["bits"])).OrderBy(sequencer => !sequencer.Player.Listens)];
        if (entries.DistinctBy(entry => (entry["slot"].Text(), entry["sequencer"].Integer(0, 5))).Count() != entries.Count
            || sequencers.DistinctBy(sequencer => sequencer.FirstShotAt).Count() != 1)
        {
            throw Bench.Fault($"a sequencer is used twice, or they do not all start together");
        }
    }

    public long Shots { get; }

    public bool IsGuarded { get; }

    public void RunShot()
    {
        // The generators are put one step before a state with the wanted bits. Its other bits vary, and keep it from being 0.
        uint wanted = bench.Random.Count < 31 && bench.Random.Count == randomBits.Length
            ? bench.Random.Reverse().Aggregate(Next(randomState) | 1, (state, bit) => (state << 1) | (bit ? 1u : 0))
            : throw Bench.Fault($"the number of random bits is wrong");
        network.Clear();
        foreach (var sequencer in sequencers)
        {
            InFile(sequencer.Path, () => RunShot(sequencer, Previous(wanted)));
        }

        randomState = wanted;
        sequencers.ForEach(sequencer => sequencer.Player.EndShot());
        randomBits.Index().ToList().ForEach(bit => bench.Save(bit.Item, (wanted >> bit.Index & 1) == 1));
        long[] arrivals = [.. network.Select(trigger => trigger.Arrival).Order()];
        if (arrivals.Zip(arrivals.Skip(1)).Any(pair => pair.Second - pair.First < TriggerSpacingNs))
        {
            throw Bench.Fault($"two triggers are sent less than {TriggerSpacingNs} ns apart");
        }
    }

    /// <summary>The generator of run.py.</summary>
    private static uint Next(uint state)
    {
        state ^= state << 13;
        state ^= state >> 17;
        return state ^ (state << 5);
    }

    private static uint Previous(uint state)
    {
        state ^= (state << 5) ^ (state << 10) ^ (state << 15) ^ (state << 20) ^ (state << 25) ^ (state << 30);
        state ^= state >> 17;
        return state ^ (state << 13) ^ (state << 26);
    }

    private static T InFile<T>(string path, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (QcstException error)
        {
            throw error.In(path);
        }
    }

    private long RunShot(Sequencer sequencer, uint state)
    {
        var processor = sequencer.Processor;
        if (processor.ShotsLeft != unchecked((uint)Shots - sequencer.Player.Shot)
            || (sequencer.Draws && processor.Registers[RandomRegister] != randomState))
        {
            throw Bench.Fault($"the shot count, or the random generator, is out of step with the settings");
        }

        processor.Registers[RandomRegister] = sequencer.Draws ? state : processor.Registers[RandomRegister];
        processor.RunShot();
        return sequencer.Player.Line.Now == shotNs
            ? shotNs
            : throw Bench.Fault($"a shot takes {sequencer.Player.Line.Now} ns, and should take {shotNs} ns");
    }

    private Sequencer Load(JsonField entry, JsonField bitNames)
    {
        var parameters = entry["parameters"];
        string name = entry["file"].Text(), path = $"qblox/{name}";
        bool plain = name.EndsWith(".json", StringComparison.Ordinal)
            && name[..^5].All(c => char.IsAsciiLetterOrDigit(c) || c == '_');
        bool neutral = parameters["sync_en"].Boolean() && parameters["mod_en_awg"].Boolean()
            && parameters["nco_phase_offs"].Number() == 0
            && Enumerable.Range(0, 2).All(
                k => parameters[$"gain_awg_path{k}"].Number() == 1 && parameters[$"offset_awg_path{k}"].Number() == 0);
        if (!plain || !neutral)
        {
            throw entry.Error("the sequencer has a bad file name, or settings that change its output", "Export again.");
        }

        var sequence = bench.ReadJson(path).Only("waveforms", "weights", "acquisitions", "program");
        var player = new Q1Player(entry, sequence, bitNames, bench, network);
        return InFile(path, () =>
        {
            var processor = new Q1Processor(Q1Parser.Parse(sequence["program"].Text()), player);
            return new Sequencer(
                path,
                player,
                processor,
                processor.RunPrologue(),
                Draws: processor.Registers[RandomRegister] != 0);
        });
    }

    private sealed record Sequencer(string Path, Q1Player Player, Q1Processor Processor, long FirstShotAt, bool Draws);
}
