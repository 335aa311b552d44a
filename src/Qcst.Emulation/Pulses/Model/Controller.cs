using Qcst.Devices;

namespace Qcst.Emulation;

/// <summary>What the electronics know in one branch of a shot.</summary>
/// <param name="Bits">The bits so far. Those not yet written are 0.</param>
/// <param name="Phases">Each channel's frame phase, relative to the frame in which the state of its element is held.</param>
/// <param name="Jitters">
/// For each mode, the angle by which its state is still to be turned back for a trajectory's jitter.
/// </param>
internal sealed record Controller(bool[] Bits, double[] Phases, double[] Jitters)
{
    /// <summary>The photon numbers that a shot has drawn for its <see cref="HeldModes"/>.</summary>
    public (int Mode, int Photons)[] Held { get; init; } = [];

    public static Controller AtStart(Timeline timeline) =>
        new(new bool[timeline.BitCount], new double[timeline.Device.Channels.Length], new double[timeline.Device.Modes.Length]);

    public Controller WithBit(int bit, bool value)
    {
        bool[] bits = [.. Bits];
        bits[bit] = value;
        return this with { Bits = bits };
    }

    public Controller Holding(int mode, int photons) =>
        this with { Held = [.. Held.Where(held => held.Mode != mode), (mode, photons)] };

    /// <summary>Leaves each mode's state turned by some more, which costs no pass over it. Its drives turn with it.</summary>
    public Controller Jittered(DeviceRates device, double[] angles)
    {
        double[] phases = [.. Phases], jitters = [.. Jitters];
        for (int channel = 0; channel < phases.Length; channel++)
        {
            phases[channel] -= device.Channels[channel].Mode is >= 0 and var mode ? angles[mode] : 0;
        }

        for (int mode = 0; mode < jitters.Length; mode++)
        {
            jitters[mode] += angles[mode];
        }

        return this with { Phases = phases, Jitters = jitters };
    }

    /// <summary>
    /// Shifts a frame. If an element is held in that frame its state turns instead, so the branch need not remember the shift,
    /// and the element's other channels fall behind.
    /// </summary>
    public (Controller Controller, TState State) Shift<TState>(Timeline timeline, FrameShift shift, TState state)
        where TState : IFramed<TState>
    {
        var device = timeline.Device;
        double angle = timeline.Angle(shift, Bits);
        double[] phases = [.. Phases];
        if (device.FrameOf(shift.Channel) != shift.Channel)
        {
            phases[shift.Channel] += angle;
            return (this with { Phases = phases }, state);
        }

        for (int other = 0; other < phases.Length; other++)
        {
            phases[other] -= other != shift.Channel && device.FrameOf(other) == shift.Channel ? angle : 0;
        }

        var channel = device.Channels[shift.Channel];
        return (this with { Phases = phases },
            channel.Kind == ChannelKind.Qubit ? state.TurnQubit(channel.Qubit, angle) : state.TurnMode(channel.Mode, angle));
    }
}

/// <summary>A state that can be moved into another frame.</summary>
internal interface IFramed<out TSelf>
{
    /// <summary>Applies e^{i·angle·k}.</summary>
    TSelf TurnQubit(int qubit, double angle);

    /// <summary>Applies e^{i·angle·n}.</summary>
    TSelf TurnMode(int mode, double angle);
}
