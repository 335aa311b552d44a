namespace Qcst.Devices;

/// <summary>Parts a schedule that makes its own input from what it then does with it.</summary>
internal static class PreparedSchedule
{
    /// <summary>
    /// What follows the preparation, from time 0, or the whole schedule if it prepares nothing. It acts on the prepared state in
    /// the program's own axes: every frame was brought up to date before the cut, so dropping those shifts turns the state and
    /// the pulses alike. A herald comes before the preparation and is dropped with it.
    /// </summary>
    public static Schedule Rest(Schedule schedule) => schedule.PreparedAt is not { } cut ? schedule : schedule with
    {
        PreparedAt = null,
        Duration = schedule.Duration - cut,
        Instructions = [.. schedule.Instructions
            .Where(step => step.Time >= cut)
            .Select(step => step with { Time = step.Time - cut })],
    };
}
