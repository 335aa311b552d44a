namespace Qcst.Formats;

/// <summary>
/// An interpreter of one stack's exported text. It knows nothing of the schedule, and throws at whatever it cannot run.
/// </summary>
internal interface IStackMachine
{
    /// <summary>How many times the shot loop would run.</summary>
    long Shots { get; }

    /// <summary>Whether the export would refuse to run because of placeholders.</summary>
    bool IsGuarded { get; }

    /// <summary>Runs the loop's body once more, from the state that the last shot left.</summary>
    void RunShot();
}
