using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>The figures on registers of qubits, at the gate level. They are exact, with no sampling.</summary>
internal sealed class RegisterFigures(bool quick)
{
    private const int WindowBits = 3;

    public PaperFigure Windows()
    {
        double[] misses = [.. Steps.Between(-Math.PI, Math.PI, quick ? 33 : 257).Values];
        Window[] windows = [Window.Uniform, Window.Sine];
        var curves = windows.Select(window =>
            Curve.Of(
                window.Name(),
                misses.Select(miss => (miss, Response(window, miss))),
                window == Window.Sine ? CurveStyle.Guide : CurveStyle.Line));
        var chart = new LineChart(
            $"The two windows, N = {1 << WindowBits}",
            "true phase minus the phase read (rad)",
            "probability of that reading",
            [.. curves]);
        var rows = misses.Select((miss, k) => chart.Curves.Select(curve => curve.Points[k].Y).Prepend(miss));
        return new PaperFigure("windows", chart.ToSvg(), PaperFigure.Table("phase,uniform,sine", rows));
    }

    public PaperFigure Stored()
    {
        var program = Transfer(bits: quick ? 4 : 6, spacing: 0.5);
        var lattice = StoredLattice.Of(program).Single();
        using var final = GateEmulator.FinalState(AncillaLowering.Run(program), PaperFigure.TestState);
        double[] probabilities = [.. final.Project(PureState.Vacuum).Select(Phasor.Norm)];
        var (stored, ideal) = (lattice.Density(probabilities), lattice.Husimi(PaperFigure.TestState));
        var charts = PlaneChart.Comparison(
            $"Stored at N = {lattice.X.Count}, λ = 0.5", new(stored, "Q(α)"), "Husimi function", ideal);
        return new PaperFigure("stored-amplitudes", Picture.Row(charts), PaperFigure.Table("re,im,stored,husimi", stored, ideal))
        {
            Results = [($"transfer error at N = {lattice.X.Count}, λ = 0.5", Figures.Error(1 - probabilities.Sum()))],
        };
    }

    public PaperFigure TransferError()
    {
        int[] sizes = quick ? [3, 4] : [3, 4, 5, 6];
        var spacings = quick ? Steps.Between(0.2, 0.6, 5) : Steps.Between(0.04, 0.8, 39);
        (double Spacing, double Error)[] Errors(int bits) =>
            Workers.MapOutermost(spacings.Count, k => (spacings[k], ErrorOf(Transfer(bits, spacings[k]))));
        var runs = sizes.Select(bits => (N: 1 << bits, Points: Errors(bits))).ToList();

        // Below this an error is the emulator's rounding.
        const double floor = 1e-13;
        LineChart Against(string title, string label, Func<int, double, double> x)
        {
            var curves = runs.Select(run => new Curve(
                $"N = {run.N}", [.. run.Points.Select(point => (x(run.N, point.Spacing), Math.Max(floor, point.Error), 0.0))]));
            return new(title, label, "transfer error (drawn no lower than 10⁻¹³)", [.. curves])
            {
                LogY = true,
                PlotSize = new(450, 360),
            };
        }

        var bySpacing = Against("Transfer error against the spacing", "spacing λ", (_, spacing) => spacing);
        var bySpan = Against("The same against the register's span", "span Nλ", (n, spacing) => n * spacing) with { LogX = true };
        var rows = runs.SelectMany(run => run.Points.Select(point => new[] { run.N, point.Spacing, point.Error }));
        var least =
            from run in runs
            let best = run.Points.MinBy(point => point.Error)
            select ($"least error at N = {run.N}", $"{Figures.Error(best.Error)} at λ = {Figures.Number(best.Spacing)}");
        return new PaperFigure("transfer-error", Picture.Row(bySpacing, bySpan), PaperFigure.Table("n,spacing,error", rows))
        {
            Results = [.. least],
        };
    }

    private static QcstProgram Transfer(int bits, double spacing) =>
        Trials.OnRegisters(Protocol.Transfer, PaperFigure.TestState, bits, spacing);

    private static double ErrorOf(QcstProgram transfer) =>
        TransferErrors.Of(transfer, AncillaLowering.Run(transfer), PaperFigure.TestState);

    /// <summary>Phase estimation: the chance of reading 0 when each step of the register's value adds this phase.</summary>
    private static double Response(Window window, double phase)
    {
        var builder = new CircuitBuilder();
        var register = builder.AddRegister("r", WindowBits);
        var amplitudes = window.Amplitudes(WindowBits, spacing: 1).Select((c, j) => c * Phasor.Of(j * phase));
        builder.Prepare(register, amplitudes).InverseQft(register);
        return GateEmulator.FinalState(builder.Build(), PureState.Vacuum).Project(PureState.Vacuum)[0].Norm();
    }
}
