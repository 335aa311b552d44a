using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>A schedule's errors on one device.</summary>
internal readonly record struct Errors(double Total, double Pulse);

/// <summary>
/// Models how a schedule's errors grow with a shift in its device, from replays with that shift each way. The model's argument is
/// a multiple of the shift. It is a parabola, because an echo cancels the first order of many a figure.
/// </summary>
/// <param name="comparison">How the errors are measured.</param>
/// <param name="native">The gates.</param>
/// <param name="pulses">The schedule on the device as it is stated.</param>
internal sealed class Responses(Comparison comparison, Replay native, Replay pulses)
{
    /// <summary>How many times further or nearer than its replays a model is trusted.</summary>
    public double Reach => comparison is OutcomeComparison ? 1.1 : 2.5;

    public Errors Of(Replay replay) => new(comparison.ErrorOf(replay), comparison.PulseDistance(native, replay));

    /// <param name="below">The schedule on the device that is shifted down.</param>
    /// <param name="above">The same, shifted up.</param>
    public Func<double, Errors> Model(Replay below, Replay above) =>
        comparison is OutcomeComparison outcomes ? OfOutcomes(outcomes, below, above) : OfStates(Of(below), Of(above));

    /// <summary>Each outcome's probability has a parabola of its own. A distance does not, because it sums their sizes.</summary>
    private Func<double, Errors> OfOutcomes(OutcomeComparison outcomes, Replay below, Replay above)
    {
        var probes = outcomes.Probes.Select(probe => (probe.Ideal.Missing, Cells: CellsOf(probe.State, probe.Ideal))).ToList();
        return x => new(
            probes.Max(probe => probe.Missing + probe.Cells.Sum(cell => Math.Abs(cell.Chance.At(x) - cell.Ideal))) / 2,
            probes.Max(probe => probe.Cells.Sum(cell => Math.Abs(cell.Chance.At(x) - cell.Gates))) / 2);

        List<(Parabola Chance, double Ideal, double Gates)> CellsOf(InputState probe, Histogram ideal)
        {
            Dictionary<long[], double> Seen(Replay replay) => outcomes.Seen(replay, probe).Weights;
            var (low, middle, high, gates) = (Seen(below), Seen(pulses), Seen(above), Seen(native));
            var keys = new[] { low, middle, high, gates, ideal.Weights }.SelectMany(weights => weights.Keys);
            return
            [
                .. keys.Distinct(OutcomeKey.Comparer).Select(key => (
                    new Parabola(low.GetValueOrDefault(key), middle.GetValueOrDefault(key), high.GetValueOrDefault(key)),
                    ideal.Weights.GetValueOrDefault(key),
                    gates.GetValueOrDefault(key))),
            ];
        }
    }

    private Func<double, Errors> OfStates(Errors below, Errors above)
    {
        var middle = Of(pulses);
        Parabola total = new(below.Total, middle.Total, above.Total), pulse = new(below.Pulse, middle.Pulse, above.Pulse);
        return x => new(total.At(x), pulse.At(x));
    }

    /// <summary>The parabola through three values, at −1, 0 and 1.</summary>
    private readonly record struct Parabola(double Low, double Middle, double High)
    {
        public double At(double x) => Middle + (x * (High - Low) / 2) + (x * x * (((High + Low) / 2) - Middle));
    }
}
