namespace Qcst.Formats;

/// <summary>How far a writer has taken a lane, in time and in frame phase.</summary>
internal sealed class LaneCursor(long start)
{
    private const double NegligibleTurns = 1e-8;
    private long now = start;
    private double frame;

    /// <summary>Moves on to a time, and returns how many samples that took.</summary>
    public long AdvanceTo(long time)
    {
        (long passed, now) = (time - now, time);
        return passed;
    }

    /// <summary>Turns the frame to a phase, and returns the rotation that this takes, if any.</summary>
    public double? TurnTo(double turns)
    {
        double change = BitPhase.Reduce(turns - frame);
        if (Math.Abs(change) < NegligibleTurns)
        {
            return null;
        }

        frame = turns;
        return change;
    }
}
