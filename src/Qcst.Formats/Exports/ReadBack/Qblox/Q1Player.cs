using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>A sequencer's real-time half: its oscillator, waveforms, trigger counters and acquisitions.</summary>
internal sealed class Q1Player
{
    private const double StepsInTurn = 1e9;
    private const int Addresses = 15;
    private const uint NoBitSet = 1;
    private const uint AllBitsSet = 2;

    private readonly Bench bench;
    private readonly List<(int Address, long Arrival)> network;
    private readonly JsonField parameters;
    private readonly Receiver? receiver;
    private readonly Dictionary<long, double[]> waves = [];
    private readonly Dictionary<(uint I, uint Q), Complex[]> pairs = [];
    private readonly Dictionary<long, string> acquisitions = [];
    private readonly int[] carried = new int[Addresses + 1];
    private (bool Reset, double? Phase, double Delta, uint? Gain, double? Hertz) pending;
    private (double Phase, double Delta, uint Gain) applied;
    private (uint Mask, bool WantsSet, uint Otherwise)? condition;
    private long countingSince;
    private bool counting;

    public Q1Player(
        JsonField entry,
        JsonField sequence,
        JsonField bitNames,
        long bins,
        Bench bench,
        List<(int Address, long Arrival)> network)
    {
        (this.bench, this.network, parameters) = (bench, network, entry["parameters"]);
        var (slot, outputs, inputs, lo) =
            (entry["slot"].Text(), Ports(entry["outputs"]), Ports(entry["inputs"]), entry["lo_hz"].Number());
        ImmutableArray<double> correction =
            [parameters["mixer_corr_gain_ratio"].Number(), parameters["mixer_corr_phase_offset_degree"].Number()];
        var wiring = outputs.IsEmpty ? null : new Wiring(slot, outputs, lo, correction, []);
        Line = bench.AddLine(entry["line"].Text(), wiring, lo, parameters["nco_freq"].Number());
        receiver = inputs.IsEmpty || !parameters["demod_en_acq"].Boolean()
            ? null
            : new Receiver(
                slot,
                inputs,
                parameters["thresholded_acq_rotation"].Number(0, 360),
                parameters["thresholded_acq_threshold"].Number());
        foreach (var (_, wave) in sequence["waveforms"].Entries())
        {
            waves[wave["index"].Long(0, 1023)] = [.. wave["data"].Items().Select(sample => sample.Number(-1, 1))];
        }

        foreach (var (name, acquisition) in sequence["acquisitions"].Entries())
        {
            acquisition["num_bins"].Long(bins, bins);
            acquisitions[acquisition["index"].Long(0, 31)] = bitNames[name].Text();
        }
    }

    public LineTrace Line { get; }

    public bool Listens => receiver is not null;

    /// <summary>The bin that this shot's results belong in.</summary>
    public uint Shot { get; private set; }

    /// <summary>Runs an instruction, and returns how long it lasts: 0 if it only prepares the next.</summary>
    public long Execute(string name, ReadOnlySpan<uint> values)
    {
        switch (name, values.Length)
        {
            case ("reset_ph", _):
                pending.Reset = true;
                return 0;
            case ("set_ph", _) when values[0] <= StepsInTurn:
                pending.Phase = values[0] / StepsInTurn;
                return 0;
            case ("set_ph_delta", _) when values[0] <= StepsInTurn:
                pending.Delta = values[0] / StepsInTurn;
                return 0;
            case ("set_awg_gain", _) when values[0] == values[1] && values[0] <= short.MaxValue:
                pending.Gain = values[0];
                return 0;
            case ("set_freq", _):
                pending.Hertz = unchecked((int)values[0]) / 4.0;
                return 0;
            case ("set_cond", _) when values is [0, ..] or [1, < 1 << Addresses, NoBitSet or AllBitsSet, _]:
                condition = values[0] == 0 ? null : (values[1], values[2] == AllBitsSet, values[3]);
                return 0;
            case ("set_ph" or "set_ph_delta" or "set_awg_gain" or "set_cond", _):
                throw Bench.Fault($"an operand is out of range, or not one that exports use");
        }

        long duration = condition is var (mask, wantsSet, otherwise) && !AllAre(wantsSet, mask)
            ? Skip(name, otherwise)
            : RunTimed(name, values);
        Line.Now += duration;
        return duration;
    }

    /// <summary>Keeps the triggers that came after the counters were last cleared.</summary>
    public void EndShot()
    {
        for (int address = 1; address <= Addresses; address++)
        {
            carried[address] = Count(address, long.MaxValue);
        }

        (countingSince, Shot) = (0, Shot + 1);
    }

    private static ImmutableArray<int> Ports(JsonField list) => [.. list.Items().Select(port => port.Integer(0, 3))];

    private int Count(int address, long time) => carried[address]
        + network.Count(
            trigger => counting && trigger.Address == address && trigger.Arrival > countingSince && trigger.Arrival <= time);

    private bool AllAre(bool set, uint mask) =>
        Enumerable.Range(1, Addresses).All(address => (mask >> (address - 1) & 1) == 0 || IsSet(address) == set);

    private bool IsSet(int address) =>
        (Count(address, Line.Now) >= parameters[$"trigger{address}_count_threshold"].Number())
        != parameters[$"trigger{address}_threshold_invert"].Boolean();

    /// <summary>A skipped update loses the phase changes that were waiting for it.</summary>
    private uint Skip(string name, uint duration)
    {
        pending = name is "play" or "acquire" or "upd_param" ? (false, null, 0, pending.Gain, pending.Hertz) : pending;
        return duration;
    }

    private uint RunTimed(string name, ReadOnlySpan<uint> values)
    {
        if (name is "play" or "acquire" or "upd_param")
        {
            Update();
        }

        switch (name)
        {
            case "play":
                Line.Play(Pair(values[0], values[1]), applied.Gain * StackLimits.DacStep);
                break;
            case "acquire":
                Acquire(values[0], values[1]);
                break;
            case "set_latch_en":
                counting = values[0] == 1;
                break;
            case "latch_rst":
                Array.Clear(carried);
                countingSince = Line.Now;
                break;
        }

        return values[^1];
    }

    private void Update()
    {
        if (pending == default)
        {
            return;
        }

        if (Line.IsPlaying)
        {
            throw Bench.Fault($"the gain or phase changes in the middle of a pulse");
        }

        if (pending.Hertz is { } hertz)
        {
            Line.Retune(hertz, keepPhase: true);
        }

        if (pending.Reset)
        {
            Line.ResetOscillator();
            applied = (0, 0, applied.Gain);
        }

        applied = (pending.Phase ?? applied.Phase, (applied.Delta + pending.Delta) % 1, pending.Gain ?? applied.Gain);
        (Line.Frame, pending) = (applied.Phase + applied.Delta, default);
    }

    private Complex[] Pair(uint i, uint q) =>
        pairs.TryGetValue((i, q), out var known) ? known
        : waves.TryGetValue(i, out double[]? real) && waves.TryGetValue(q, out double[]? imaginary)
            && real.Length == imaginary.Length
            ? pairs[(i, q)] = [.. real.Zip(imaginary, (re, im) => new Complex(re, im))]
            : throw Bench.Fault($"the waveforms {i} and {q} are not a pair");

    private void Acquire(uint index, uint bin)
    {
        if (receiver is null || !acquisitions.TryGetValue(index, out string? name) || bin != Shot)
        {
            throw Bench.Fault(
                $"acquisition {index} of {Quoted.Text(Line.Id)} does not exist, or is not given the shot's own bin");
        }

        var window = Line.Listen(Line.Now, parameters["integration_length_acq"].Long(4, 1 << 24), receiver);
        bool outcome = bench.Outcome(Line.Id, window.Start);
        bench.Save(name, outcome);
        if (parameters["thresholded_acq_trigger_en"].Boolean()
            && outcome != parameters["thresholded_acq_trigger_invert"].Boolean())
        {
            int address = parameters["thresholded_acq_trigger_address"].Integer(1, Addresses);
            network.Add((address, window.Start + window.Length + bench.Latency));
        }
    }
}
