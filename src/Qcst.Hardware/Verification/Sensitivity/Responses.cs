using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>A schedule's errors on one device.</summary>
internal readonly record struct Errors(double Total, double Pulse);

/// <summary>
/// Models how a schedule's errors grow with a shift in its device, from replays at one shift. The model's argument is the shift as
/// a multiple of that one, and may be negative.
/// </summary>
/// <param name="comparison">How the errors are measured.</param>
/// <param name="native">The gates.</param>
/// <param name="pulses">The schedule on the device as it is stated.</param>
internal sealed class Responses(Comparison comparison, Replay native, Replay pulses)
{
    /// <summary>How many times further than its replays a model is trusted to reach.</summary>
    public double Reach => comparison is OutcomeComparison ? 2.5 : 6;

    public Errors Of(Replay replay) => new(comparison.ErrorOf(replay), comparison.PulseDistance(native, replay));

    /// <param name="replayAt">The schedule on the device that is shifted by a multiple of the shift.</param>
    public Func<double, Errors> Model(Func<double, Replay> replayAt) =>
        comparison is OutcomeComparison outcomes ? OfOutcomes(outcomes, replayAt(1)) : OfStates(Of(replayAt(-1)), Of(replayAt(1)));

    /// <summary>
    /// The square root of each outcome's probability moves in proportion to the shift, as an amplitude does. So an outcome that
    /// never happens on the stated device grows as the square.
    /// </summary>
    private Func<double, Errors> OfOutcomes(OutcomeComparison outcomes, Replay shifted)
    {
        var probes = outcomes.Probes.Select(probe => new ProbeResponse(
            outcomes.Seen(pulses, probe.State), outcomes.Seen(shifted, probe.State), probe.Ideal, outcomes.Seen(native, probe.State)));
        var all = probes.ToList();
        return multiple =>
        {
            var errors = all.ConvertAll(probe => probe.At(multiple));
            return new(errors.Max(error => error.Total), errors.Max(error => error.Pulse));
        };
    }

    /// <summary>An infidelity is a parabola in the shift, for as long as it is small.</summary>
    private Func<double, Errors> OfStates(Errors below, Errors above)
    {
        var middle = Of(pulses);
        static double Parabola(double low, double mid, double high, double x) =>
            mid + (x * (high - low) / 2) + (x * x * (((high + low) / 2) - mid));
        return x => new(Parabola(below.Total, middle.Total, above.Total, x), Parabola(below.Pulse, middle.Pulse, above.Pulse, x));
    }

    private sealed class ProbeResponse
    {
        private readonly (double Root, double Slope, double Ideal, double Gates)[] cells;
        private readonly double missing;

        public ProbeResponse(Histogram stated, Histogram shifted, Histogram ideal, Histogram gates)
        {
            static double Root(Histogram weights, long[] key) => Math.Sqrt(Math.Max(0, weights.Weights.GetValueOrDefault(key)));
            var keys = new[] { stated, shifted, ideal, gates }.SelectMany(each => each.Weights.Keys).Distinct(OutcomeKey.Comparer);
            missing = ideal.Missing;
            cells =
            [
                .. keys.Select(key => (
                    Root(stated, key),
                    Root(shifted, key) - Root(stated, key),
                    ideal.Weights.GetValueOrDefault(key),
                    gates.Weights.GetValueOrDefault(key))),
            ];
        }

        public Errors At(double multiple)
        {
            double Weight((double Root, double Slope, double, double) cell) => Math.Pow(cell.Root + (multiple * cell.Slope), 2);
            double sum = cells.Sum(Weight);
            return new(
                (cells.Sum(cell => Math.Abs((Weight(cell) / sum) - cell.Ideal)) + missing) / 2,
                cells.Sum(cell => Math.Abs((Weight(cell) / sum) - cell.Gates)) / 2);
        }
    }
}
