using static Qcst.Emulation.Tests.GateFixtures;

namespace Qcst.Emulation.Tests;

/// <summary>Measurements, feed-forward and the shortcuts that exact runs take through them.</summary>
public class GateOutcomeTests
{
    private static readonly InputState Mixture = new((0.3, TestStates.Skew), (0.7, PureState.Coherent(0.4 - (0.3 * I))));

    [Fact]
    public void RandomCircuitsAgreeWithTheOracle()
    {
        for (int trial = 0; trial < 24; trial++)
        {
            var circuit = RandomCircuit(new Random(trial));
            double gap = GateEmulator.Exact(circuit, Mixture).Gap(new FockOracle(circuit, 36).Exact(Mixture));

            Assert.True(gap < 1e-10, $"{gap} for\n{circuit}");
        }
    }

    [Fact]
    public void PooledBranchesGiveWhatSeparateOnesDo()
    {
        var circuit = Rounds(dither: 1, weak: 5, sharp: 3, largest: 0.8, cells: 7);

        Assert.NotEqual(0, SharingCut.Choose(GatePlan.ForOutcomes(circuit).Steps).Index);
        Assert.InRange(GateEmulator.Exact(circuit, Mixture).Gap(new FockOracle(circuit, 26).Exact(Mixture)), 0, 1e-11);
    }

    [Fact]
    public void ATableMaySpanTheCutAndReadBitsThatNoGateDoes()
    {
        var plain = Rounds(dither: 0, weak: 7, sharp: 4, largest: 0.8);
        var table = new LookupTable(["v1", "spare", "u3"], [3, 1, 4, 1.5, 9, 2, 6, 5]);
        var circuit = plain with
        {
            RandomBits = [new Bit("spare")],
            Operations = plain.Operations.Insert(48, Operation.On(Gate.Y, default) with { Condition = new Bit("u0") }),
            Outputs = [new Output("z", new Formula(0.1) { Table = table, Linear = [new("u1", 2), new("v3", 0.5)], Wrap = 7 })],
        };

        Assert.Single(SharingCut.Choose(GatePlan.ForOutcomes(circuit).Steps).Live);
        Assert.InRange(
            GateEmulator.Exact(circuit, TestStates.Skew).Gap(new FockOracle(circuit, 30).Exact(TestStates.Skew)), 0, 1e-11);
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 0)]
    [InlineData(false, 1.1)]
    public void TwoModesAreSampledJointly(bool reuse, double mixing)
    {
        var single = GateEmulator.Povm(Husimi(2, 0.7), 14);
        var pair = OnModes(2, (builder, modes) => builder.BeamSplitter(modes[0], modes[1], mixing, 0.4));
        var psi = new FockOracle(pair, 14).FinalState(Entangled).ToArray();
        var joint = GateEmulator.Exact(TwoModeHusimi(2, 0.7, reuse, mixing), Entangled);

        foreach (var (first, second) in single.Elements.Zip(single.Elements.Reverse()))
        {
            var expected = Enumerable.Range(0, psi.Length * psi.Length).Select(index => Math.DivRem(index, psi.Length)).Sum(at =>
                (Complex.Conjugate(psi[at.Quotient]) * psi[at.Remainder]
                    * first.Matrix[(at.Quotient / 14 * 14) + (at.Remainder / 14)]
                    * second.Matrix[(at.Quotient % 14 * 14) + (at.Remainder % 14)]).Real);
            Assert.Equal(expected, joint.At([.. first.Values, .. second.Values]), 1e-9);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void APovmIsCompleteAndPredictsTheOutcomes(bool pooled)
    {
        var circuit = pooled ? Rounds(dither: 1, weak: 5, sharp: 4, largest: 5, cells: 7) : Husimi(3, 0.5);
        var povm = GateEmulator.Povm(circuit, 3);
        var psi = TestStates.Skew.Amplitudes;
        var predicted = povm.Elements.Select(element => new Outcome(
            element.Values,
            element.Matrix.Select((entry, k) => (Complex.Conjugate(psi[k / 3]) * entry * psi[k % 3]).Real).Sum()));

        Assert.InRange(GateEmulator.Exact(circuit, TestStates.Skew).Gap(new Distribution([], [.. predicted])), 0, 1e-11);
        Assert.All(Enumerable.Range(0, 9), k =>
            Assert.Equal(0, povm.Elements.Aggregate((Complex)(k % 4 == 0 ? -1 : 0), (sum, element) => sum + element.Matrix[k])
                .Magnitude, 1e-11));
    }

    [Fact]
    public void ShotsFollowTheExactProbabilities()
    {
        const int Shots = 40_000;
        foreach (var circuit in (Circuit[])[Husimi(2, 0.7), Rounds(1, 2, 2, 1), RandomCircuit(new Random(3)),
            TwoModeHusimi(1, 1, reuse: true)])
        {
            var exact = GateEmulator.Exact(circuit, Mixture);
            var seen = GateEmulator.Sample(circuit, Mixture, Shots, seed: 7).Frequencies();

            Assert.All(exact.Outcomes, outcome =>
                Assert.Equal(outcome.Probability, seen.At([.. outcome.Values]),
                    (4.5 * Math.Sqrt(outcome.Probability / Shots)) + (2.0 / Shots)));
        }
    }

    [Fact]
    public void AShotDependsOnItsSeedAndNumberAlone()
    {
        var circuit = Rounds(1, 2, 2, 1);

        Assert.Equal(Records(30, 1), Records(long.MaxValue, 1));
        Assert.NotEqual(Records(30, 1), Records(30, 2));

        string[] Records(long shots, long seed) =>
            [.. GateEmulator.Sample(circuit, Mixture, shots, seed).Take(30).Select(shot => string.Concat(shot.Bits))];
    }

    [Fact]
    public void AShotsBitsAreTheRandomOnesAndThenTheMeasuredOnes()
    {
        var circuit = OnQubitAndMode((builder, qubit, _) =>
        {
            var (unread, coin) = (builder.AddRandomBit("unread"), builder.AddRandomBit("coin"));
            builder.X(qubit).If(coin, body => body.X(qubit)).Measure(qubit, "opposite");
            builder.Output("unread", Formula.Of(unread));
        });
        var shots = GateEmulator.Sample(circuit, PureState.Vacuum, 100, 1).ToList();

        Assert.All(shots, shot =>
            Assert.Equal<bool>([shot.Values[0] == 1, shot.Bits[1], !shot.Bits[1]], shot.Bits.AsEnumerable()));
        Assert.Equal(4, shots.DistinctBy(shot => string.Concat(shot.Bits)).Count());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(-1.2)]
    [InlineData(3)]
    public void SampledQuadraturesAreContinuousAndFollowTheDensity(double angle)
    {
        const int Shots = 20_000;
        var circuit = OnModes(1, (builder, modes) =>
            builder.Displace(modes[0], 3 - I).Measure(new Quadrature(modes[0], angle), "x"));
        double[] seen = [.. GateEmulator.Sample(circuit, TestStates.Skew, Shots, 3).Select(shot => shot.Values[0]).Order()];
        double centre = Math.Sqrt(2) * ((3 - I) * Phasor.Of(-angle)).Real, below = 0;
        double[] hermite = new double[3];

        Assert.Equal(Shots, seen.Distinct().Count());
        for (double x = -6; x < 6; x += 0.01)
        {
            Fock.Hermite(x, hermite);
            below += 0.01 * hermite.Select((h, n) => h * Phasor.Of(-n * angle) * TestStates.Skew.Amplitudes[n])
                .Aggregate(Complex.Add).Norm();
            Assert.Equal(below, ~Array.BinarySearch(seen, centre + x + 0.005) / (double)Shots, 2 / Math.Sqrt(Shots));
        }
    }

    [Fact]
    public void ASampledReadingCollapsesTheOtherMode()
    {
        var circuit = OnModes(2, (builder, modes) =>
        {
            builder.Apply(Gate.TwoModeSqueeze, [], modes, 0.3, 0).Measure(modes[0].P, "x");
            builder.Measure(modes[1].P, "y");
        });

        Assert.Equal(-Math.Sinh(0.6) / 2, GateEmulator.Sample(circuit, PureState.Vacuum, 3000, 1)
            .Average(shot => shot.Values[0] * shot.Values[1]), 0.05);
    }

    [Fact]
    public void ResultsAreTheSameBitsHoweverThreadsAreScheduled()
    {
        foreach (var circuit in (Circuit[])[Husimi(5, 0.28), Rounds(1, 5, 4, 2)])
        {
            double[][] runs = new double[3][];
            Parallel.For(0, runs.Length, run => runs[run] = Probabilities());

            Assert.All(runs, run => Assert.Equal(Probabilities(), run));

            double[] Probabilities() =>
                [.. GateEmulator.Exact(circuit, TestStates.Skew).Outcomes.Select(outcome => outcome.Probability)];
        }
    }

    private static Circuit RandomCircuit(Random random) => OnModes(1, (builder, modes) =>
    {
        var register = builder.AddRegister("q", 3);
        List<Bit> bits = [builder.AddRandomBit("coin")];
        for (int count = 0; count < 18; count++)
        {
            Qubit[] q = [.. register.Qubits];
            random.Shuffle(q);
            var (x, y, bit) = (random.NextDouble() - 0.5, random.NextDouble() - 0.5, bits[random.Next(bits.Count)]);
            Action<CircuitBuilder>[] gates =
            [
                b => b.U(q[0], 4 * x, y, 1), b => b.H(q[0]), b => b.X(q[0]), b => b.Rz(q[0], x), b => b.Cx(q[0], q[1]),
                b => b.CPhase(q[0], q[1], 3 * x), b => b.Swap(q[0], q[1]), b => b.Reset(q[0]), b => b.InverseQft(register),
                b => b.Cd(q[0], modes[0], new Complex(x, y)), b => b.Ecd(q[0], modes[0], new Complex(x, y)),
                b => b.Displace(modes[0], new Complex(x, y)), b => b.Rotate(modes[0], 5 * x), b =>
                    b.Phase(q[0], Formula.Of(bit, 3 * x)),
                b => b.Reset(q[0]).Apply(Gate.Prepare, [q[0]], [], 0.6, 0, 0, 0.8), b =>
                    b.Reset(q[0]).Apply(Gate.Release, [q[0]], []),
            ];
            var gate = gates[random.Next(gates.Length)];
            switch (random.Next(8))
            {
                case 0:
                    bits.Add(builder.Measure(q[0], $"m{count}"));
                    break;
                case 1 or 2:
                    builder.If(bit, gate);
                    break;
                default:
                    gate(builder);
                    break;
            }
        }

        builder.Measure(register.Qubits[0], "last");
        if (random.Next(2) == 0)
        {
            builder.MeasurePhotons(modes[0], "n");
        }
    });
}
