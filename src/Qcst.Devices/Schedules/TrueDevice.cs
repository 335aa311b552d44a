using Qcst.Circuits;

namespace Qcst.Devices;

/// <summary>What a device is really played when the electronics are set up for another target.</summary>
internal static class TrueDevice
{
    /// <summary>
    /// The schedule as the device meets it: the carriers stay at the compiled frequencies, and each line arrives late by the part
    /// of its delay that the export did not take out. The result is for the emulator, and may break timing rules.
    /// </summary>
    /// <exception cref="QcstException">The device is not wired as the target is.</exception>
    public static Schedule Plays(Schedule schedule, Target compiledFor, Target device)
    {
        RequireSameWiring(compiledFor, device);
        return LineSkew.Apply(FrequencyDrift.WithCarriersHeld(schedule, compiledFor, device), compiledFor, device);
    }

    private static void RequireSameWiring(Target compiledFor, Target device)
    {
        static string Listed(IEnumerable<string> names) => string.Join(", ", names.Select(Quoted.Text));
        static string? Differ(string kind, IEnumerable<string> has, IEnumerable<string> needs) =>
            has.SequenceEqual(needs) ? null : $"its {kind} are {Listed(has)}, and the schedule was compiled for {Listed(needs)}";
        bool IsMissing(Channel line) => device.ChannelNamed(line.Name) is not { } real
            || real.Kind != line.Kind || real.Mode != line.Mode || !real.Qubits.SequenceEqual(line.Qubits);

        string? fault = Differ("modes", device.Modes.Select(mode => mode.Name), compiledFor.Modes.Select(mode => mode.Name))
            ?? Differ("qubits", device.Qubits.Select(qubit => qubit.Name), compiledFor.Qubits.Select(qubit => qubit.Name))
            ?? (compiledFor.Channels.FirstOrDefault(IsMissing) is { } missing
                ? $"it has no channel {Quoted.Text(missing.Name)} that drives what the compiled one does"
                : device.Timing.SampleNs != compiledFor.Timing.SampleNs
                ? FormattableString.Invariant(
                    $"its sample is {device.Timing.SampleNs} ns, and the schedule needs {compiledFor.Timing.SampleNs} ns")
                : null);
        if (fault is not null)
        {
            throw new QcstException(
                $"the device cannot play this schedule: {fault}",
                "Make the device's file from a copy of the target, and change only its figures.")
            {
                File = device.File,
            };
        }
    }
}
