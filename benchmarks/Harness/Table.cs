namespace Qcst.Benchmarks;

/// <summary>
/// Prints each figure beside its goal. A wrong answer fails the run; a missed goal, which a busy machine can cause, does not.
/// </summary>
internal sealed class Table
{
    private int missed, wrong;

    public static string Time(double seconds) => seconds < 0.9995 ? $"{1000 * seconds:G3} ms" : $"{seconds:G3} s";

    public static void Figure(string what, string value) => Console.WriteLine($"  {what,-52} {value,12}");

    public void Run(string name, Action row)
    {
        Console.WriteLine($"\n{name}");
        try
        {
            row();
        }
        catch (Exception error) when (error is InvalidOperationException or QcstException)
        {
            wrong++;
            Console.WriteLine($"  FAILED: {error.Message}");
        }
    }

    public void Under(string what, double seconds, double limit) =>
        Goal(what, Time(seconds), $"under {Time(limit)}", seconds < limit);

    public void Goal(string what, string value, string goal, bool reached)
    {
        missed += reached ? 0 : 1;
        Console.WriteLine($"  {what,-52} {value,12}   {goal,-16} {(reached ? "reached" : "MISSED")}");
    }

    /// <summary>Holds a whole process to a time and a peak memory.</summary>
    public void Limit(string what, Finished run, double seconds, double megabytes)
    {
        Under(what, run.Seconds, seconds);
        Figure("its processor time", Time(run.ProcessorSeconds));
        Goal("its peak memory", $"{run.Megabytes:F0} MB", $"under {megabytes} MB", run.Megabytes < megabytes);
    }

    public void Ratio(Timing ours, string peer, Timing theirs, double goal)
    {
        double ratio = theirs.Seconds / ours.Seconds;
        Figure("Qcst: wall, processor", $"{Time(ours.Seconds)}, {Time(ours.ProcessorSeconds)}");
        Figure($"{peer}: wall, processor", $"{Time(theirs.Seconds)}, {Time(theirs.ProcessorSeconds)}");
        if (theirs is PeerResult { Note: not "" and var note })
        {
            Figure("its size", note);
        }

        Goal("ratio in wall time", $"{ratio:F1}x", $"at least {goal}x", ratio >= goal);
        Figure("ratio in processor time", $"{theirs.ProcessorSeconds / ours.ProcessorSeconds:F1}x");
    }

    /// <summary>Compares the times of some work and of ten times as much.</summary>
    public void Tenfold(string what, double once, double tenfold) =>
        Goal(what, $"{tenfold / once:F1}x", "at most 12x", tenfold <= 12 * once);

    public void Agree(string what, double difference, double tolerance)
    {
        bool agrees = Math.Abs(difference) <= tolerance;
        wrong += agrees ? 0 : 1;
        Console.WriteLine(
            $"  {what,-52} {Math.Abs(difference),12:0.0e0}   {$"at most {tolerance:0e0}",-16} {(agrees ? "right" : "WRONG")}");
    }

    /// <returns>The exit status.</returns>
    public int Finish()
    {
        Console.WriteLine($"\nWrong answers: {wrong}. Missed goals: {missed}.");
        return wrong == 0 ? 0 : 1;
    }
}
