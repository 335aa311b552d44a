using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>The model of shots that leave the cavities alone: pulses, waits and readouts of one qubit.</summary>
internal static class QubitSequence
{
    // A smooth π pulse keeps the qubit on its side for about this share of its length, where T1 and T2 trade places.
    private const double SidewaysShare = 1 / 3.0;

    // Drift is averaged over detunings, in standard deviations. Three do while it turns the qubit by under 0.3 radians.
    private const double SlightDrift = 0.3, NodeSpacing = 0.7;

    private static readonly (double Place, double Weight)[] FewNodes =
        [(-Math.Sqrt(3), 1 / 6.0), (0, 2 / 3.0), (Math.Sqrt(3), 1 / 6.0)];

    private static readonly (double Place, double Weight)[] ManyNodes =
    [
        .. Enumerable.Range(-7, 15).Select(k => k * NodeSpacing)
            .Select(x => (x, NodeSpacing * Math.Exp(-x * x / 2) / Math.Sqrt(Math.Tau))),
    ];

    private static readonly QubitMatrix QuarterTurn = QubitMatrix.U(Math.PI / 2, -Math.PI / 2, Math.PI / 2);

    /// <summary>The chance of each record of bits. The first bit read is the lowest of the index.</summary>
    public static double[] Chances(ShotStep[] steps, DeviceFigures figures, int qubit)
    {
        double detuning = figures[Quantity.QubitDetuning, qubit], variance = figures[Quantity.QubitDrift, qubit];
        double[] steady = Walk(steps, figures, qubit, detuning);
        var turns = steps.OfType<QubitTurn>().ToList();
        if (variance == 0 || turns.Count < 2)
        {
            return steady;
        }

        double deviation = Math.Sqrt(Math.Abs(variance));
        double[] chances = [.. steady];
        foreach (var (place, weight) in deviation * (turns[^1].Time - turns[0].Time) < SlightDrift ? FewNodes : ManyNodes)
        {
            double[] drifted = place == 0 ? steady : Walk(steps, figures, qubit, detuning + (place * deviation));
            for (int k = 0; k < chances.Length; k++)
            {
                // A negative variance is the mirror image, as in DeviceFigures.Contrast.
                chances[k] += Math.Sign(variance) * weight * (drifted[k] - steady[k]);
            }
        }

        return chances;
    }

    private static double[] Walk(ShotStep[] steps, DeviceFigures figures, int qubit, double detuning)
    {
        QubitDensity[] records = [QubitDensity.Mixed(figures[Quantity.StartExcited, qubit])];
        double now = 0, gain = figures[Quantity.QubitGain, qubit];
        (double wrong0, double wrong1) = (figures[Quantity.Error0, qubit], figures[Quantity.Error1, qubit]);
        foreach (var step in steps)
        {
            for (int k = 0; k < records.Length; k++)
            {
                var state = records[k].Waited(figures, qubit, step.Time - now, detuning);
                records[k] = step is QubitTurn turn ? Turned(state, turn, turn.Gate(gain, detuning), figures, qubit) : state;
            }

            now = step.Time;
            if (step is QubitRead)
            {
                records =
                [
                    .. records.Select(state => new QubitDensity(state.Ground * (1 - wrong0), state.Excited * wrong1, 0)),
                    .. records.Select(state => new QubitDensity(state.Ground * wrong0, state.Excited * (1 - wrong1), 0)),
                ];
            }
        }

        return [.. records.Select(state => state.Trace)];
    }

    private static QubitDensity Turned(QubitDensity state, QubitTurn turn, QubitMatrix gate, DeviceFigures figures, int qubit)
    {
        if (!turn.Response.Flips)
        {
            return state.After(gate);
        }

        // Some of the decay that the waits on both sides have counted is taken back, and applied halfway through the flip.
        double sideways = SidewaysShare * turn.Response.LengthNs;
        var secondHalf = QubitResponse.Phased(QuarterTurn, turn.Phase);
        var firstHalf = QubitResponse.Phased(QuarterTurn, turn.Phase + Math.PI) * gate;
        return state.Waited(figures, qubit, -sideways / 2, 0)
            .After(firstHalf)
            .Waited(figures, qubit, sideways, 0)
            .After(secondHalf)
            .Waited(figures, qubit, -sideways / 2, 0);
    }
}
