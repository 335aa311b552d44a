using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>How far a compiled circuit moves the mean of one output from the ideal, on the program's own input.</summary>
/// <param name="Output">Its name.</param>
/// <param name="Shift">The gates' mean less the ideal one.</param>
/// <param name="Deviation">The standard deviation of one shot.</param>
internal sealed record CompiledBias(string Output, double Shift, double Deviation)
{
    // An exact run doubles in cost with each bit, and takes a few seconds here.
    private const int MostBits = 20;

    /// <summary>The output that moves by most deviations. Null if the ideal mean is unknown or the run too large.</summary>
    public static CompiledBias? Largest(CompiledFolder folder)
    {
        var input = folder.Program.Input ?? PureState.Vacuum;
        if (folder.Schedule.Bits.Length > MostBits || IdealMeans(folder.Program, input) is not [_, ..] ideal)
        {
            return null;
        }

        var exact = GateEmulator.Exact(folder.Stages[0].Circuit, input);
        return exact.Outputs.Select((name, k) =>
        {
            double mean = exact.Outcomes.Sum(outcome => outcome.Probability * outcome.Values[k]);
            double variance = exact.Outcomes.Sum(outcome => outcome.Probability * Math.Pow(outcome.Values[k] - mean, 2));
            return new CompiledBias(name, mean - ideal[k], Math.Sqrt(variance));
        }).MaxBy(bias => Math.Abs(bias.Shift) / bias.Deviation);
    }

    private static double[] IdealMeans(QcstProgram program, InputState input)
    {
        if (!program.SamplesHusimi)
        {
            return program.Protocol == Protocol.CalibrateDisplacement ? [.. program.Calibration!.Actual] : [];
        }

        var seen = IdealStates.BeforeSampling(program, input);
        var means = Probe.ExpectedCentres(program).Select((centre, mode) => centre + seen.MeanAmplitude(mode));
        return [.. means.SelectMany(mean => new[] { mean.Real, mean.Imaginary })];
    }
}
