using System.Text.Json;
using static Qcst.Emulation.Tests.GateFixtures;

namespace Qcst.Emulation.Tests;

/// <summary>The transform against tests/reference/gate-level.json and against closed forms.</summary>
public class GateReferenceTests
{
    private static readonly JsonElement Reference =
        JsonElement.Parse(File.ReadAllText(Repository.PathOf("tests/reference/gate-level.json")));

    public static TheoryData<int> Cases(string kind) => [.. Enumerable.Range(0, Reference.GetProperty(kind).GetArrayLength())];

    [Theory]
    [MemberData(nameof(Cases), "transfer")]
    public void TransferErrorsMatchToTheirPrintedDigits(int index)
    {
        var (row, state, bits, spacing, _) = Case("transfer", index);
        double expected = row.GetProperty("error").GetDouble();
        var final = GateEmulator.FinalState(Transfer(bits, spacing), state);

        Assert.Equal(expected, 1 - final.ModeFidelity(PureState.Vacuum), (5e-6 * expected) + 1e-13);
        Assert.InRange(final.EdgeWeight, 0, 1e-15);
    }

    [Theory]
    [MemberData(nameof(Cases), "husimi")]
    public void HusimiProbabilitiesMatch(int index)
    {
        var (row, state, bits, spacing, window) = Case("husimi", index);
        var actual = GateEmulator.Exact(Husimi(bits, spacing, window), state);
        for (int j = 0, size = 1 << bits; j < size; j++)
        {
            for (int k = 0; k < size; k++)
            {
                Assert.Equal(
                    row.GetProperty("p_by_re_then_im")[j][k].GetDouble(), actual.At(Signed(j, size), Signed(k, size)), 1e-11);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Cases), "quadrature")]
    public void QuadratureProbabilitiesMatch(int index)
    {
        var (row, state, bits, spacing, window) = Case("quadrature", index);
        var circuit = OnModes(1, (builder, modes) =>
        {
            var register = builder.AddRegister("j", bits);
            builder.Prepare(register, Window(window, bits, spacing))
                .Acd(register, modes[0], I * spacing * Phasor.Of(row.GetProperty("angle").GetDouble())).InverseQft(register)
                    .Read(register, "x");
        });
        var actual = GateEmulator.Exact(circuit, state);

        Assert.All(Enumerable.Range(0, 1 << bits), j =>
            Assert.Equal(row.GetProperty("p")[j].GetDouble(), actual.At(Signed(j, 1 << bits)), 1e-11));
    }

    [Fact]
    public void ATransferWithNoDiscretisationErrorShowsNone()
    {
        var final = GateEmulator.FinalState(Transfer(6, 0.2), TestStates.Paper);

        Assert.Equal(1, final.ModeFidelity(PureState.Vacuum), 1e-12);
    }

    [Fact]
    public void TheRegistersHoldTheCoherentStateAmplitudes()
    {
        const int Size = 32;
        const double Step = Math.PI / (Size * 0.28);
        var stored = GateEmulator.FinalState(Transfer(5, 0.28), TestStates.Skew).Project(PureState.Vacuum);
        var overlap = stored.Index().Aggregate(Complex.Zero, (sum, entry) => sum + (entry.Item * Step / Math.Sqrt(Math.PI)
            * Complex.Conjugate(TestStates.Skew.CoherentOverlap(
                Step * new Complex(Signed(entry.Index % Size, Size), Signed(entry.Index / Size, Size))))));

        Assert.Equal(1, overlap.Norm(), 1e-6);
    }

    [Fact]
    public void OscillatorAncillasSatisfyTheTheorem()
    {
        var lattice = new ReadoutLattice(0.7, 9);
        var readings = GateEmulator.Exact(
            OscillatorTransform(measured: true), TestStates.Skew, new Dictionary<string,
                ReadoutLattice>
            { ["x"] = lattice, ["y"] = lattice });
        var joint = GateEmulator.FinalState(OscillatorTransform(measured: false), TestStates.Skew).ToJointState();

        Assert.Equal(81, readings.Outcomes.Length);
        Assert.All(readings.Outcomes, outcome => Assert.Equal(
            Overlap(outcome.Values[0], outcome.Values[1]).Norm(), outcome.Probability / (0.7 * 0.7), 1e-10));
        Assert.Equal(1, joint.ModeLevels[2]);
        Assert.All<(double X, double Y)>([(0.3, -0.9), (-1.2, 0.4), (1.7, 1.1)], point =>
            Assert.Equal(0, (InMomenta(point.X, point.Y) - Overlap(point.X, point.Y)).Magnitude, 1e-8));

        // The ancillas' wavefunction in momentum is ⟨α|ψ⟩/(2√π) at α = (p1 + i p2)/2.
        static Complex Overlap(double x, double y) =>
            TestStates.Skew.CoherentOverlap(new Complex(x, y) / 2) / (2 * Math.Sqrt(Math.PI));

        Complex InMomenta(double x, double y)
        {
            double[] first = new double[joint.ModeLevels[0]], second = new double[joint.ModeLevels[1]];
            Fock.Hermite(x, first);
            Fock.Hermite(y, second);
            return joint.Amplitudes.Index()
                .Aggregate(Complex.Zero, (sum, entry) => Math.DivRem(entry.Index, second.Length) is var (m, n)
                ? sum + (entry.Item * first[m] * second[n] * Complex.Pow(-I, m + n))
                : sum);
        }
    }

    private static (JsonElement Row, PureState State, int Bits, double Spacing, string Window) Case(string kind, int index)
    {
        var row = Reference.GetProperty(kind)[index];
        var pairs = Reference.GetProperty("states").GetProperty(row.GetProperty("state").GetString()!).EnumerateArray();
        var state = PureState.FromFock([.. pairs.Select(pair => new Complex(pair[0].GetDouble(), pair[1].GetDouble()))]);
        return (row, state, row.GetProperty("bits").GetInt32(), row.GetProperty("spacing").GetDouble(), row.GetProperty("window")
            .GetString()!);
    }

    /// <summary>Each shot reads one part of what the traced mode leaves. Q has ⟨α⟩ = ⟨a⟩ and ⟨|α|²⟩ = ⟨n⟩ + 1.</summary>
    [Fact]
    public void ShotsOfTwoOscillatorsSampleQ()
    {
        var circuit = new CircuitBuilder();
        Mode one = circuit.AddAncilla("one"), two = circuit.AddAncilla("two"), mode = circuit.AddMode("a");
        circuit.Sum(Math.Sqrt(0.5), one.Q, mode.Q).Sum(Math.Sqrt(2), two.Q, mode.P).Sum(Math.Sqrt(0.5), one.Q, mode.Q);
        circuit.Measure(one.P, "x");
        circuit.Measure(two.P, "y");
        var input = new InputState((0.75, TestStates.Skew), (0.25, PureState.Coherent(-I)));
        Complex[] Alphas(int shots) =>
            [.. GateEmulator.Sample(circuit.Build(), input, shots, seed: 3)
                .Select(shot => new Complex(shot.Values[0], shot.Values[1]) / 2)];

        var alphas = Alphas(6000);

        Assert.Equal(0.75 * 0.6 * 0.48, alphas.Average(alpha => alpha.Real), 0.05);
        Assert.Equal((0.75 * Math.Sqrt(2) * 0.48 * 0.64) - 0.25, alphas.Average(alpha => alpha.Imaginary), 0.05);
        Assert.Equal(1.25 + (0.75 * ((0.48 * 0.48) + (2 * 0.64 * 0.64))), alphas.Average(alpha => alpha.Norm()), 0.08);
        Assert.Equal(alphas[..1], Alphas(1));
    }
}
