using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>A schedule as the device of a run receives it.</summary>
/// <param name="Schedule">With the detunings and skews that the device's differences from the target give it.</param>
/// <param name="Device">What plays it.</param>
/// <param name="Noise">Which of its noise is on.</param>
internal sealed record Playback(Schedule Schedule, Target Device, NoiseSources Noise)
{
    /// <param name="schedule">The pulses.</param>
    /// <param name="madeFor">The target that they were made for.</param>
    /// <param name="options">Any other target to retune to, the true device, and the noise.</param>
    /// <param name="file">Where the schedule is from, for messages.</param>
    /// <exception cref="QcstException">The device cannot play the schedule.</exception>
    public static Playback Of(Schedule schedule, Target madeFor, RunOptions options, string? file)
    {
        var tunedTo = options.Target ?? madeFor;
        ScheduleRules.Require(schedule, tunedTo, file);
        return new(
            options.Device is { } device ? TrueDevice.Plays(schedule, tunedTo, device) : schedule,
            options.Device ?? tunedTo,
            options.Noise ? NoiseSources.All : NoiseSources.None);
    }

    /// <summary>Sizes a program that is not a scan, or one setting of a scan, and makes its pulses.</summary>
    public static (QcstProgram Sized, Schedule Schedule) Compiled(QcstProgram program, Target target)
    {
        var sized = Toolchain.Sized(program, target);
        return (sized, Pipeline.Run(sized, target.For(sized)).Schedule);
    }

    /// <summary>What stands for the program of a bare schedule.</summary>
    public static QcstProgram NoProgram(InputState? input, string? file) =>
        QcstProgram.Of(new CircuitBuilder().Build()) with { Input = input, File = file };

    public Emulator Run(QcstProgram program) => new(new PulseEngine(Schedule, Device, Noise, program.Slots()), program);
}
