using Qcst.Circuits;

namespace Qcst.Devices;

/// <summary>Timed waveforms, frame phases and measurements for one target. Times count samples.</summary>
/// <param name="Target">The name of the target that it was made for.</param>
/// <param name="Duration">The length of a shot, the same for every outcome.</param>
/// <param name="Waveforms">The samples i + iq of each named waveform.</param>
/// <param name="Instructions">Sorted by time. Those at one time apply in order.</param>
public sealed record Schedule(
    string Target,
    long Duration,
    ImmutableSortedDictionary<string, ImmutableArray<Complex>> Waveforms,
    ImmutableArray<Instruction> Instructions)
{
    /// <summary>The detuning in hertz of each channel's frame. A channel that is not listed has none.</summary>
    public ImmutableSortedDictionary<string, double> DetuningsHz { get; init; } =
        ImmutableSortedDictionary.Create<string, double>(StringComparer.Ordinal);

    /// <summary>Fair bits drawn before each shot and recorded with it.</summary>
    public ImmutableArray<string> RandomBits { get; init; } = [];

    /// <summary>When set, the schedule starts from vacuum, and the instructions before this time prepare its input.</summary>
    public long? PreparedAt { get; init; }

    /// <summary>What each shot reports.</summary>
    public ImmutableArray<Output> Outputs { get; init; } = [];

    /// <summary>The names of a shot's raw record: the random bits, then the measured bits in time order.</summary>
    public ImmutableArray<string> Bits => [.. RandomBits, .. Instructions.OfType<Measure>().Select(measure => measure.Bit)];
}

/// <summary>One step of a schedule.</summary>
/// <param name="Time">When it starts, in samples.</param>
public abstract record Instruction(long Time);

/// <summary>
/// Plays s = amplitude · w · e^{i(phase + φ + 2π·detuning·τ)} for each sample w, where φ is the channel's frame phase at the
/// start and τ is the time from 0 to the middle of the sample.
/// </summary>
/// <param name="Time">When it starts, in samples.</param>
/// <param name="Channel">The channel's name.</param>
/// <param name="Waveform">The waveform's name.</param>
/// <param name="Amplitude">A real factor.</param>
/// <param name="Phase">In radians.</param>
/// <param name="Condition">When set, the channel stays silent unless this bit is 1.</param>
public sealed record Play(
    long Time,
    string Channel,
    string Waveform,
    double Amplitude = 1,
    double Phase = 0,
    string? Condition = null) : Instruction(Time)
{
    /// <summary>Further conditions: the channel stays silent unless each of these bits has its value.</summary>
    public ImmutableArray<BitValue> When { get; init; } = [];

    /// <summary>Everything that must hold for the play to sound: <see cref="Condition"/>, then <see cref="When"/>.</summary>
    public ImmutableArray<BitValue> Conditions => Condition is null ? When : [new(Condition, true), .. When];

    /// <summary>Whether no shot can sound both plays.</summary>
    internal bool Excludes(Play other) => Conditions.Any(test => other.Conditions.Contains(test with { IsSet = !test.IsSet }));
}

/// <summary>The condition that a bit has a value.</summary>
/// <param name="Bit">The bit's name.</param>
/// <param name="IsSet">Whether it must be 1 rather than 0.</param>
public readonly record struct BitValue(string Bit, bool IsSet);

/// <summary>Adds to a channel's frame phase, in no time.</summary>
/// <param name="Time">When, in samples.</param>
/// <param name="Channel">The channel's name.</param>
/// <param name="Phase">In radians.</param>
public sealed record ShiftPhase(long Time, string Channel, Formula Phase) : Instruction(Time);

/// <summary>Projects a qubit at the given time. Any excited level reads 1.</summary>
/// <param name="Time">When, in samples.</param>
/// <param name="Qubit">The qubit's name.</param>
/// <param name="Bit">The bit that is written.</param>
public sealed record Measure(long Time, string Qubit, string Bit) : Instruction(Time);

/// <summary>
/// Time left open for a gate under test. The gate is meant in the frames of the modes' drives. The emulator applies it at the
/// start of the slot.
/// </summary>
/// <param name="Time">When it starts, in samples.</param>
/// <param name="Name">The slot's name.</param>
/// <param name="Modes">The names of the modes that the gate acts on. Nothing else drives them meanwhile.</param>
/// <param name="Length">In samples.</param>
public sealed record Slot(long Time, string Name, ImmutableArray<string> Modes, long Length) : Instruction(Time);
