using static Qcst.Emulation.Tests.GateFixtures;

namespace Qcst.Emulation.Tests;

/// <summary>How grids size themselves, and what is refused.</summary>
public class GateGridTests
{
    [Fact]
    public void AForcedGridSaysHowMuchDoesNotFit()
    {
        // The centre lands half a step past the usable range, so (1 + erf(step/2))/2 = 62% of the weight lies beyond.
        double centre = (GridSizes.UsableShare * Grid.Of(32).HalfWidth) + (Grid.Of(32).Step / 2);
        var circuit = OnQubitAndMode((builder, qubit, mode) => builder.Cd(qubit, mode, centre / Math.Sqrt(2)));
        var refusal = Assert.Throws<QcstException>(() => GateEmulator.FinalState(circuit, PureState.Vacuum, gridPoints: 32));

        Assert.Matches(@"^62\.\d+% of the state of mode 'a0' does not fit a grid of 32 points", refusal.Message);
        Assert.Equal(
            1, GateEmulator.FinalState(circuit, PureState.Vacuum).ModeFidelity(PureState.Coherent(centre / Math.Sqrt(2))), 1e-12);
    }

    [Fact]
    public void AnInputThatIsTooLargeForAForcedGridIsRefused() => Assert.Throws<QcstException>(() =>
        GateEmulator.Exact(OnModes(1, (builder, modes) => builder.Measure(modes[0].Q, "x")), Number(47), gridPoints: 32));

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0, 1)]
    [InlineData(-2, 1)]
    public void AShiftByWholeWidthsOfTheGridIsSeen(int across, int up)
    {
        var alpha = Math.Sqrt(2) * Grid.Of(64).HalfWidth * new Complex(across, up);
        var circuit = OnQubitAndMode((builder, qubit, mode) => builder.Cd(qubit, mode, alpha));
        var final = GateEmulator.FinalState(circuit, PureState.Vacuum);

        Assert.Equal(1, final.ModeFidelity(PureState.Coherent(alpha)), 1e-12);
        Assert.Equal(0, final.ModeFidelity(PureState.Vacuum), 1e-12);
        Assert.Throws<QcstException>(() => GateEmulator.FinalState(circuit, PureState.Vacuum, gridPoints: 64));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void ASumThatPushesEitherModeRightOverItsEdgeIsSeen(int pusher)
    {
        // The pusher is narrow and far out, so the other mode would land whole in the middle of its grid.
        // The empty SUM turns the grid back from the squeeze while the state is still near the origin.
        const double Strength = 2.8;
        var refusal = Assert.Throws<QcstException>(() => Push(2 * Grid.Of(256).HalfWidth / Strength));

        Assert.Contains($"100% of the state of mode 'a{1 - pusher}'", refusal.Message, StringComparison.Ordinal);
        Assert.InRange(Push(0).EdgeWeight, 0, 1e-12);

        GridState Push(double q) => GateEmulator.FinalState(
            OnModes(2, (builder, modes) => builder.Squeeze(modes[pusher], 0.6).Sum(0, modes[0].Q, modes[1].Q)
                .Cd(builder.AddQubit("q"), modes[pusher], q / Math.Sqrt(2)).Sum(Strength, modes[0].Q, modes[1].Q)),
            PureState.Vacuum,
            gridPoints: 256);
    }

    [Fact]
    public void ACubicPhaseGrowsTheGridThatItNeeds()
    {
        var circuit = OnModes(1, (builder, modes) => builder.Apply(Gate.Cubic, [], modes, 0.2).Measure(modes[0].P, "p"));

        Assert.Equal(-3 * 0.2 * (18 + 0.5), GateEmulator.Exact(circuit, PureState.Coherent(3)).Mean(values => values[0]), 1e-9);
    }

    [Fact]
    public void AStateFarFromTheGridHasNoOverlapWithIt()
    {
        var final =
            GateEmulator.FinalState(OnQubitAndMode((builder, qubit, mode) => builder.Cd(qubit, mode, 0.1)), PureState.Vacuum);

        Assert.All(Enumerable.Range(0, 60), k =>
            Assert.Equal(Math.Exp(-k * k / 4.0), final.ModeFidelity(PureState.Coherent(0.1 + (k * I / 2))), 1e-13));
    }

    [Fact]
    public void ABrightProbeNeedsNoLargeGrid()
    {
        const double R = 0.2, Theta = 1.3;
        var turned = 200 * Phasor.Of(-0.7);
        var squeezed = new Complex(turned.Real * Math.Exp(-R), turned.Imaginary * Math.Exp(R));
        var circuit = OnModes(2, (builder, modes) => builder
            .Displace(modes[0], 200).Rotate(modes[0], 0.7).Squeeze(modes[0], R).BeamSplitter(modes[0], modes[1], Theta)
            .Displace(modes[0], -squeezed * Math.Cos(Theta / 2)).Displace(modes[1], I * squeezed * Math.Sin(Theta / 2)));

        Assert.Equal(1 / Math.Cosh(R), GateEmulator.FinalState(circuit, PureState.Vacuum, gridPoints: 64)
            .ModeFidelity(PureState.Vacuum), 1e-11);
    }

    [Fact]
    public void IdleAndReusedQubitsCostNothing()
    {
        var circuit = OnModes(1, (builder, modes) =>
        {
            var qubits = builder.AddRegister("q", 200).Qubits;
            foreach (var qubit in qubits[..100])
            {
                builder.X(qubit).Cd(qubit, modes[0], 0.01).Measure(qubit, $"m{qubit.Index}");
                builder.Reset(qubit);
            }

            builder.Output("x", Formula.Of(builder.Measure(modes[0].Q, "x")));
        });

        Assert.Equal(-Math.Sqrt(2), GateEmulator.Exact(circuit, PureState.Vacuum).Mean(values => values[0]), 1e-11);
    }

    [Fact]
    public void RepeatedResetsOfAnEntangledQubitDoNotBranch()
    {
        var circuit = OnQubitAndMode((builder, qubit, mode) =>
        {
            Enumerable.Range(0, 60).ToList().ForEach(_ => builder.H(qubit).Cd(qubit, mode, 0.1).Reset(qubit));
            builder.Measure(mode.Q, "x");
        });

        Assert.Equal(0.5 + (60 * 0.02), GateEmulator.Exact(circuit, PureState.Vacuum).Variance(), 1e-9);
    }

    [Fact]
    public void AGivenLatticeIsReadExactlyAndOtherwiseTheWeightsSumToOne()
    {
        var circuit = OnModes(1, (builder, modes) => builder.Measure(new Quadrature(modes[0], 0.3), "x"));
        var input = PureState.Coherent(0.5 * Phasor.Of(0.3));
        var given = GateEmulator.Exact(circuit, input, new Dictionary<string, ReadoutLattice> { ["x"] = new(0.75, 4) });

        Assert.Equal([-1.5, -0.75, 0, 0.75], given.Outcomes.Select(outcome => outcome.Values[0]));
        Assert.All(given.Outcomes, outcome => Assert.Equal(
            0.75 * Math.Exp(-Math.Pow(outcome.Values[0] - Math.Sqrt(0.5), 2)) / Math.Sqrt(Math.PI), outcome.Probability, 1e-13));
        Assert.Equal(1, GateEmulator.Exact(circuit, input).Mean(_ => 1), 1e-13);
    }

    [Fact]
    public void ReleasingAQubitThatIsNotInZeroIsAFault()
    {
        Assert.Throws<InvalidOperationException>(() => GateEmulator.FinalState(Released(0.01), PureState.Vacuum));
        Assert.Throws<InvalidOperationException>(() => GateEmulator.Exact(Released(0.01), PureState.Vacuum));
        Assert.Equal(1, GateEmulator.FinalState(Released(0), PureState.Vacuum).Project(PureState.Coherent(1))[0].Real, 1e-13);

        static Circuit Released(double angle) =>
            OnQubitAndMode((builder, qubit, mode) =>
                builder.Cd(qubit, mode, 1).Rx(qubit, angle).Apply(Gate.Release, [qubit], []));
    }

    [Fact]
    public void AFarJumpOfManyFaintRowsSizesTheGridWithoutTheAttemptsBetween()
    {
        // 2,048 rows of 5e-17 each jump by 200·√2, which needs 2·283²/π = 51,000 points or more.
        var circuit = OnModes(1, (_, _) => { });
        var sizes = new GridSizes(circuit, null);
        var tried = new List<int>();
        sizes.Fit(() =>
        {
            tried.Add(sizes[0]);
            if (tried.Count > 1)
            {
                return true;
            }

            using var branch = Branch.Start(circuit, PureState.Vacuum, 0, sizes);
            branch.Replace(Amplitudes.Of([.. Enumerable.Range(0, 4096).Select(row => (Complex)(row < 2048 ? 0.022 : 7e-9))]));
            branch.Qubits = 12;
            branch.DisplaceRows(0, [new RowDisplacement(2048, -100), new RowDisplacement(0, 100)]);
            return false;
        });
        Assert.Equal([64, 65536], tried);
    }

    [Fact]
    public void ASteepCubicPhaseKicksByThreeRQSquared()
    {
        // p becomes p − 3r q², and in vacuum ⟨q²⟩ = 1/2 and Var q² = 1/2.
        const double r = 2;
        var circuit = OnModes(1, (b, modes) =>
            b.Apply(Gate.Cubic, [], [modes[0]], r).Displace(modes[0], new Complex(0.2, 0.3)).Measure(modes[0].P, "p"));
        var kicked = GateEmulator.Exact(circuit, PureState.Vacuum);
        Assert.Equal((0.3 * Math.Sqrt(2)) - (1.5 * r), kicked.Mean(values => values[0]), 1e-8);
        Assert.Equal(0.5 + (4.5 * r * r), kicked.Variance(), 1e-6);
    }

    [Fact]
    public void WorkThatCannotBeDoneIsRefusedWithItsCause()
    {
        Refused("GB of memory", () => GateEmulator.Exact(Husimi(18, 0.01), PureState.Vacuum));
        Refused("largest grid", () =>
            GateEmulator.FinalState(OnQubitAndMode((b, qubit, mode) => b.Cd(qubit, mode, 1e6)), PureState.Vacuum));
        Refused("largest grid", () =>
            GateEmulator.FinalState(OnModes(1, (b, modes) => b.Squeeze(modes[0], 900)), PureState.Vacuum));
        Refused("input has 2 modes", () => GateEmulator.Sample(Husimi(1, 1), Entangled, 1, 1));
        Refused("no single final state", () => GateEmulator.FinalState(Husimi(1, 1), PureState.Vacuum));
        Refused("100 points", () => GateEmulator.Exact(Husimi(1, 1), PureState.Vacuum, gridPoints: 100));
        Refused("0 levels", () => GateEmulator.Povm(Husimi(1, 1), 0));
        Refused("other than |0>", () => GateEmulator.FinalState(
            OnQubitAndMode((b, qubit, _) => b.X(qubit).Apply(Gate.Prepare, [qubit], [], 1, 0, 0, 0)), PureState.Vacuum));
        Refused("too many to list", () => GateEmulator.Exact(
            OnQubitAndMode((b, qubit, _) =>
                Enumerable.Range(0, 90).ToList().ForEach(k => b.H(qubit).Measure(qubit, $"m{k}"))), PureState.Vacuum));

        static void Refused(string cause, Func<object> work) =>
            Assert.Contains(cause, Assert.Throws<QcstException>(work).Message, StringComparison.Ordinal);
    }
}
