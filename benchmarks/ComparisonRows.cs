using MathNet.Numerics.Statistics;
using Qcst.Analysis;
using Qcst.Devices;
using Qcst.Hardware;

namespace Qcst.Benchmarks;

/// <summary>How long a comparison of methods takes, and whether running and fitting each method bears it out.</summary>
internal sealed class ComparisonRows(Table table)
{
    private const int Shots = 4000, Runs = 7;

    private static readonly QcstProgram Husimi = new(Protocol.Husimi) { Input = TestStates.Paper, Tolerance = 0.06 };

    /// <summary>
    /// The shots are noisy runs of the pulses, and owe nothing to the POVM that the forecast draws its counts from.
    /// </summary>
    [Row("compare")]
    public void AgainstRuns()
    {
        var target = TargetFile.Load("eickbusch-2022");
        var (seconds, _, forecast) =
            Clock.Once(() => TomographyForecast.For(Husimi, target, new ForecastOptions { Shots = Shots }));
        table.Under("four methods on eickbusch-2022", seconds, 120);
        foreach (var method in forecast.Methods)
        {
            var emulator = Emulator.For(method.Program!, target, Level.Pulse, noise: true);
            var model = new TomographyOptions
            {
                Povm = emulator.Povm(forecast.Levels, seed: 2),
                Settings = emulator.SettingColumns,
                Levels = forecast.Levels,
            };
            double[] errors =
            [
                .. Enumerable.Range(1, Runs)
                    .Select(seed => ShotTable.From(emulator.Outputs, emulator.Shots(Shots, seed)))
                    .Select(shots => 1 - Tomography.Fit(shots, model).State.Fidelity(TestStates.Paper)),
            ];
            var (_, median, low, high) = method.Error!;
            int inside = errors.Count(error => error >= low && error <= high);
            table.Goal(
                $"{method.Name}: median of {Runs} runs, {inside} in the spread",
                $"{errors.Median():G3}",
                $"{median:G3}, from {low:G3} to {high:G3}",
                errors.Median() >= low && errors.Median() <= high);
        }
    }
}
