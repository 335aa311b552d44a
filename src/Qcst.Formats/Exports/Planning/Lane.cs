using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>All that one line does in a shot, in the instrument's terms: on its grid, at its scale and for its mixer.</summary>
/// <param name="Line">The line.</param>
/// <param name="OscillatorHz">The frequency of the instrument's oscillator.</param>
/// <param name="Shapes">The stored waveforms, each with a peak of 1.</param>
/// <param name="Steps">In time order, never overlapping.</param>
internal sealed record Lane(LabLine Line, double OscillatorHz, ImmutableArray<Complex[]> Shapes, ImmutableArray<LaneStep> Steps)
{
    /// <summary>Its name in messages.</summary>
    public string Label => Quoted.Text(Line.Name);
}

/// <summary>A step of a lane. Times count samples from the schedule's time 0.</summary>
internal abstract record LaneStep(long Time, long Length)
{
    public long End => Time + Length;
}

/// <summary>Plays a shape. Its phase, in turns, is that of the frame apart from what bits have added.</summary>
internal sealed record ToneStep(long Time, long Length, int Shape, double Gain, double Turns, string? Condition)
    : LaneStep(Time, Length);

/// <summary>Sets the frame, as a tone does, and leaves time for the lab's own pulses. The note is safe in a comment.</summary>
internal sealed record GapStep(long Time, long Length, double Turns, string Note) : LaneStep(Time, Length);

/// <summary>Adds a phase that depends on bits. It must be in place by its time, and the lane is free from <c>Since</c>.</summary>
internal sealed record FeedStep(long Time, long Since, BitPhase Phase) : LaneStep(Time, 0);

/// <summary>Plays the readout pulse and integrates its return.</summary>
internal sealed record ReadStep(long Time, long Length, string Bit) : LaneStep(Time, Length);
