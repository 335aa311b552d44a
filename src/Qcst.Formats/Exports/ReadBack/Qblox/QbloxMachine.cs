using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>Runs a Qblox export's sequencers, those that measure first, joined by the trigger network.</summary>
internal sealed class QbloxMachine : IStackMachine
{
    private const int TriggerSpacingNs = 252;
    private const int RandomRegister = 2;
    private const int PositionRegister = 63;
    private const int MostBins = 131_072;

    private readonly Bench bench;
    private readonly List<(int Address, long Arrival)> network = [];
    private readonly List<Sequencer> sequencers;
    private readonly string[] randomBits;
    private readonly string[] allBits;
    private readonly List<(int Repeats, HashSet<string> Bits)> scan;
    private readonly long shotNs;
    private readonly long batch;
    private long nextPosition;
    private uint randomState;

    public QbloxMachine(Bench bench)
    {
        this.bench = bench;
        if (!bench.HasReleasedScript("qblox/run.py"))
        {
            bench.RequireScript("qblox/run.py", QbloxScripts.Runner);
        }

        var settings = bench.ReadJson("qblox/settings.json");
        IsGuarded = settings["placeholders"].Items().Count > 0;
        (Shots, shotNs) = (settings["shots"].Long(1, uint.MaxValue), settings["shot_ns"].Long(1, 1L << 50));
        randomState = (uint)settings["seed"].Long(bench.Lab.Seed, bench.Lab.Seed);
        randomBits = [.. settings["random_bits"].Items().Select(bit => bit.Text())];
        allBits = [.. settings["bits"].Entries().Select(bit => bit.Value.Text())];
        batch = settings.Optional("batch")?.Long(1, Shots) ?? Shots;
        scan =
        [
            .. (settings.Optional("scan")?.Items() ?? []).Select(setting =>
                (setting["repeats"].Integer(1, int.MaxValue), setting["bits"].Items().Select(bit => bit.Text()).ToHashSet())),
        ];
        var entries = settings["sequencers"].Items();
        sequencers = [.. entries.Select(entry => Load(entry, settings["bits"])).OrderBy(sequencer => !sequencer.Player.Listens)];
        if (entries.DistinctBy(entry => (entry["slot"].Text(), entry["sequencer"].Integer(0, 5))).Count() != entries.Count
            || sequencers.DistinctBy(sequencer => sequencer.FirstShotAt).Count() != 1)
        {
            throw Bench.Fault($"a sequencer is used twice, or they do not all start together");
        }

        var modules = entries.GroupBy(entry => entry["slot"].Text(), entry => $"qblox/{entry["file"].Text()}");
        var acquired =
            modules.Select(paths => sequencers.Where(each => paths.Contains(each.Path)).Sum(each => each.Acquisitions));
        if (acquired.Any(count => count * batch > MostBins))
        {
            throw Bench.Fault($"a module is given more than {MostBins} bins");
        }
    }

    public long Shots { get; }

    public long ShotsPerRound => Math.Max(1, scan.Sum(setting => (long)setting.Repeats));

    public bool IsGuarded { get; }

    public long Lead => bench.Lab.Lead;

    public bool CallsHooks => false;

    public void RunShot(long position)
    {
        // The generators are put one step before a state with the wanted bits. Its other bits vary, and keep it from being 0.
        uint wanted = randomBits.Length < 31 && bench.Random.All(bit => randomBits.Contains(bit.Bit))
            ? Enumerable.Reverse(randomBits).Aggregate(
                Next(randomState) | 1, (state, bit) => (state << 1) | (bench.Random.Contains(new(bit, true)) ? 1u : 0))
            : throw Bench.Fault($"the number of random bits is wrong");
        network.Clear();
        foreach (var sequencer in sequencers)
        {
            InFile(sequencer.Path, () => RunShot(sequencer, Previous(wanted), position));
        }

        (randomState, nextPosition) = (wanted, (position + 1) % ShotsPerRound);
        sequencers.ForEach(sequencer => sequencer.Player.EndShot());
        randomBits.Index().ToList().ForEach(bit => bench.Save(bit.Item, (wanted >> bit.Index & 1) == 1));
        SaveSetting(position);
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

    /// <summary>What run.py adds to a scan's shot: its setting, and 0 for each bit that the setting lacks.</summary>
    private void SaveSetting(long position)
    {
        long end = 0;
        if (scan.FindIndex(setting => position < (end += setting.Repeats)) is >= 0 and var index)
        {
            bench.SavedSetting = index;
            allBits.Except(scan[index].Bits).ToList().ForEach(bit => bench.Saved[bit] = false);
        }
    }

    private long RunShot(Sequencer sequencer, uint state, long position)
    {
        var (processor, registers) = (sequencer.Processor, sequencer.Processor.Registers);
        if (processor.ShotsLeft != unchecked((uint)batch - sequencer.Player.Shot)
            || (sequencer.Draws && registers[RandomRegister] != randomState)
            || (scan.Count > 0 && registers[PositionRegister] != nextPosition))
        {
            throw Bench.Fault($"the shot count, the setting or the random generator is out of step with the settings");
        }

        registers[RandomRegister] = sequencer.Draws ? state : registers[RandomRegister];
        registers[PositionRegister] = scan.Count > 0 ? (uint)position : registers[PositionRegister];
        processor.RunShot();
        long taken = sequencer.Player.Line.Now;
        return taken == shotNs || (scan.Count > 0 && taken < shotNs)
            ? taken
            : throw Bench.Fault($"a shot takes {taken} ns, and should take {shotNs} ns");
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
        var player = new Q1Player(entry, sequence, bitNames, batch, bench, network);
        return InFile(path, () =>
        {
            var processor = new Q1Processor(Q1Parser.Parse(sequence["program"].Text()), player);
            return new Sequencer(
                path,
                player,
                processor,
                processor.RunPrologue(),
                Draws: processor.Registers[RandomRegister] != 0,
                sequence["acquisitions"].Entries().Count());
        });
    }

    private sealed record Sequencer(
        string Path, Q1Player Player, Q1Processor Processor, long FirstShotAt, bool Draws, int Acquisitions);
}
