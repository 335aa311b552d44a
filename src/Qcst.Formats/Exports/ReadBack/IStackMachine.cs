namespace Qcst.Formats;

/// <summary>
/// An interpreter of one stack's exported text. It knows nothing of the schedule, and throws at whatever it cannot run.
/// </summary>
internal interface IStackMachine
{
    /// <summary>How many times the shot loop would run.</summary>
    long Shots { get; }

    /// <summary>After how many shots a scan's settings repeat, or 1.</summary>
    long ShotsPerRound { get; }

    /// <summary>Whether the export would refuse to run because of placeholders.</summary>
    bool IsGuarded { get; }

    /// <summary>The samples from the reset of the oscillators to the schedule's time 0.</summary>
    long Lead { get; }

    /// <summary>Whether the interpreter runs the calls of the lab's hooks, and records them on the bench.</summary>
    bool CallsHooks { get; }

    /// <summary>
    /// Runs the loop's body once more, from the state that the last shot left, at a position in a scan's round.
    /// </summary>
    void RunShot(long position);
}
