using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Roughly how full a mode is during a shot.</summary>
/// <param name="Held">The mean photon number between gates, by the end: the input's, and what the conditional kicks add.</param>
/// <param name="Peak">The most photons that the drive's own path reaches.</param>
/// <param name="PhotonSeconds">The photon number summed over the shot's time.</param>
internal sealed record PhotonLoad(double Held, double Peak, double PhotonSeconds)
{
    public static PhotonLoad Of(CompiledFolder folder, int mode)
    {
        double held = AtStart(folder.Program, mode) + folder.Circuits.QSharp.Circuit.Operations
            .Where(op => op.Modes.Contains(new Mode(mode)))
            .Sum(op => op.Gate switch
            {
                Gate.Cd => op.Alpha.Norm(),
                Gate.Ecd => op.Alpha.Norm() / 4,
                Gate.Acd or Gate.AcdStar => op.Alpha.Norm() * (Math.Pow(4, op.Qubits.Length) - 1) / 12,
                _ => 0,
            });
        var (peak, driven) = DrivenPath(folder.Schedule, folder.Target, mode);
        double seconds = folder.Schedule.Duration * folder.Target.Timing.SampleNs * 1e-9;
        return new(held, peak + held, driven + (held * seconds / 2));
    }

    /// <summary>The input's photons, less those that the program displaces away before its qubits start.</summary>
    private static double AtStart(QcstProgram program, int mode)
    {
        if (program.Input is not { } input || mode >= input.Modes)
        {
            return mode == 0 ? program.MaxFock ?? 0 : 0;
        }

        bool isMoved = program.Calibration is not null || !program.Centre.IsEmpty;
        return input.Spread(mode) + (isMoved ? 0 : input.MeanAmplitude(mode).Norm());
    }

    /// <summary>The path starts afresh at each frame shift and measurement, which come between gates.</summary>
    private static (double Peak, double PhotonSeconds) DrivenPath(Schedule schedule, Target target, int mode)
    {
        if (target.ModeDrive(mode) is not { } drive)
        {
            return (0, 0);
        }

        double period = target.Timing.SampleNs * 1e-9, peak = 0, sum = 0;
        var (field, clock) = (Complex.Zero, 0L);
        foreach (var instruction in schedule.Instructions)
        {
            if (instruction is Measure || (instruction is ShiftPhase shift && shift.Channel == drive.Name))
            {
                field = 0;
            }
            else if (instruction is Play play && play.Channel == drive.Name)
            {
                sum += field.Norm() * Math.Max(0, play.Time - clock);
                var scale = 2 * Math.PI * drive.FullScaleHz * period * play.Amplitude * Phasor.Of(play.Phase);
                foreach (var sample in schedule.Waveforms[play.Waveform])
                {
                    field += scale * sample;
                    (peak, sum) = (Math.Max(peak, field.Norm()), sum + field.Norm());
                }

                clock = play.Time + schedule.Waveforms[play.Waveform].Length;
            }
        }

        return (peak, sum * period);
    }
}
