using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>How <see cref="Experiments"/> are run.</summary>
public sealed record RunOptions
{
    /// <summary>
    /// How far to compile. The default is pulses for anything compiled, with noise or on a <see cref="Device"/>, and else gates.
    /// </summary>
    public Level? Level { get; init; }

    /// <summary>Whether the device's noise is on.</summary>
    public bool Noise { get; init; }

    /// <summary>A state in place of the program's. Bare schedules start from vacuum without one.</summary>
    public InputState? Input { get; init; }

    /// <summary>
    /// What a program is compiled for. For pulses that are already made, a device that the electronics are retuned to.
    /// </summary>
    public Target? Target { get; init; }

    /// <summary>
    /// The device that really plays. The pulses and the electronics stay as they were made for the target, so a frequency that
    /// differs is a detuning.
    /// </summary>
    public Target? Device { get; init; }

    /// <exception cref="QcstException">Something that acts on pulses is asked of another level.</exception>
    internal Level LevelOr(Level usual)
    {
        var level = Level ?? (Noise || Device is not null ? Hardware.Level.Pulse : usual);
        return level == Hardware.Level.Pulse || !(Noise || Device is not null)
            ? level
            : throw new QcstException(Noise ? "noise acts on pulses" : "a device plays pulses", "Run at the pulse level.");
    }
}
