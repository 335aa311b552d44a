using Qcst.Devices;
using static Qcst.Emulation.Tests.PulseBench;

namespace Qcst.Emulation.Tests;

/// <summary>Schedules that mean nothing, with every kind of channel overlapping, against the brute-force integrator.</summary>
public class RandomScheduleTests
{
    private static readonly Dictionary<string, (Target Target, int Levels, PureState Input)> Devices = new()
    {
        ["linear"] = (Device([Qubit(0), Qubit(1)], [Mode(0)]), 60, TestStates.Skew),
        ["dispersive"] = (
            Device([Qubit(0, -150e6), Qubit(1)], [Mode(0, -90e3)], new DispersiveCoupling("q0", "m0", -2e6, 40e3)),
                60, TestStates.Skew),
        ["two transmons"] = (
            Device([Qubit(0, -90e6), Qubit(1, 60e6)], [Mode(0, 1e6)], new("q0", "m0", 3e6, 0), new("q1", "m0", -1e6, -0.2e6)),
            50,
            TestStates.Skew),
        ["two modes"] = (
            Device([Qubit(0)], [Mode(0, 0.1e6), Mode(1)], new("q0", "m0", 1e6, 0), new("q0", "m1", -3e6, 30e3)), 30,
            TestStates.Skew.Beside(PureState.FromFock(1, Complex.ImaginaryOne))),
        ["cross-Kerr and readout turns"] = (
            Device(
                [Qubit(0, readout: new Readout(0) { ModePhases = ByName<ReadoutTurn>.None.Add("m1", new(0.3, -0.8)) })],
                [Mode(0, 0.1e6), Mode(1)],
                new DispersiveCoupling("q0", "m1", -3e6, 30e3)) with
            {
                CrossKerr = [new("m0", "m1", 0.4e6)],
            },
            26,
            TestStates.Skew.Beside(PureState.FromFock(1, Complex.ImaginaryOne))),
    };

    public static IEnumerable<object[]> Cases =>
        Devices.Keys.SelectMany(name => Enumerable.Range(0, 4).Select(seed => new object[] { name, seed }));

    [Theory]
    [MemberData(nameof(Cases))]
    public void FinalStateMatchesBruteForceWithItsPhase(string device, int seed)
    {
        var (target, levels, input) = Devices[device];
        var schedule = RandomSchedule(target, seed, measurements: 0);
        var expected = new BruteForcePulses(schedule, target, levels).FinalState(input);

        var actual = Simd.WithLanes(1 << seed, () => new PulseEmulator(schedule, target).FinalState(input));

        Assert.Equal(1, actual.Fidelity(expected, [.. Enumerable.Range(0, target.Qubits.Length)]), 2e-8);
        Assert.InRange(actual.EdgeWeight, 0, 1e-12);

        // The amplitude of qubits in |0⟩ and empty modes is sensitive to a global phase, and to errors at first order.
        var modes = new PureState(actual.ModeLevels, actual.Amplitudes[..actual.ModeSize], actual.Offsets);
        var vacuum = modes.CoherentOverlap(new Complex[target.Modes.Length])
            * Math.Sqrt(actual.Amplitudes[..actual.ModeSize].Sum(a => a.Norm()));
        Assert.InRange((vacuum - expected.Amplitudes[0]).Magnitude, 0, 1e-7);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void ProbabilitiesWithFeedForwardMatchBruteForce(string device, int seed)
    {
        var (target, levels, input) = Devices[device];
        var schedule = RandomSchedule(target, 100 + seed, measurements: 2);

        var actual = new PulseEmulator(schedule, target).Exact(input);

        Assert.InRange(actual.DistanceTo(new BruteForcePulses(schedule, target, levels).Exact(input)), 0, 1e-7);
    }

    [Fact]
    public void TheDensityMatrixMatchesBruteForceWhenTheNoiseIsFaint()
    {
        var target = Device(
            [Qubit(0, -90e6, new Coherence(1e9, null, 0))], [Mode(0, -90e3)], new DispersiveCoupling("q0", "m0", -2e6, 40e3));
        var schedule = RandomSchedule(target, 7, measurements: 2);

        var actual = new PulseEmulator(schedule, target, NoiseSources.All).Exact(TestStates.Skew);

        Assert.InRange(actual.DistanceTo(new BruteForcePulses(schedule, target, 50).Exact(TestStates.Skew)), 0, 1e-6);
    }

    /// <summary>Plays of random samples at random times, with shifts that may fall in the middle of a play.</summary>
    internal static Schedule RandomSchedule(Target target, int seed, int measurements)
    {
        const int Span = 90;
        var random = new Random(seed);
        double Uniform(double size) => size * ((2 * random.NextDouble()) - 1);
        var script = new PulseScript();
        List<(string Name, long Time)> bits = measurements > 0 ? [("r", 0)] : [];
        for (int k = 1; k <= measurements; k++)
        {
            bits.Add(($"c{k}", k * Span / measurements));
            script.Add(new Measure(bits[k].Time, target.Qubits[k % target.Qubits.Length].Name, bits[k].Name));
        }

        string? KnownBit(long time) => bits.FindLast(bit => bit.Time < time).Name;
        foreach (var channel in target.Channels)
        {
            for (script.Now = random.Next(20); script.Now < Span; script.Wait(random.Next(50)))
            {
                var (start, level) =
                    (script.Now, Complex.FromPolarCoordinates(channel.Mode is null ? 0.7 : 0.2, Uniform(Math.PI)));
                var samples = Enumerable.Range(0, random.Next(4, 24))
                    .Select(k => k is > 8 and < 18 ? level * (seed % 2) : level + new Complex(Uniform(0.2), Uniform(0.2)));
                script.Play(channel.Name, samples, Uniform(0.2) + 0.8, Uniform(3), random.Next(3) == 0 ? KnownBit(start) : null);
                long time = random.NextInt64(start, script.Now + 1);
                script.Add(new ShiftPhase(time, channel.Name,
                    KnownBit(time) is { } bit ? Formula.Of(new Bit(bit), Uniform(3)) : new Formula(Uniform(3))));
            }
        }

        return script.Build([.. bits.Take(1).Select(bit => bit.Name)]) with
        {
            DetuningsHz = target.Channels.ToImmutableSortedDictionary(
                channel => channel.Name, _ => seed % 2 == 0 ? Uniform(4e6) : 0),
        };
    }
}
