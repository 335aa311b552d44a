using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Compiler.Tests;

/// <summary>Optimised pulses, judged by the pulse engine, and their cache.</summary>
public sealed class ControlTests : IDisposable
{
    private static readonly Target Strong = TargetFile.Load("strong-dispersive");
    private static readonly ControlProblem Preparing =
        new(new([new([1, 0, 0, 0, 0, 0], [.. TestStates.Skew.Amplitudes, 0, 0, 0])]));

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>The limits are so tight that every charge takes part.</summary>
    [Theory]
    [InlineData(-236e6)]
    [InlineData(null)]
    public void TheGradientIsTheCostsSlope(double? anharmonicity)
    {
        var qubit = Strong.Qubits[0] with { AnharmonicityHz = anharmonicity };
        var target = Limited(Strong with { Qubits = [qubit] }, photons: 0.8, qubitHz: 4e6, modeHz: 1.5e6);
        var task = ControlTask.For([new(TestMaps.First) { IsRead = true }], 1e-3, target, 0, 0);
        var objective = new ControlObjective(task.Alternatives[0], task.Nominal, task.Limits, 400, 16)
        {
            Devices = [(task.Nominal, 0.6), (task.Nominal with { QubitGain = 1.1, ModeDetuning = 0.002 }, 0.4)],
        };
        objective.Resolve(2, 16);
        var random = new Random(1);
        float[] Draw() => [.. Enumerable.Range(0, 16 * objective.Parameters).Select(_ => (2 * random.NextSingle()) - 1)];
        var (point, gradient) = (Draw(), new float[16 * objective.Parameters]);

        objective.Evaluate(
            MemoryMarshal.Cast<float, Vector512<float>>(point), MemoryMarshal.Cast<float, Vector512<float>>(gradient.AsSpan()));

        Assert.False(objective.IsPlayable);
        foreach (var way in Enumerable.Range(0, 4).Select(_ => Draw()))
        {
            double At(float step) => objective.Evaluate([.. point.Zip(way, (x, dx) => x + (step * dx))]);
            double size = Math.Sqrt(gradient.Sum(slope => slope * slope));
            Assert.Equal((At(0.002f) - At(-0.002f)) / 0.004, gradient.Zip(way, (slope, dx) => slope * dx).Sum(), 0.003 * size);
        }
    }

    [Fact]
    public void APulseKeepsWithinFullScaleThePhotonLimitAndTheBand()
    {
        var target = Limited(Strong, photons: 1.6, qubitHz: 4e6, modeHz: 0.6e6);

        var pulse = new ControlSearch(ControlTask.For([Preparing], 1e-3, target, 0, 0)).Run()[0];

        Assert.Empty(ScheduleRules.Violations(Playing(pulse, pulse.Length), target));
        Assert.InRange(Infidelity(pulse, target), 0, 1.1e-3);
        Assert.All(Enumerable.Range(1, 9).Select(tenth => pulse.Length * tenth / 40 * 4), length =>
        {
            var state = new PulseEmulator(Playing(pulse, length), target).FinalState(PureState.Vacuum);
            var weights = Enumerable.Range(0, 20).Select(n => n * state.ModeFidelity(NamedStates.Number(n)));
            Assert.InRange(weights.Sum(), 0, 1.6);
        });
        foreach (var signal in new[] { pulse.Qubit, pulse.Mode })
        {
            // By Parseval, this is the share of the power that lies within 1/pulse_ns of the carrier.
            double Power(int k) =>
                signal.Select((s, t) => s * Phasor.Of(Math.Tau * k * t / signal.Length)).Aggregate(Complex.Add).Norm();
            int edge = signal.Length / 24;
            double inside = Enumerable.Range(-edge, (2 * edge) + 1).Sum(Power) / signal.Length;
            Assert.InRange(inside / signal.Sum(Phasor.Norm), 0.999, 1.0001);
        }
    }

    [Fact]
    public void UncertaintiesMakeAPulseMindAWrongDeviceLess()
    {
        Dictionary<string, double> deviations = new() { ["dispersive[0].chi_hz"] = 3e4, ["channels[1].full_scale_hz"] = 2.4e6 };
        var uncertain = Strong with { Uncertainties = deviations.ToImmutableSortedDictionary() };
        double Mean(ControlPulse pulse) => new[] { (1.2, 0.0), (-1.2, 0), (0, 1.2), (0, -1.2) }.Average(shift =>
            Infidelity(pulse, new TargetSpread(uncertain).At([shift.Item1, shift.Item2])));

        var plain = new ControlSearch(ControlTask.For([Preparing], 3e-4, Strong, 0, 0)).Run()[0];
        var robust = new ControlSearch(ControlTask.For([Preparing], 3e-4, uncertain, 0, 0)).Run()[0];

        Assert.InRange(Infidelity(robust, Strong), 0, 5e-4);
        Assert.InRange(Mean(robust), 0, Mean(plain) / 2);
    }

    [Fact]
    public void TheCacheGivesTheSameSamplesAndSurvivesDamageAndRivals()
    {
        var task = ControlTask.For([Preparing], 1e-3, Strong, 0, 0);
        var results = ParallelEnumerable.Range(0, 3).Select(_ => new PulseCache(scratch.Root).For(task)[0]).ToList();
        string file = Assert.Single(Directory.GetFiles(scratch.Root)), text = File.ReadAllText(file);
        var stamp = new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        File.SetLastWriteTimeUtc(file, stamp);

        results.Add(new PulseCache(scratch.Root).For(task)[0]);
        Assert.Equal(stamp, File.GetLastWriteTimeUtc(file));
        string altered = text[..200] + (text[200] == 'A' ? 'B' : 'A') + text[201..];
        foreach (string damaged in new[] { "", text[..(text.Length / 2)], altered })
        {
            File.WriteAllText(file, damaged);
            results.Add(new PulseCache(scratch.Root).For(task)[0]);
            Assert.Equal(text, File.ReadAllText(file));
        }

        results.Add(new PulseCache(Path.Combine(file, "not a folder")).For(task)[0]);
        Assert.All(results, pulse => Assert.Equal([.. results[0].Qubit, .. results[0].Mode], pulse.Qubit.Concat(pulse.Mode)));
    }

    [Fact]
    public void EveryFigureThatAPulseDependsOnIsInItsKey()
    {
        var cache = new PulseCache(scratch.Root);
        var flip = new ControlProblem(new([new([0, 1], [1, 0])])) { ActsMidway = true };
        string[] paths =
        [
            "modes[0].kerr_hz", "qubits[0].anharmonicity_hz", "dispersive[0].chi_hz", "dispersive[0].chi_prime_hz",
            "channels[0].full_scale_hz", "channels[1].full_scale_hz",
        ];
        Target[] targets =
        [
            Strong,
            .. paths.Select(path => TargetFigures.Set(Strong, path, 1.001 * TargetFigures.Get(Strong, path)!.Value)),
            .. Strong.Channels.Select(
                (line, k) => Strong with { Channels = Strong.Channels.SetItem(k, line with { PulseNs = 28 }) }),
            Strong with { Modes = [Strong.Modes[0] with { MaxPhotons = 20 }] },
            Strong with { Timing = Strong.Timing with { Granularity = 8 } },
            Strong with { Uncertainties = ByName<double>.None.Add("qubits[0].frequency_hz", 1e5) },
        ];

        Array.ForEach(targets, target => cache.For(ControlTask.For([flip], 1e-3, target, 0, 0)));
        cache.For(ControlTask.For([flip], 5e-4, Strong, 0, 0));
        cache.For(ControlTask.For([flip with { IsRead = true }], 1e-3, Strong, 0, 0));
        cache.For(ControlTask.For([flip], 1e-3, Strong with { Name = "the same device" }, 0, 0));

        Assert.Equal(targets.Length + 2, Directory.GetFiles(scratch.Root).Length);
    }

    private static Target Limited(Target target, double photons, double qubitHz, double modeHz) => target with
    {
        Modes = [target.Modes[0] with { MaxPhotons = photons }],
        Channels = [target.Channels[0] with { FullScaleHz = modeHz }, target.Channels[1] with { FullScaleHz = qubitHz }],
    };

    private static Schedule Playing(ControlPulse pulse, int length)
    {
        var signals = ByName<ImmutableArray<Complex>>.None
            .Add("q0.drive", pulse.Qubit[..length])
            .Add("cavity.drive", pulse.Mode[..length]);
        return new(Strong.Name, length, signals, [.. signals.Keys.Select(line => new Play(0, line, line))]);
    }

    private static double Infidelity(ControlPulse pulse, Target device) =>
        1 - new PulseEmulator(Playing(pulse, pulse.Length), device)
            .FinalState(PureState.Vacuum).Project(TestStates.Skew)[0].Norm();
}
