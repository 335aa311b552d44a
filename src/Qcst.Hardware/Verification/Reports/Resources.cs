using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>What a folder's schedule takes of its device.</summary>
internal static class Resources
{
    /// <summary>The qubits that are driven, turned or read.</summary>
    public static int Qubits(CompiledFolder folder)
    {
        var qubitsOf = folder.Target.Channels.ToDictionary(channel => channel.Name, channel => channel.Qubits);
        return folder.Schedule.Instructions
            .SelectMany(instruction => instruction switch
            {
                Play play => qubitsOf.GetValueOrDefault(play.Channel, []),
                ShiftPhase shift => qubitsOf.GetValueOrDefault(shift.Channel, []),
                Measure measure => [measure.Qubit],
                _ => [],
            })
            .Distinct()
            .Count();
    }
}
