using Qcst.Analysis;
using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>The error of each calibration against its shots and its probe. Each batch of trials draws a gate at random.</summary>
internal sealed class CalibrationFigures(bool quick)
{
    private const string ProbeLabel = "probe |α| (√photons)";

    private readonly int gates = quick ? 6 : 50, repeats = quick ? 16 : 20;
    private readonly double[] probes = quick ? [2, 8, 32] : [2, 4, 8, 16, 32];
    private readonly int[] shotCounts = quick ? [4, 64] : [4, 16, 64, 256];

    public PaperFigure Squeezing()
    {
        // Indexed by gate, probe and number of shots.
        double[][][] squared = ForEachGate(family: 1, (u, v, probe, seed) =>
        {
            var (r, theta) = (Math.Sqrt(u), Math.Tau * v);
            var program = Calibrating(Protocol.CalibrateSqueezing, PureState.Coherent(probe), r, theta) with
            {
                // A squeezed probe is wider than a coherent one.
                Bits = 5,
                Spacing = 0.24,
            };
            return Trials.Mean(
                program,
                shotCounts,
                repeats,
                seed,
                shots => (Estimators.Squeezing(shots, probe).Zeta - (r * Phasor.Of(theta))).Norm());
        });
        double[] counts = [.. shotCounts];
        ErrorScaling AgainstShots(int probe) => new(counts, [.. squared.Select(gate => gate[probe])]);
        var inShots = probes.Select((probe, k) => (Label: $"|α| = {Figures.Number(probe)}", Scaling: AgainstShots(k))).ToList();
        var inProbe = shotCounts.Select((count, k) =>
            (Label: $"M = {count}", Scaling: AgainstProbe(squared, k))).ToList();
        var rows = inShots.SelectMany((one, k) => ErrorScaling.Rows(one.Scaling).Select(row => row.Prepend(probes[k])));
        return new PaperFigure(
            "squeezing",
            Picture.Row(
                ErrorScaling.Chart("Squeezing error against shots", "shots M", "r.m.s. error of ζ", inShots),
                ErrorScaling.Chart("Squeezing error against the probe", ProbeLabel, "r.m.s. error of ζ", inProbe)),
            PaperFigure.Table("alpha,shots,error,standard_error", rows))
        {
            Results =
            [
                .. inShots.Select(one => ($"exponent in M at {one.Label}", one.Scaling.ExponentText)),
                .. inProbe.Select(one => ($"exponent in |α| at {one.Label}", one.Scaling.ExponentText)),
            ],
        };
    }

    public PaperFigure SingleShot()
    {
        var rotation = new ErrorScaling(probes, ForEachGate(family: 2, (u, _, probe, seed) =>
        {
            double theta = Math.Tau * (u - 0.5);
            var program = Calibrating(Protocol.CalibrateRotation, PureState.Coherent(probe), theta);
            return Trials.Mean(program, [1], repeats, seed, shot => Miss(Estimators.Rotation(shot, probe).Theta, theta))[0];
        }));

        // θ stays within π/4 of a 50:50 splitter, because φ loses its meaning where nothing crosses.
        var splitter = ForEachGate(family: 3, (u, v, probe, seed) =>
        {
            var (theta, phi) = (Math.PI * (0.25 + (u / 2)), Math.Tau * (v - 0.5));
            var program = Calibrating(
                Protocol.CalibrateBeamSplitter, PureState.Coherent(probe).Beside(PureState.Coherent(probe)), theta, phi);
            var fits = Trials.Run(program, [1], repeats, seed, shot => Estimators.BeamSplitter(shot, probe, probe))[0];
            return new[] { fits.Average(fit => Miss(fit.Theta, theta)), fits.Average(fit => Miss(fit.Phi, phi)) };
        });
        (string Label, ErrorScaling Scaling)[] series =
        [
            ("rotation θ", rotation),
            ("beam splitter θ", AgainstProbe(splitter, 0)),
            ("beam splitter φ", AgainstProbe(splitter, 1)),
        ];
        return new PaperFigure(
            "single-shot",
            ErrorScaling.Chart("Calibration from one shot", ProbeLabel, "r.m.s. error (rad)", series).ToSvg(),
            PaperFigure.Table(
                "alpha,rotation,rotation_standard_error,"
                    + "splitter_theta,splitter_theta_standard_error,splitter_phi,splitter_phi_standard_error",
                ErrorScaling.Rows([.. series.Select(one => one.Scaling)])))
        {
            Results = [.. series.Select(one => ($"exponent in |α| for {one.Label}", one.Scaling.ExponentText))],
        };
    }

    /// <summary>The expected gate only centres the lattice, so it may be a little off. The estimator is not told of it.</summary>
    private static QcstProgram Calibrating(Protocol protocol, PureState probe, params ImmutableArray<double> gate)
    {
        double miss = 0.3 / probe.Offsets[0].Magnitude;
        return Trials.OnRegisters(protocol, probe, bits: 4, spacing: 0.42) with
        {
            Calibration = new(gate, [.. gate.Select(value => value + miss)]),
        };
    }

    private static double Miss(Estimate angle, double truth) => Math.Pow(Math.IEEERemainder(angle.Value - truth, Math.Tau), 2);

    /// <summary>One of the squared errors that each gate and probe gave.</summary>
    private ErrorScaling AgainstProbe(double[][][] squared, int which) =>
        new(probes, [.. squared.Select(gate => gate.Select(probe => probe[which]).ToArray())]);

    /// <summary>Runs every probe on each gate, which two uniform numbers choose, and gives each run a seed of its own.</summary>
    private T[][] ForEachGate<T>(int family, Func<double, double, double, long, T> run) => Workers.MapOutermost(gates, gate =>
    {
        var random = new ShotRandom(family, gate);
        var (u, v) = (random.NextDouble(), random.NextDouble());
        return probes.Select((probe, k) => run(u, v, probe, (((family * gates) + gate) * probes.Length) + k)).ToArray();
    });
}
