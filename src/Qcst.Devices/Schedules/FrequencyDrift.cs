namespace Qcst.Devices;

/// <summary>A schedule's frames count from its elements' frequencies, so they move with them unless they are held.</summary>
internal static class FrequencyDrift
{
    /// <summary>What a device sees when its frequencies have moved and the electronics still play at the old ones.</summary>
    public static Schedule WithCarriersHeld(Schedule schedule, Target compiledFor, Target device)
    {
        var detunings = schedule.DetuningsHz;
        foreach (var channel in compiledFor.Channels)
        {
            if (FrequencyOf(channel, compiledFor) - FrequencyOf(channel, device) is not 0 and { } behind)
            {
                detunings = detunings.SetItem(channel.Name, detunings.GetValueOrDefault(channel.Name) + behind);
            }
        }

        return schedule with { DetuningsHz = detunings };
    }

    public static bool HasMoved(Target compiledFor, Target device) =>
        compiledFor.Channels.Any(channel => FrequencyOf(channel, compiledFor) != FrequencyOf(channel, device));

    private static double? FrequencyOf(Channel channel, Target target) => channel.Kind switch
    {
        ChannelKind.ControlledPhase => null,
        ChannelKind.Qubit => target.Qubits.FirstOrDefault(qubit => qubit.Name == channel.Qubits[0])?.FrequencyHz,
        _ => target.Modes.FirstOrDefault(mode => mode.Name == channel.Mode)?.FrequencyHz,
    };
}
