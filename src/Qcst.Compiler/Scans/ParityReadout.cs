using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>
/// Where χ is so large that photons detune the qubit's plain pulses, plays a point-by-point measurement with pulses that are
/// fitted to every photon number. Both such protocols then work through the mode's parity.
/// </summary>
internal static class ParityReadout
{
    private const string OpeningName = "parity_opening", ClosingName = "parity_closing", MiddleName = "parity_displacement";

    // The phase across one plain pulse up to which a plain parity measurement, and an echoed displacement, err by under a
    // hundredth. The echo is much the shorter, so it is kept for as long as it will do.
    private const double HarmlessToParity = 0.5, HarmlessToEcho = 1.5;

    // Lobes that overlap by half span a phase of 4π at the most. One pulse cannot fit a band that is nearly so wide.
    private const double WidestForOnePulse = 9;

    /// <summary>The counts of levels that pulses are designed for. There are few, so that settings share waveforms.</summary>
    private static readonly int[] DesignLevels = [12, 20, 30, 44];

    /// <summary>The schedule as it is, unless it is such a measurement and fitted pulses would help.</summary>
    public static Schedule Sharpened(Schedule schedule, QcstProgram program, Target target)
    {
        // A qubit that is read through another has gates between the mode and the readout.
        if (program.Definition is not PointProtocol protocol
            || schedule.Instructions.OfType<Measure>().ToList() is not [var readout]
            || !target.CanRotate(target.QubitIndex(readout.Qubit), 0))
        {
            return schedule;
        }

        var (point, imaginary) = protocol.FirstSetting(program);
        var input = new PhotonBand(target, target.QubitIndex(readout.Qubit), PointProtocol.LevelsOf(program) + 2);
        var fitted = protocol.HasParts
            ? Characteristic(schedule, input, point / 2, imaginary)
            : Parity(schedule, Displaced(input, point, widest: double.PositiveInfinity));
        if (fitted is not { Instructions: [.., Play last] })
        {
            return schedule;
        }

        long end = last.Time + fitted.Waveforms[last.Waveform].Length;
        var used = fitted.Instructions.OfType<Play>().Select(play => play.Waveform);
        return fitted with
        {
            Duration = schedule.Duration + (end - readout.Time),
            Waveforms = fitted.Waveforms.RemoveRange(fitted.Waveforms.Keys.Except(used)),
            Instructions = fitted.Instructions.Add(readout with { Time = end }),
        };
    }

    /// <summary>Enough levels for the input's highest, displaced, and for the tail beyond, within a widest band.</summary>
    private static PhotonBand Displaced(PhotonBand input, Complex alpha, double widest)
    {
        double radius = Math.Sqrt(input.Levels) + alpha.Magnitude;
        var bands = DesignLevels.Select(levels => input with { Levels = levels })
            .Where((band, place) => place == 0 || band.PhaseAcrossPulse <= widest)
            .ToList();
        return bands.FirstOrDefault(band => band.Levels >= radius * radius, bands[^1]);
    }

    /// <summary>Everything from the first Hadamard on gives way to the fitted pulses.</summary>
    private static Schedule? Parity(Schedule schedule, PhotonBand band)
    {
        if (band.PhaseAcrossPulse < HarmlessToParity || ParityPulses.For(band) is not var (opening, wait, closing))
        {
            return null;
        }

        string drive = band.Target.QubitDrive(band.Qubit)!.Name;
        long start = FirstHadamard(schedule, drive);
        return schedule with
        {
            Waveforms = schedule.Waveforms.Add(OpeningName, opening).Add(ClosingName, closing),
            Instructions =
            [
                .. schedule.Instructions.Where(step => step.Time < start),
                new Play(start, drive, OpeningName),
                new Play(start + opening.Length + wait, drive, ClosingName),
            ],
        };
    }

    /// <summary>(−1)ⁿ D(α) (−1)ⁿ = D(−α), so a displacement between two parity gates is CD(α).</summary>
    private static Schedule? Characteristic(Schedule schedule, PhotonBand input, Complex alpha, bool imaginary)
    {
        var (target, output) = (input.Target, Displaced(input, alpha, WidestForOnePulse));
        if (output.PhaseAcrossPulse < HarmlessToEcho || target.ModeDrive(0) is not { } line)
        {
            return null;
        }

        double fullScale = target.Timing.Rate(line.FullScaleHz);
        var envelope = Envelope.For(target, line, alpha.Magnitude / Math.Abs(fullScale));
        if (ParityGate.Opening(input, envelope.Length) is not { } opening
            || ParityGate.Closing(output, envelope.Length) is not { } closing)
        {
            return null;
        }

        // D(α) takes ∫ε dt = iα, and ε is the conjugate of the signal.
        var signal = Complex.Conjugate(Complex.ImaginaryOne * alpha * Phasor.Of(opening.Turn)) / (fullScale * envelope.Area);

        // The mode goes on turning with |1⟩ while it is displaced, and the area that this encloses is a phase.
        double phase = (imaginary ? Math.PI / 2 : 0) - opening.Phase - (input.Detuning(1) * alpha.Norm() * envelope.Lag());
        var (drive, shape) = (target.QubitDrive(input.Qubit)!.Name, envelope.ToWaveform());
        long start = schedule.PreparedAt ?? 0, middle = start + opening.Pulse.Length + opening.Wait;
        return schedule with
        {
            Waveforms = schedule.Waveforms.Add(MiddleName, shape.Samples)
                .Add(OpeningName, opening.Pulse)
                .Add(ClosingName, closing.Pulse),
            Instructions =
            [
                .. schedule.Instructions.Where(step => step.Time < start),
                new Play(start, drive, OpeningName),
                new Play(middle, line.Name, MiddleName, signal.Magnitude, signal.Phase),
                new Play(middle + envelope.Length + closing.Wait, drive, ClosingName, Phase: Math.IEEERemainder(phase, Math.Tau)),
            ],
        };
    }

    /// <summary>
    /// The last pulse is the second Hadamard. Between the two there may be an echo, which is a different pulse.
    /// </summary>
    private static long FirstHadamard(Schedule schedule, string drive)
    {
        var plays = schedule.Instructions.OfType<Play>().Where(play => play.Channel == drive).ToList();
        bool IsAlike(Play play) =>
            play.Waveform == plays[^1].Waveform && Math.Abs((play.Amplitude / plays[^1].Amplitude) - 1) < 0.1;
        return plays.SkipLast(1).Last(IsAlike).Time;
    }
}
