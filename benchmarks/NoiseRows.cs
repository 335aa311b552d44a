using Qcst.Analysis;
using Qcst.Hardware;

namespace Qcst.Benchmarks;

/// <summary>Husimi sampling on a published device with all of its noise: the POVM, the budget and the total error.</summary>
internal sealed class NoiseRows(Table table, Tool tool, ScratchFolder scratch)
{
    private const string Program = "examples/husimi.json", Device = "eickbusch-2022";
    private const int Levels = 7, Shots = 20_000, PovmSeeds = 3, DataSets = 6;

    private string Folder => field ??= Compiled();

    /// <summary>Sets the spread of fitted states over the POVM's seeds against their spread over sets of shots.</summary>
    [Row("noisy-povm")]
    public void NoisyPovm()
    {
        var folder = CompiledFolder.Load(Folder);
        var runs = Enumerable.Range(1, PovmSeeds)
            .Select(seed => Clock.Once(() => Emulator.ForFolder(folder, noise: true).Povm(Levels, seed: seed))).ToList();
        table.Under($"noisy POVM on {Levels} levels", runs.Min(run => run.Seconds), 10);
        Table.Figure("its processor time", Table.Time(runs.Min(run => run.ProcessorSeconds)));

        var data = Enumerable.Range(0, DataSets).Select(seed => Drawn(runs[0].Result, new Random(seed))).ToList();
        double added = Spread(runs.Select(run => Fitted(data[0], run.Result)))
            / Spread(data.Select(set => Fitted(set, runs[0].Result)));
        table.Goal($"variance that it adds to a fit of {Shots} shots", $"{added:P1}", "under 10%", added < 0.1);
    }

    [Row("noise-budget")]
    public void Budget()
    {
        string folder = Folder;
        var run = Clock.Once(() => Toolchain.Verify(folder, new VerifyOptions { Noise = true }).Noise!);
        var (total, widest) = (run.Result.Total, run.Result.Causes.Max(cause => cause.Error.Uncertainty));
        table.Under("verification with a noise budget", run.Seconds, 20);
        Table.Figure("its processor time", Table.Time(run.ProcessorSeconds));
        table.Goal("largest uncertainty of a cause", $"{widest:F4}", "at most 0.003", widest <= 0.003);
        table.Goal("total error with noise", $"{total.Value:F4} ± {total.Uncertainty:F4}", "at most 0.09", total.Value <= 0.09);
    }

    private static ShotTable Drawn(Povm povm, Random random)
    {
        var state = TestStates.Paper.Amplitudes;
        double sum = 0;
        double[] ends = [.. povm.Elements.Select(element => sum += state.SelectMany((bra, m) =>
            state.Select((ket, n) => (Complex.Conjugate(bra) * element.Matrix[(m * Levels) + n] * ket).Real)).Sum())];
        var shots = Enumerable.Range(0, Shots).Select(_ => sum * random.NextDouble())
            .Select(point => new Shot(povm.Elements[Array.FindIndex(ends, end => end > point)].Values, []));
        return ShotTable.From(povm.Outputs, shots);
    }

    private static Complex[] Fitted(ShotTable shots, Povm povm)
    {
        var state = Tomography.MostLikely(shots, new TomographyOptions { Povm = povm, Levels = Levels });
        return [.. Enumerable.Range(0, Levels * Levels).Select(index => state[index / Levels, index % Levels])];
    }

    /// <summary>The sum of the elements' sample variances.</summary>
    private static double Spread(IEnumerable<Complex[]> fits)
    {
        var all = fits.ToList();
        return all.Sum(a => all.Sum(b => a.Zip(b, (x, y) => (x - y).Norm()).Sum())) / (2 * all.Count * (all.Count - 1));
    }

    private string Compiled()
    {
        string folder = scratch.PathOf("noisy-husimi");
        tool.Once(["compile", Program, "--target", Device, "--out", folder]);
        return folder;
    }
}
