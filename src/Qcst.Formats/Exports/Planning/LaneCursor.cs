namespace Qcst.Formats;

/// <summary>How far a writer has taken a lane, in time and in frame phase.</summary>
internal sealed class LaneCursor(long start)
{
    private const double NegligibleTurns = 1e-8;

    public long Now { get; private set; } = start;

    /// <summary>In turns, apart from what bits have added.</summary>
    public double Frame { get; private set; }

    public LaneCursor Copy() => new(Now) { Frame = Frame };

    /// <summary>Moves on to a time, and returns how many samples that took.</summary>
    public long AdvanceTo(long time)
    {
        (long passed, Now) = (time - Now, time);
        return passed;
    }

    /// <summary>Turns the frame to a phase, and returns the rotation that this takes, if any.</summary>
    public double? TurnTo(double turns)
    {
        double change = BitPhase.Reduce(turns - Frame);
        if (Math.Abs(change) < NegligibleTurns)
        {
            return null;
        }

        Frame = turns;
        return change;
    }
}
