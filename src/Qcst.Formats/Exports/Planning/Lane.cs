using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>All that one line does in a shot, in the instrument's terms: on its grid, at its scale and for its mixer.</summary>
/// <param name="Line">The line.</param>
/// <param name="OscillatorHz">The frequency of the instrument's oscillator.</param>
/// <param name="Steps">In time order. Only tones whose conditions exclude each other overlap, and those coincide.</param>
internal sealed record Lane(LabLine Line, double OscillatorHz, ImmutableArray<LaneStep> Steps)
{
    /// <summary>Its name in messages.</summary>
    public string Label => Quoted.Text(Line.Name);

    public bool IsDrive => Line.Readout is null;
}

/// <summary>A step of a lane. Times count samples from the end of the preparation, with the line's delay taken out.</summary>
internal abstract record LaneStep(long Time, long Length)
{
    public long End => Time + Length;

    /// <summary>The bits that it reads.</summary>
    public virtual IEnumerable<string> Bits => [];
}

/// <summary>
/// Plays a shape if all its conditions hold. Its phase, in turns, is that of the frame apart from what bits have added.
/// </summary>
internal sealed record ToneStep(long Time, long Length, int Shape, double Gain, double Turns, ImmutableArray<BitValue> Conditions)
    : LaneStep(Time, Length)
{
    public override IEnumerable<string> Bits => Conditions.Select(condition => condition.Bit);
}

/// <summary>Sets the frame, as a tone does, and leaves time for the lab's own pulses. The note is safe in a comment.</summary>
internal sealed record GapStep(long Time, long Length, double Turns, string Note) : LaneStep(Time, Length)
{
    /// <summary>The gate under test that the gap is for, if any. The gap may be a little longer.</summary>
    public Slot? Slot { get; init; }
}

/// <summary>Adds a phase that depends on bits. It must be in place by its time, and the lane is free from <c>Since</c>.</summary>
internal sealed record FeedStep(long Time, long Since, BitPhase Phase) : LaneStep(Time, 0)
{
    public override IEnumerable<string> Bits => Phase.Bits;
}

/// <summary>Plays the readout pulse and integrates its return.</summary>
internal sealed record ReadStep(long Time, long Length, string Bit) : LaneStep(Time, Length);
