using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Whether a folder's schedule can be replayed on a device at all.</summary>
internal static class PlayCheck
{
    /// <summary>Why the schedule cannot be replayed on the device, or null.</summary>
    public static string? Fault(CompiledFolder folder, Target device)
    {
        var (schedule, compiledFor) = (folder.Schedule, folder.Target);
        var violations = ScheduleRules.Violations(schedule, device.For(folder.Program));
        if (violations.ToList() is [var first, .. var rest])
        {
            return rest.Count > 0 ? $"{first} (and {rest.Count} more)" : first;
        }

        if (device.Timing.SampleNs != compiledFor.Timing.SampleNs)
        {
            return "the device's timing.sample_ns is not the one that it was sampled at";
        }

        if (!StartsWith(device.Qubits, compiledFor.Qubits, qubit => qubit.Name)
            || !StartsWith(device.Modes, compiledFor.Modes, mode => mode.Name))
        {
            return "the device does not list the qubits and modes that it was compiled for, in their order";
        }

        string[] outputs = [.. folder.Circuits.QSharp.Circuit.Outputs.Select(output => output.Name)];
        return schedule.Outputs.Select(output => output.Name).ToHashSet().SetEquals(outputs)
            ? null
            : $"its outputs are not the program's ({string.Join(", ", outputs)})";

        static bool StartsWith<T>(ImmutableArray<T> all, ImmutableArray<T> start, Func<T, string> name) =>
            all.Take(start.Length).Select(name).SequenceEqual(start.Select(name));
    }
}
