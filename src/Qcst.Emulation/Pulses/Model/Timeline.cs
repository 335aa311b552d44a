using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Emulation;

/// <summary>A schedule as steps on a device, and how long each bit, channel and mode still matters.</summary>
internal sealed class Timeline
{
    private readonly Dictionary<string, int> bits;
    private readonly Schedule schedule;

    public Timeline(Schedule schedule, Target target, NoiseSources noise, IReadOnlyDictionary<string, Operation> slots)
    {
        this.schedule = schedule;
        bits = schedule.Bits.Index().ToDictionary(bit => bit.Item, bit => bit.Index);
        Device = new DeviceRates(target, schedule, noise);
        Steps = new TimelineBuilder(schedule, target, Device, bits, slots).Build();
        LastReading = Array.FindLastIndex(Steps, step => step is QubitReading);
        (LastRead, LastPlayed, LastInfluence) = (Never(bits.Count), Never(Device.Channels.Length), Never(Device.Modes.Length));
        for (int index = 0; index < LastReading; index++)
        {
            NoteUses(index);
        }

        HeldAt = [.. Device.Modes.Select((_, mode) => FirstMoveAfterLast(mode))];

        OutcomeSteps = [.. Steps.Where((step, index) => index <= LastReading || step is CoinToss)];
        Checkpoints = new bool[Steps.Length];
        for (int index = 0, sinceReading = 0; index < LastReading; index++)
        {
            Checkpoints[index] = DrivesMode(index) && sinceReading++ == 0;
            sinceReading = Steps[index] is QubitReading ? 0 : sinceReading;
        }
    }

    public DeviceRates Device { get; }

    public TimelineStep[] Steps { get; }

    /// <summary>The steps up to the last measurement, and then the draws of any random bits that remain.</summary>
    public TimelineStep[] OutcomeSteps { get; }

    /// <summary>
    /// For each step, whether it is the first to drive a mode since a measurement or the start: a good time to compress.
    /// </summary>
    public bool[] Checkpoints { get; }

    public long Duration => schedule.Duration;

    public int BitCount => bits.Count;

    public ImmutableArray<string> OutputNames => [.. schedule.Outputs.Select(output => output.Name)];

    /// <summary>The bits of each output's table, as a mask. There must be fewer than 64 bits.</summary>
    public IEnumerable<ulong> OutputTables => schedule.Outputs
        .Select(output => (output.Value.Table?.Bits ?? []).Aggregate(0UL, (mask, name) => mask | (1UL << bits[name])));

    /// <summary>
    /// The index of the last measurement, or −1. Nothing after it can change an outcome, and the tables below stop there.
    /// </summary>
    public int LastReading { get; }

    /// <summary>For each bit, the last step that reads it.</summary>
    public int[] LastRead { get; }

    /// <summary>For each channel, the last step that plays on it.</summary>
    public int[] LastPlayed { get; }

    /// <summary>For each mode, the last step that drives it or a qubit coupled to it. Later it is only a spectator.</summary>
    public int[] LastInfluence { get; }

    /// <summary>For each mode, the first step that moves another mode after its own last move, or −1.</summary>
    public int[] HeldAt { get; }

    /// <summary>The modes whose photon numbers a step may change.</summary>
    public IEnumerable<int> ModesMovedBy(TimelineStep step) => step switch
    {
        Stretch stretch => stretch.Tones.Select(tone => Device.Channels[tone.Shape.Channel].Mode).Where(mode => mode >= 0),
        SlotFill slot => slot.Modes,
        _ => [],
    };

    /// <summary>The bits that a step reads.</summary>
    public IEnumerable<int> BitsReadBy(TimelineStep step) => step switch
    {
        Stretch stretch => stretch.Tones.SelectMany(tone => tone.Condition.Bits),
        FrameShift shift => shift.Phase.Variables.Select(name => bits[name])
            .Concat(shift.Unless.Append(shift.When).SelectMany(guard => guard.Bits)),
        _ => [],
    };

    public double Angle(FrameShift shift, bool[] values) =>
        shift.When.Holds(values) && !Array.Exists(shift.Unless, guard => guard.Holds(values)) ? Evaluate(shift.Phase, values) : 0;

    public double Evaluate(Formula formula, bool[] values) => formula.Evaluate(name => values[bits[name]] ? 1 : 0);

    public double[] Outputs(bool[] values) => [.. schedule.Outputs.Select(output => Evaluate(output.Value, values))];

    private static int[] Never(int count) => [.. Enumerable.Repeat(-1, count)];

    private bool DrivesMode(int index) => Steps[index] is Stretch && ModesMovedBy(Steps[index]).Any();

    private int FirstMoveAfterLast(int mode)
    {
        var moves = Enumerable.Range(0, Math.Max(LastReading, 0)).Where(index => ModesMovedBy(Steps[index]).Any()).ToList();
        return moves.Skip(1 + moves.FindLastIndex(index => ModesMovedBy(Steps[index]).Contains(mode))).FirstOrDefault(-1);
    }

    private void NoteUses(int index)
    {
        void Note(int[] last, IEnumerable<int> used)
        {
            foreach (int item in used)
            {
                last[item] = index;
            }
        }

        int[] moved = [.. ModesMovedBy(Steps[index])];
        int[] played = [.. (Steps[index] as Stretch)?.Tones.Select(tone => tone.Shape.Channel) ?? []];
        Note(LastRead, BitsReadBy(Steps[index]));
        Note(LastPlayed, played);
        Note(LastInfluence, moved.Intersect(Device.CrossedModes).Any() ? moved.Concat(Device.CrossedModes) : moved);
        Note(LastInfluence, played.Select(channel => Device.Channels[channel]).Where(channel => channel.Kind == ChannelKind.Qubit)
            .SelectMany(channel => Device.CoupledModes[channel.Qubit].Select(coupling => coupling.Mode)));
    }
}
