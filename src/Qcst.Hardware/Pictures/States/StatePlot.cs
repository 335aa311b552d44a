using Qcst.Analysis;
using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Hardware;

/// <summary>
/// A fitted state: the data beside the fit, the state beside the wanted one, and its figures with their intervals.
/// </summary>
internal static class StatePlot
{
    private const int Points = 101;
    private const double Side = 250;

    public static string Draw(StateEstimate fit, StateFigures figures, InputState? wanted)
    {
        var state = fit.State;
        var modes = Enumerable.Range(0, state.Modes).Select(mode => Functions(
            state.Marginal(mode),
            wanted is null ? null : DensityMatrix.Of(wanted.Marginal(mode)),
            state.Modes == 1 ? "" : Invariant($" of mode {mode + 1}")));
        return Picture.Rows(
        [
            .. fit.Measurement!.Panels(state.Matrix).Select(panel => DataPlot.Charts(panel, Side)),
            .. modes,
            [
                Elements(state, "Density matrix, real part", "Re", z => z.Real),
                Elements(state, "Density matrix, imaginary part", "Im", z => z.Imaginary),
                Intervals(figures),
            ],
            [Populations(fit, wanted is null ? null : state.Like(wanted))],
        ]);
    }

    private static Chart[] Functions(DensityMatrix rho, DensityMatrix? wanted, string of)
    {
        double reach = Math.Max(Reach.Of(rho), wanted is null ? 0 : Reach.Of(wanted));
        var axis = Steps.Between(-reach, reach, Points);
        PlaneChart Function(string title, string label, Func<Complex, double> function, double? limit)
        {
            var field = Field.Of(axis, axis, function);
            return PlaneChart.PhaseSpace(title + of, field.Bounds) with
            {
                Map = new(field, label, Signed: limit is not null) { Smooth = true, Limit = limit },
                Side = Side,
            };
        }

        // No Wigner function exceeds 2/π, so fit and wanted state share that scale.
        return
        [
            Function("Husimi function", "Q(α)", rho.Husimi, limit: null),
            Function("Wigner function", "W(α)", rho.Wigner, 2 / Math.PI),
            .. wanted is null ? [] : (Chart[])[Function("Wanted state", "W(α)", wanted.Trimmed().Wigner, 2 / Math.PI)],
        ];
    }

    private static PlaneChart Elements(DensityMatrix rho, string title, string symbol, Func<Complex, double> part)
    {
        var levels = new Steps(0, 1, rho.Levels);
        var field = Field.Of(levels, levels, place => part(rho[(int)place.Imaginary, (int)place.Real]));
        double largest = Enumerable.Range(0, rho.Levels).Max(n => rho[n, n].Real);
        return new(title, Index("n", rho), Index("m", rho), field.Bounds)
        {
            Map = new(field, $"{symbol} ⟨m|ρ|n⟩", Signed: true) { Limit = largest },
            Side = Side,
            LeastStep = 1,
        };
    }

    private static string Index(string name, DensityMatrix rho) =>
        rho.Modes == 1 ? $"{name} (photons)" : Invariant($"{name} = {rho.LevelsPerMode} {name}₁ + {name}₂");

    private static LineChart Populations(StateEstimate fit, DensityMatrix? wanted)
    {
        var levels = Enumerable.Range(0, fit.State.Levels);
        var fitted = new Curve("fit, with its standard error", [.. levels.Select(n =>
            ((double)n, fit.Elements[n][n].Re.Value, fit.Elements[n][n].Re.StandardError))])
        { Style = CurveStyle.Markers };
        Curve[] ideal = wanted is null
            ? []
            : [Curve.Of("wanted", levels.Select(n => ((double)n, wanted[n, n].Real)), CurveStyle.Guide)];
        return new("Populations", Index("n", fit.State), "probability", [fitted, .. ideal])
        {
            ShowsZero = true,
            PlotSize = new(880, 260),
        };
    }

    /// <summary>The intervals are lopsided, so each is a line of its own and not an error bar.</summary>
    private static LineChart Intervals(StateFigures figures)
    {
        (string Name, Estimate Value)[] shown = figures.Fidelity is { } fidelity
            ? [("Fidelity", fidelity), ("Purity", figures.Purity)]
            : [("Purity", figures.Purity)];
        var curves = shown.SelectMany((figure, k) => new[]
        {
            Curve.Of("", [(k, figure.Value.Low), (k, figure.Value.High)], CurveStyle.Line) with { Colour = Colours.Series(k) },
            Curve.Of("", [(k, figure.Value.Value)], CurveStyle.Markers) with { Colour = Colours.Series(k), Marker = 0 },
        });
        var (name, first) = shown[0];
        string title = Invariant($"{name} {first.Value:F3} ({first.Low:F3} to {first.High:F3})");
        return new(title, "", "value and 95% interval", [.. curves])
        {
            Categories = [.. shown.Select(figure => figure.Name)],
            PlotSize = new(340, Side + 84),
        };
    }
}
