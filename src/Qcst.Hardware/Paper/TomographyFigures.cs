using OxyPlot;
using Qcst.Analysis;
using Qcst.Circuits;
using Qcst.Emulation;
using static System.FormattableString;

namespace Qcst.Hardware;

/// <summary>Tomography from Q samples. Its error is the paper's ∫|Q − Q̃| d²α.</summary>
internal sealed class TomographyFigures(bool quick)
{
    private const int Shots = 1024;
    private const double HalfWidth = 4, ErrorHalfWidth = 8;

    private static readonly (string Label, string Column, PureState State)[] States =
    [
        ("test state", "test", PaperFigure.TestState),
        ("cat, α = 2", "cat", NamedStates.Cat(2)),
        ("Fock |3⟩", "fock", NamedStates.Number(3)),
    ];

    private readonly TomographyOptions model = new() { Pure = true, Levels = quick ? 12 : 32 };

    public PaperFigure Comparison()
    {
        var state = PaperFigure.TestState;
        var program = Sampling(state) with { Dither = quick ? 0 : 3 };
        var shots = Trials.Run(program, [Shots], repeats: 1, seed: 1, table => table)[0][0];
        Complex[] samples = [.. shots.Columns[0].Zip(shots.Columns[1], (re, im) => new Complex(re, im))];
        Func<Complex, double> fit = Tomography.Fit(shots, model).State.Husimi;

        // The pointwise method's error depends on its square, so a narrower and two wider ones are tried too.
        double[] halfWidths = quick ? [HalfWidth] : [HalfWidth - 1, HalfWidth, HalfWidth + 1, HalfWidth + 2];
        var squares = halfWidths.Select(half => MeasurePointwise(state, half)).ToList();
        var (padua, empty, polynomial) = squares.Single(square => square.Grid.HalfWidth == HalfWidth);
        var axis = Steps.Between(-HalfWidth, HalfWidth, 81);
        var truth = Field.Of(axis, axis, alpha => Husimi(state, alpha));
        var (fitted, pointwise) = (Field.Of(axis, axis, fit), Field.Of(axis, axis, polynomial));
        string picture = Draw(
            truth,
            (fitted, Error(state, fit), samples),
            (pointwise, Error(state, polynomial), [.. padua.Points]));
        return new PaperFigure(
            "tomography-comparison",
            picture,
            PaperFigure.Table("re,im,true,fit,padua", truth, fitted, pointwise))
        {
            MoreData =
            [
                ("samples", PaperFigure.Table("re,im", samples.Select(alpha => new[] { alpha.Real, alpha.Imaginary }))),
                ("padua", PaperFigure.Table(
                    "re,im,empty_fraction", padua.Points.Select((alpha, k) => new[] { alpha.Real, alpha.Imaginary, empty[k] }))),
            ],
            Results =
            [
                ($"error from {Shots} samples", Figures.Error(Error(state, fit))),
                .. squares.Select(square => (
                    $"error from Padua points within ±{Figures.Number(square.Grid.HalfWidth)}",
                    Figures.Error(Error(state, square.Husimi)))),
            ],
        };
    }

    public PaperFigure Scaling()
    {
        int[] shotCounts = quick ? [256, 4096] : [256, 1024, 4096, 16384];
        var series = States.Take(quick ? 1 : States.Length).Select((test, index) =>
        {
            var trials = Trials.Run(Sampling(test.State), shotCounts, repeats: quick ? 4 : 16, seed: 2 + index, table => table);
            double[][] squared = Workers.MapOutermost(trials[0].Length, repeat =>
                trials.Select(tables =>
                    Math.Pow(Error(test.State, Tomography.Fit(tables[repeat], model).State.Husimi), 2)).ToArray());
            return (test.Label, Scaling: new ErrorScaling([.. shotCounts.Select(count => (double)count)], squared));
        }).ToList();
        return new PaperFigure(
            "tomography-error",
            ErrorScaling.Chart("Tomography error against samples", "samples M", "r.m.s. of ε = ∫|Q − fit| d²α", series).ToSvg(),
            PaperFigure.Table(
                "samples"
                    + string.Concat(States.Take(series.Count).Select(test => $",{test.Column},{test.Column}_standard_error")),
                ErrorScaling.Rows([.. series.Select(one => one.Scaling)])))
        {
            Results = [.. series.Select(one => ($"exponent in M for {one.Label}", one.Scaling.ExponentText))],
        };
    }

    private static string Draw(
        Field truth, (Field Q, double Error, Complex[] Points) fit, (Field Q, double Error, Complex[] Points) padua)
    {
        var plane = PlaneChart.PhaseSpace(Invariant($"{Shots:N0} samples of it"), truth.Bounds);
        PlaneChart Panel(string title, ColourMap map, bool last) =>
            plane with { Title = title, Map = map with { Smooth = true, HasBar = last } };
        PlaneChart Q(string title, Field q) =>
            Panel(title, new(q, "Q(α)") { Limit = Math.Max(fit.Q.Peak, padua.Q.Peak) }, q == padua.Q);
        double worst = Math.Max(fit.Q.Minus(truth).Peak, padua.Q.Minus(truth).Peak);
        PlaneChart Miss(Field q, double error) =>
            Panel(
                Invariant($"Its error, ε = {error:0.000}"),
                new(q.Minus(truth), "error in Q(α)", Signed: true) { Limit = worst },
                q == padua.Q);

        var nodes = Curve.Of("", padua.Points, CurveStyle.Dots) with { Colour = OxyColors.White };
        var pointwise = Q(Invariant($"{padua.Points.Length} Padua points × {Shots:N0} shots"), padua.Q) with { Curves = [nodes] };
        return Picture.Columns(
            [Q("True Q", truth), plane with { Curves = [Curve.Of("", fit.Points, CurveStyle.Dots)] }],
            [Q("Fit to the samples", fit.Q), Miss(fit.Q, fit.Error)],
            [pointwise, Miss(padua.Q, padua.Error)]);
    }

    private static QcstProgram Sampling(PureState state) => Trials.OnRegisters(Protocol.Husimi, state, bits: 5, spacing: 0.26);

    private static double Husimi(PureState state, Complex alpha) => state.CoherentOverlap(alpha).Norm() / Math.PI;

    private double Error(PureState state, Func<Complex, double> found) =>
        PhaseSpaceGrid.Of(alpha => Husimi(state, alpha), ErrorHalfWidth, quick ? 41 : 81).DistanceTo(found);

    private (PaduaGrid Grid, double[] Empty, Func<Complex, double> Husimi) MeasurePointwise(PureState state, double halfWidth)
    {
        var grid = new PaduaGrid(quick ? 12 : 32, halfWidth);
        double[] empty = Workers.MapOutermost(grid.Points.Length, point => EmptyFraction(state, grid.Points[point], seed: point));
        return (grid, empty, grid.Interpolate([.. empty.Select(fraction => fraction / Math.PI)]));
    }

    /// <summary>The pointwise method's experiment: displace by −α, and see how often the mode is empty.</summary>
    private static double EmptyFraction(PureState state, Complex alpha, long seed)
    {
        var builder = new CircuitBuilder();
        var mode = builder.AddMode("cavity");
        builder.Displace(mode, -alpha);
        var circuit = builder.Output("n", Formula.Of(builder.MeasurePhotons(mode, "n"))).Build();
        return GateEmulator.Sample(circuit, state, Shots, seed).Count(shot => shot.Values[0] == 0) / (double)Shots;
    }
}
