namespace Qcst.Hardware;

/// <summary>The trials that measure one qubit.</summary>
internal static class QubitTrials
{
    // Longer trains would add more of the pulses' own faults than knowledge of their size.
    private const int MostFlips = 55;

    public static IEnumerable<Trial> For(int qubit, Expectation expected, double pulseNs)
    {
        double t1 = expected.QubitT1Ns(qubit), t2 = expected.QubitT2Ns(qubit);
        var flips = Ladder.Between(1, Math.Clamp(t2 / 4 / pulseNs, 1, MostFlips))
            .Select(count => (2 * Math.Round((count - 1) / 2)) + 1).Distinct();
        IEnumerable<Trial> Waits(ExperimentKind experiment, params double[] waits) =>
            waits.Select(wait => new Trial(experiment, qubit) { WaitNs = wait });
        double[] ramsey = [0, .. Ladder.Between(2 * pulseNs, 0.45 * t2), 0.8 * t2, 1.4 * t2];
        return
        [
            .. Enumerable.Range(0, 3).Select(k => new Trial(ExperimentKind.Readout, qubit) { HalfTurns = k / 2.0 }),
            .. flips.SelectMany(count => new[] { count, count + 0.5 })
                .Select(turns => new Trial(ExperimentKind.Rabi, qubit) { HalfTurns = turns }),
            .. Waits(ExperimentKind.Ramsey, ramsey).Select(trial => trial with { Phases = Ladder.ThreePhases }),
            .. Waits(ExperimentKind.Echo, 0.3 * t2, 0.8 * t2, 1.6 * t2).Select(trial => trial with { Phases = [0, Math.PI] }),
            .. Waits(ExperimentKind.QubitDecay, 0.1 * t1, 0.4 * t1, t1, 2 * t1).Select(trial => trial with { HalfTurns = 1 }),
            .. Waits(ExperimentKind.QubitHeating, t1, 4 * t1),
        ];
    }
}
