using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>Compares programs that measure, by the total variation distance of their outputs.</summary>
internal sealed class OutcomeComparison : Comparison
{
    private readonly QcstProgram program;
    private readonly InputState empty;
    private readonly List<(InputState State, Histogram Ideal)> probes;
    private readonly Func<ImmutableArray<double>, double[]> pool;
    private readonly Dictionary<long, List<Shot>> noiselessShots = [];

    public OutcomeComparison(QcstProgram program, Circuit registers)
    {
        (this.program, empty) = (program, IdealStates.Start(program, PureState.Vacuum));
        pool = program.Build.IsPolar ? PolarCells.Of(program).Pool : OnLattice(program, !registers.RandomBits.IsEmpty);
        probes = [.. MeasurementProbes.For(program).Select(state => (state, Pooled(IdealOutcomes.For(program, state).Outcomes)))];
    }

    public IReadOnlyList<(InputState State, Histogram Ideal)> Probes => probes;

    public override double ErrorOf(Replay stage) => probes.Max(probe => Seen(stage, probe.State).DistanceTo(probe.Ideal));

    /// <summary>The error of a histogram of shots of the first probe.</summary>
    public double ErrorOf(IEnumerable<Shot> shots, int count) =>
        Pooled(shots.Select(shot => new Outcome(shot.Values, 1.0 / count))).DistanceTo(probes[0].Ideal);

    public override double Distance(Replay registers, Replay later) =>
        probes.Max(probe => Seen(later, probe.State).DistanceTo(Seen(registers, probe.State)));

    public override double Allowed(double traceDistance) => traceDistance + 1e-7;

    public override double TraceDistance(double error) => error;

    protected override int MostDefaultShots => 16_000;

    /// <summary>
    /// Faults are summed where the engine can. Otherwise shots are paired: the same seed gives the same shot with and without
    /// noise unless a fault occurs. The change is added to the exact noiseless result, so only faulty shots add sampling noise.
    /// </summary>
    public override (Sampled Total, Sampled Added) WithNoise(PulseReplay pulses, NoiseSources noise, int shots, long seed)
    {
        var (input, ideal) = probes[0];
        var exact = Seen(pulses, input);
        if (SummedFaults.Distances(pulses.With(noise), Start(input), shots, seed, Pooled, exact, ideal) is { } summed)
        {
            return summed;
        }

        if (noiselessShots.GetValueOrDefault(seed) is not { } clean || clean.Count < shots)
        {
            noiselessShots[seed] = clean = [.. pulses.Noiseless.Sample(Start(input), shots, seed)];
        }

        var pairs = pulses.With(noise)
            .Sample(Start(input), shots, seed)
            .Zip(clean, (noisy, quiet) => (pool(noisy.Values), pool(quiet.Values)))
            .ToList();
        return (PairedShots.Distance(exact, pairs, ideal), PairedShots.Distance(exact, pairs, exact));
    }

    public Histogram Seen(Replay stage, InputState probe) =>
        Pooled(
            program.MaxFock is not { } top || probe == program.Input
                ? stage.Outcomes(Start(probe)).Outcomes
                : stage
                    .Measurement(top + 1)
                    .Elements.Select(element => new Outcome(
                        element.Values,
                        Expectation(element, top + 1, probe.Components[0].State))));

    public InputState Start(InputState probe) => program.StartsEmpty ? empty : probe;

    /// <summary>The cell that some outputs are counted in.</summary>
    public double[] Pool(ImmutableArray<double> values) => pool(values);

    private static Func<ImmutableArray<double>, double[]> OnLattice(QcstProgram program, bool isDithered)
    {
        var axes = program.Definition.Yields == Yield.CircuitResults ? [] : OutputAxis.Of(program);
        return values => [.. axes.IsEmpty ? values : values.Zip(axes, (value, axis) => axis.Pool(value, isDithered))];
    }

    private Histogram Pooled(IEnumerable<Outcome> outcomes) =>
        new(outcomes.Select(outcome => (pool(outcome.Values), outcome.Probability)));

    private static double Expectation(PovmElement element, int levels, PureState state)
    {
        Complex sum = 0;
        for (int m = 0; m < state.Amplitudes.Length; m++)
        {
            for (int n = 0; n < state.Amplitudes.Length && state.Amplitudes[m] != 0; n++)
            {
                sum += Complex.Conjugate(state.Amplitudes[m]) * element.Matrix[(m * levels) + n] * state.Amplitudes[n];
            }
        }

        return sum.Real;
    }
}
