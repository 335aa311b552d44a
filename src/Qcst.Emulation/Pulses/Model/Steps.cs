using System.Runtime.CompilerServices;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>One thing that happens in a shot. Bits are numbered as in <see cref="Devices.Schedule.Bits"/>.</summary>
internal abstract record TimelineStep;

/// <summary>
/// A time during which nothing happens but plays, and the same ones drive the qubits. With none, the device idles.
/// </summary>
internal sealed record Stretch(long Length, Tone[] Tones) : TimelineStep;

/// <summary>A shift of a channel's frame phase.</summary>
internal sealed record FrameShift(int Channel, Formula Phase) : TimelineStep
{
    /// <summary>The shift is made here only if this holds.</summary>
    public Guard When { get; init; } = new([]);

    /// <summary>And only if none of these does.</summary>
    public Guard[] Unless { get; init; } = [];
}

/// <summary>A step that writes a bit, and so splits a branch.</summary>
internal abstract record SplitStep(int Bit) : TimelineStep;

/// <summary>A measurement of a qubit.</summary>
internal sealed record QubitReading(int Qubit, int Bit, ReadoutKick[] Kicks) : SplitStep(Bit);

/// <summary>The draw of a random bit.</summary>
internal sealed record CoinToss(int Bit) : SplitStep(Bit);

/// <summary>The gate that fills a slot, with the target's indexes of its modes.</summary>
internal sealed record SlotFill(long Time, Operation Gate, int[] Modes) : TimelineStep;

/// <summary>The part of a play that lies in one <see cref="Stretch"/>.</summary>
/// <param name="Shape">The samples, apart from a phase.</param>
/// <param name="Phase">The phase of the signal at the first sample, without the channel's frame phase.</param>
/// <param name="Condition">What must hold for it to sound.</param>
/// <param name="Delay">From the start of the stretch to the first sample.</param>
internal sealed record Tone(ToneShape Shape, double Phase, Guard Condition, int Delay = 0);

/// <summary>
/// Some samples of a waveform on a channel. Equal shapes have the same propagator, up to a rotation of the frame.
/// </summary>
internal readonly record struct ToneShape(int Channel, ImmutableArray<Complex> Waveform, int Skip, int Length, double Amplitude)
{
    /// <summary>Writes the drive ε = full scale · conj(s) of each sample, when the signal starts with the given phase.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Write(Span<Complex> drive, ChannelRates channel, double phase)
    {
        LeanComplex carrier = channel.FullScale * Amplitude * Phasor.Of(-phase), turn = Phasor.Of(-channel.Detuning);
        for (int k = 0; k < Length; k++, carrier *= turn)
        {
            drive[k] = LeanComplex.Dot(Waveform[Skip + k], carrier);
        }
    }
}
