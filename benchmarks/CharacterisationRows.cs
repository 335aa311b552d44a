using MathNet.Numerics.Statistics;
using Qcst.Hardware;

namespace Qcst.Benchmarks;

/// <summary>The loop of plan, run and fit, on seeded devices that differ from their targets as real ones do.</summary>
internal sealed class CharacterisationRows(Table table, Tool tool, ScratchFolder scratch)
{
    private const string Weak = "eickbusch-2022", Husimi = "examples/husimi.json";
    private const int Rounds = 2, CoverageDevices = 20, WeakDevices = 5, StrongDevices = 3;

    /// <summary>Counts are drawn from the fit's own model. The other rows check that against the pulse engine's shots.</summary>
    [Row("characterise-coverage")]
    public void Coverage()
    {
        foreach (var rough in new[] { TargetFile.Load(Weak), HiddenDevices.Strong })
        {
            var first = PlanDesign.For(rough, CharacterisationPlan.DefaultShots);
            var fits = Enumerable.Range(1, CoverageDevices).SelectMany(seed => ModelledRounds(first, new Random(seed))).ToList();
            Covers($"{rough.Name}, {fits.Count} fits", fits.SelectMany(each => HiddenDevices.Misses(each.Fit, each.Device)));
            Table.Figure("fits that were called a misfit", $"{fits.Count(each => !each.Fit.Fits)}");
            var last = fits.Where(each => each.Round == Rounds).SelectMany(each => each.Fit.Figures);
            foreach (var figure in last.Where(each => each.Measurement is not null).GroupBy(each => each.Path))
            {
                double deviation = figure.Select(each => each.Measurement!.Value.Uncertainty).Median();
                Table.Figure($"{figure.Key}, {figure.Count()} times", $"± {deviation:G2}");
            }
        }
    }

    [Row("characterise-strong")]
    public void Strong()
    {
        string rough = scratch.Write("strong.json", TargetFile.Write(HiddenDevices.Strong));
        var loops = Enumerable.Range(1, StrongDevices).Select(seed => Loop(rough, seed)).ToList();
        Summarise(loops);
    }

    [Row("characterise-weak")]
    public void WeakLoop()
    {
        List<Characterised> loops = [];
        List<(Quality Before, Quality After)> results = [];
        for (int seed = 1; seed <= WeakDevices; seed++)
        {
            loops.Add(Loop(Weak, seed));
            results.Add((Tomography(Weak, loops[^1].Device, seed), Tomography(loops[^1].Fitted, loops[^1].Device, seed)));
            Table.Figure($"device {seed}: error.pulse, pure, mixed", $"{results[^1].Before} -> {results[^1].After}");
        }

        Summarise(loops);
        double worst = results.Max(each => each.After.PulseError);
        var (pure, mixed) = (results.Select(each => each.After.Pure).Median(), results.Select(each => each.After.Mixed).Median());
        table.Goal("largest error.pulse", $"{worst:F4}", "at most 0.015", worst <= 0.015);
        table.Goal("median fidelity, pure", $"{pure:F4}", "at least 0.99", pure >= 0.99);
        table.Goal("median fidelity, mixed", $"{mixed:F4}", "at least 0.96", mixed >= 0.96);
    }

    private static IEnumerable<(int Round, DeviceFit Fit, Target Device)> ModelledRounds(PlanDesign plan, Random random)
    {
        var device = HiddenDevices.Draw(plan.Target, random);
        for (int round = 1; round <= Rounds; round++)
        {
            var fit = new DeviceFit(new FitOutcome(plan, HiddenDevices.ModelledCounts(plan, device, random)), "modelled shots");
            yield return (round, fit, device);
            plan = round < Rounds ? PlanDesign.For(fit.Target ?? plan.Target, plan.Shots) : plan;
        }
    }

    /// <summary>The three commands as a user types them. The fit sees only the shots.</summary>
    private Characterised Loop(string rough, int seed)
    {
        var device = HiddenDevices.Draw(TargetFile.Load(rough), new Random(seed));
        string hidden = scratch.Write($"hidden{seed}.json", TargetFile.Write(device));
        string target = rough, plan = scratch.PathOf("plan"), data = scratch.PathOf("plan.csv");
        List<Timing> fits = [];
        List<(string, double)> misses = [];
        for (int round = 1; round <= Rounds; round++)
        {
            tool.Once(["characterise", "plan", "--target", target, "--out", plan]);
            tool.Once(["run", plan, "--device", hidden, "--noise", "--seed", $"{(10 * seed) + round}", "--out", data]);
            target = scratch.PathOf($"fitted{seed}-{round}.json");
            fits.Add(tool.Once(["characterise", "fit", plan, data, "--out", target]));
            var fitted = TargetFile.Load(target);
            misses.AddRange(fitted.Uncertainties.Select(figure =>
                (figure.Key,
                    (TargetFigures.Get(fitted, figure.Key) - TargetFigures.Get(device, figure.Key))!.Value / figure.Value)));
        }

        return new(hidden, target, fits, misses);
    }

    /// <summary>Compiles the Husimi program for a target, plays it on the device, and reconstructs its input.</summary>
    private Quality Tomography(string target, string device, int seed)
    {
        string folder = scratch.PathOf("husimi"), shots = scratch.PathOf("husimi.csv");
        tool.Once(["compile", Husimi, "--target", target, "--out", folder]);
        double error = Toolchain.Verify(folder, new VerifyOptions { Device = TargetFile.Load(device) }).PulseError;
        tool.Once(["run", folder, "--device", device, "--noise", "--shots", "20000", "--seed", $"{seed}", "--out", shots]);
        double Fidelity(string kind) =>
            (double)tool.Once(["estimate", "state", shots, "--program", folder, "--noise", kind, "--json"]).Json["fidelity"]!;
        return new(error, Fidelity("--pure"), Fidelity("--mixed"));
    }

    private void Summarise(List<Characterised> loops)
    {
        var slowest = loops.SelectMany(loop => loop.Fits).MaxBy(fit => fit.ProcessorSeconds)!;
        table.Under("slowest fit, processor time", slowest.ProcessorSeconds, 30);
        Covers("emulated shots", loops.SelectMany(loop => loop.Misses));
    }

    private void Covers(string what, IEnumerable<(string Path, double Miss)> figures)
    {
        double[] misses = [.. figures.Select(figure => Math.Abs(figure.Miss))];
        double covered = misses.Average(miss => miss <= 1.96 ? 1.0 : 0);
        table.Goal($"{what}: {misses.Length} intervals cover", $"{covered:P1}", "90 to 98%", covered is >= 0.9 and <= 0.98);
        Table.Figure("largest miss, in standard deviations", $"{misses.Max():F1}");
    }

    private sealed record Characterised(string Device, string Fitted, List<Timing> Fits, List<(string Path, double Miss)> Misses);

    private sealed record Quality(double PulseError, double Pure, double Mixed)
    {
        public override string ToString() => $"{PulseError:F4}, {Pure:F4}, {Mixed:F4}";
    }
}
