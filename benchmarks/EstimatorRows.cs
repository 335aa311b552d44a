using Qcst.Analysis;
using Qcst.Formats;

namespace Qcst.Benchmarks;

/// <summary>
/// The speed of a fit to a Wigner grid, and studies of the default levels and the intervals that are too long for tests.
/// </summary>
internal sealed class EstimatorRows(Table table, Tool tool, Peers peers, ScratchFolder scratch)
{
    private const double Contrast = 0.9;

    private static readonly PureState Cat = NamedStates.Cat(1.5);

    /// <summary>
    /// The whole fit has the choice of levels and the error bars. In the ratio both sides only climb to one likelihood.
    /// </summary>
    [Row("wigner-grid")]
    public void WignerGrid()
    {
        const int Levels = 30, Shots = 1000;
        var state = NamedStates.Cat(new Complex(2.2, 1.1), phase: 1);
        var points = IdealData.Grid(4, 81);
        var data = new IdealData(state).ParityCounts(new Random(1), points, Shots, Contrast);
        var model = new TomographyOptions { Levels = Levels, Contrast = Contrast };
        var (seconds, _, fit) = Clock.Best(() => Tomography.Fit(data, model));
        table.Under($"81 x 81 points on {Levels} levels", seconds, 2);
        table.Agree("its infidelity", 1 - fit.State.Fidelity(state), 0.03);

        var theirs = peers.Run("wigner.fit", new
        {
            points = Peers.Parts(points),
            even = data.Columns[3],
            shots = Shots,
            contrast = Contrast,
            levels = Levels,
            goal = fit.LogLikelihood - 0.1,
        });
        table.Ratio(Clock.Best(() => Tomography.MostLikely(data, model)), "NumPy projected gradient", theirs, 1);
        Complex[] rho = [.. Enumerable.Range(0, Levels * Levels).Select(index => fit.State[index / Levels, index % Levels])];
        table.Agree("largest difference in the density matrix", theirs.LargestDifference(rho), 1e-3);

        using var text = new StringWriter();
        Shot Row(int row) => new([.. data.Columns.Select(column => column[row])], []);
        ShotFile.WriteCsv(text, data.Names, Enumerable.Range(0, data.Rows).Select(Row));
        string[] command = ["estimate", "state", scratch.Write("wigner.csv", text.ToString()), "--levels", "30", "--json"];
        table.Limit("the whole command, with its intervals", tool.Best([.. command, "--contrast", "0.9"]), 2, 500);
        table.Limit("the same with the contrast fitted", tool.Best(command), 2, 500);
    }

    [Row("default-levels")]
    public void DefaultLevels()
    {
        var ideal = new IdealData(Cat);
        Compare("Q, 400 shots", 6000, random => ideal.HusimiShots(random, 400), new());
        Compare(
            "quadratures at 60%, 10000 shots",
            100,
            random => ideal.QuadratureShots(random, 10_000, 16, 0.6),
            new() { Efficiency = 0.6 });

        void Compare(string what, int seeds, Func<Random, ShotTable> draw, TomographyOptions model)
        {
            var pairs = Enumerable.Range(0, seeds).Select(seed => draw(new Random(seed))).Select(shots => (
                Default: Tomography.MostLikely(shots, model).Fidelity(Cat),
                Twelve: Tomography.MostLikely(shots, model with { Levels = 12 }).Fidelity(Cat))).ToList();
            Table.Figure(
                $"{what}: default, 12 levels",
                $"{pairs.Average(pair => pair.Default):F3}, {pairs.Average(pair => pair.Twelve):F3}");
            double[] losses = [.. pairs.Select(pair => Math.Max(0, pair.Twelve - pair.Default))];
            table.Agree("most fidelity lost in 100 seeds", losses[..100].Max(), 0.15);
            Table.Figure(
                $"in {seeds}: most lost, seeds that lose over 0.15", $"{losses.Max():F3}, {losses.Count(loss => loss > 0.15)}");
        }
    }

    /// <summary>The fidelity is to the true state, where it is 1, and to another, where it is not.</summary>
    [Row("coverage")]
    public void Coverage()
    {
        const int Seeds = 100;
        var other = PureState.FromFock(0.6, 0.2, new Complex(0.7, 0.2), 0.3);
        (string Name, InputState State)[] states =
        [
            ("cat", Cat),
            ("Fock 3", NamedStates.Number(3)),
            ("mixed", new InputState((0.6, TestStates.Skew), (0.25, NamedStates.Number(1)), (0.15, NamedStates.Number(3)))),
            ("thermal", NamedStates.Thermal(0.7)),
        ];
        (string Name, Func<IdealData, Random, ShotTable> Draw)[] kinds =
        [
            ("Q, 400", (ideal, random) => ideal.HusimiShots(random, 400)),
            ("Q, 4000", (ideal, random) => ideal.HusimiShots(random, 4000)),
            ("quadratures, 800", (ideal, random) => ideal.QuadratureShots(random, 800, 16)),
            ("parity, 22500", (ideal, random) => ideal.ParityCounts(random, IdealData.Grid(2.6, 15), 100, Contrast)),
        ];
        Console.WriteLine($"  Of {Seeds} intervals, those that cover the two fidelities, the purity and the photons:");
        foreach (var (name, state) in states)
        {
            var (ideal, truth) = (new IdealData(state), DensityMatrix.Of(state));
            double[] figures = [1, truth.Fidelity(other), truth.Purity, truth.MeanPhotons];
            Estimate[] Estimates(StateEstimate fit) =>
                [fit.EstimateFidelity(state), fit.EstimateFidelity(other), fit.EstimatePurity(), fit.EstimateMeanPhotons()];
            foreach (var (kind, draw) in kinds)
            {
                var found = Enumerable.Range(0, Seeds).Select(seed => Tomography.Fit(draw(ideal, new Random(seed))))
                    .Select(Estimates)
                    .ToList();
                int[] covered = [.. figures.Select((value, k) =>
                    found.Count(row => row[k].Low - 1e-9 <= value && value <= row[k].High + 1e-9))];
                table.Goal($"{name}; {kind} shots", string.Join(' ', covered), "each at least 90", covered.Min() >= 90);
            }
        }
    }
}
