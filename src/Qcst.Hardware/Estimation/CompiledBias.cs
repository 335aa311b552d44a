using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>How far a compiled program moves the mean of one output from the ideal, on the program's own input.</summary>
/// <param name="Output">Its name.</param>
/// <param name="Shift">The program's mean less the ideal one.</param>
/// <param name="Deviation">The standard deviation of one shot.</param>
internal sealed record CompiledBias(string Output, double Shift, double Deviation)
{
    /// <summary>A warning for estimators that take the shots as ideal, if the shift is more than their standard error.</summary>
    /// <param name="program">What made the shots.</param>
    /// <param name="device">The device that played it, if not its target.</param>
    /// <param name="shots">How many there are.</param>
    public static IEnumerable<string> Warnings(SingleProgram program, Target? device, double shots)
    {
        if (Largest(program, device) is { } bias
            && Math.Abs(bias.Shift) / bias.Deviation * Math.Sqrt(shots) is > 1 and var errors)
        {
            string culprit = device is null ? "the compiled circuit itself" : "this device";
            yield return $"On the program's input, {culprit} moves the mean "
                + $"of '{bias.Output}' by {Figures.Number(bias.Shift)}, "
                + FormattableString.Invariant($"which is {errors:F1} standard errors of these shots. ")
                + (device is null ? "Compile with a smaller tolerance." : "Compile for this device, or use 'estimate state'.");
        }
    }

    /// <summary>The output that moves by most deviations. Null if the ideal mean is unknown or the run too large.</summary>
    private static CompiledBias? Largest(SingleProgram program, Target? device)
    {
        var input = program.Program.Input ?? PureState.Vacuum;
        if (!program.CanRunExactly || IdealMeans(program.Program, input) is not [_, ..] ideal)
        {
            return null;
        }

        // Gates are far cheaper than pulses, but know nothing of a device or of where a preparation ends. Nor of optimised
        // pulses, which are all the error that the polar construction makes on a coherent state.
        var table = device is null && program.Program is { Prepares: false, Build.IsPolar: false }
            ? MeasuringProgram.Histogram(Emulator.ForFolder(program.Folder, Level.Gate, input: input).Exact().Distribution, 1)
            : program.Expected(device ?? program.Target, input, 1);
        var weights = table.Counts!.Value;
        return table.Names.Zip(table.Columns, ideal).Select(output =>
        {
            double mean = output.Second.Zip(weights, (value, weight) => weight * value).Sum();
            double variance = output.Second.Zip(weights, (value, weight) => weight * Math.Pow(value - mean, 2)).Sum();
            return new CompiledBias(output.First, mean - output.Third, Math.Sqrt(variance));
        }).MaxBy(bias => Math.Abs(bias.Shift) / bias.Deviation);
    }

    private static double[] IdealMeans(QcstProgram program, InputState input)
    {
        if (!program.SamplesHusimi)
        {
            return program.Definition.Yields == Yield.DisplacementSamples ? [.. program.Calibration!.Actual] : [];
        }

        var seen = IdealStates.BeforeSampling(program, input);
        var means = program.Definition.ExpectedCentres(program).Select((centre, mode) => centre + seen.MeanAmplitude(mode));
        return [.. means.SelectMany(mean => new[] { mean.Real, mean.Imaginary })];
    }
}
