namespace Qcst.Circuits;

/// <summary>Where a calibration's probe is expected to be after the gate under test.</summary>
internal static class Probe
{
    /// <summary>⟨a⟩ of each mode after the expected gate, or zeros if the program calibrates nothing.</summary>
    public static Complex[] ExpectedCentres(QcstProgram program)
    {
        if (program is not { Calibration.Expected: var gate, Input: { } input, SamplesHusimi: true })
        {
            return new Complex[program.Modes];
        }

        Complex alpha = input.MeanAmplitude(0);
        switch (program.Protocol)
        {
            case Protocol.CalibrateRotation:
                return [alpha * Phasor.Of(-gate[0])];
            case Protocol.CalibrateSqueezing:
                return [(alpha * Math.Cosh(gate[0])) - (Complex.Conjugate(alpha) * Phasor.Of(gate[1]) * Math.Sinh(gate[0]))];
            default:
                Complex beta = input.MeanAmplitude(1), crossed = -Complex.ImaginaryOne * Math.Sin(gate[0] / 2);
                double kept = Math.Cos(gate[0] / 2);
                return
                [
                    (kept * alpha) + (crossed * Phasor.Of(gate[1]) * beta),
                    (kept * beta) + (crossed * Phasor.Of(-gate[1]) * alpha),
                ];
        }
    }
}
