using Qcst.Devices;

namespace Qcst.Emulation;

/// <summary>
/// Drift as a mixture of steady devices, by Gauss's rule for a normal distribution on each element that drifts.
/// </summary>
internal static class DriftNodes
{
    public const NoiseSources Sources = NoiseSources.ModeDrift | NoiseSources.QubitDrift;

    /// <summary>The standard deviation of each element that drifts and is played on, and its channels.</summary>
    public static (double Hertz, string[] Channels)[] Drifting(Schedule schedule, Target target, NoiseSources noise)
    {
        var played = schedule.Instructions.OfType<Play>().Select(play => play.Channel).ToHashSet();
        string[] Lines(Func<Channel, bool> drives) => [.. target.Channels.Where(drives).Select(channel => channel.Name)];
        var modes = target.Modes.Where(_ => noise.HasFlag(NoiseSources.ModeDrift))
            .Select(mode => (mode.DriftHz, Lines: Lines(line => line.Mode == mode.Name)));
        var qubits = target.Qubits.Where(_ => noise.HasFlag(NoiseSources.QubitDrift))
            .Select(qubit =>
                (qubit.DriftHz, Lines: Lines(line => line.Kind == ChannelKind.Qubit && line.Qubits[0] == qubit.Name)));
        bool hasSlots = schedule.Instructions.OfType<Slot>().Any();
        return [.. modes.Concat(qubits)
            .Where(element => element.DriftHz > 0 && (hasSlots || element.Lines.Any(played.Contains)))];
    }

    /// <summary>The schedule with its frames detuned, for every choice of one of some nodes for each element.</summary>
    public static (double Weight, Schedule Schedule)[] Of(
        Schedule schedule, (double Hertz, string[] Channels)[] drifting, int order)
    {
        static Schedule Detuned(Schedule steady, string[] channels, double hertz) => steady with
        {
            DetuningsHz = steady.DetuningsHz.SetItems(
                channels.Select(name => KeyValuePair.Create(name, steady.DetuningsHz.GetValueOrDefault(name) + hertz))),
        };

        var rule = GaussRules.Normal(order);
        (double Weight, Schedule Schedule)[] nodes = [(1, schedule)];
        foreach (var (hertz, channels) in drifting)
        {
            nodes = [.. nodes.SelectMany(sofar =>
                rule.Select(node => (sofar.Weight * node.Weight, Detuned(sofar.Schedule, channels, hertz * node.Point))))];
        }

        return nodes;
    }
}
