using System.Text.RegularExpressions;
using Qcst.Emulation;
using static Qcst.Formats.Tests.FockOperator;

namespace Qcst.Formats.Tests;

/// <summary>Each gate of the dialect, read and emulated, against its defining formula in a Fock basis.</summary>
public class QasmGateTests
{
    private static readonly Complex I = Complex.ImaginaryOne;
    private static readonly PureState Modes = TestStates.Skew.Beside(PureState.FromFock(0.8, new Complex(0.36, -0.48)));
    private static readonly double[] Tilts = [0.9, 1.7, 2.3];

    private static readonly FockOperator N = Ad * A, Xa = Math.Sqrt(0.5) * (A + Ad), Pb = -I * Math.Sqrt(0.5) * (B - Bd);
    private static readonly FockOperator Lower = Takes(0, 1, 0), Raise = Takes(0, 0, 1);
    private static readonly FockOperator Displace = (Turned(0.4) * Ad) - (Turned(-0.4) * A);
    private static readonly FockOperator Squeeze = 0.5 * ((Turned(-0.8) * A * A) - (Turned(0.8) * Ad * Ad));
    private static readonly FockOperator Split = -I / 2 * ((Turned(0.4) * Ad * B) + (Turned(-0.4) * A * Bd));
    private static readonly FockOperator Pair = (Turned(0.4) * Ad * Bd) - (Turned(-0.4) * A * B);

    private static readonly Dictionary<string, FockOperator> Definitions = new()
    {
        ["cv_r(0.7) m[0]"] = Exp(-I * 0.7 * N),
        ["cv_f m[0]"] = Exp(-I * Math.PI / 2 * N),
        ["cv_d(-0.5, 0.4) m[0]"] = Exp(-0.5 * Displace),
        ["cv_sq(0.2, 0.4) m[0]"] = Exp(0.2 * Squeeze),
        ["cv_k(0.3) m[0]"] = Exp(-I * 0.3 * N * N),
        ["cv_c(0.02) m[0]"] = Exp(-I * 0.02 * Xa * Xa * Xa),
        ["cv_snap(0.7, 2) m[0]"] = Exp(I * 0.7 * Level(2)),
        ["cv_bs(0.9, 0.4) m[0], m[1]"] = Exp(0.9 * Split),
        ["cv_tms(0.2, 0.4) m[0], m[1]"] = Exp(0.2 * Pair),
        ["cv_sum(0.3) m[0], m[1]"] = Exp(-I * 0.3 * Xa * Pb),
        ["cv_swap m[0], m[1]"] = Exp(I * Math.PI / 2 * (N + (Bd * B))) * Exp(-I * Math.PI / 2 * ((Ad * B) + (A * Bd))),
        ["cv_cr(0.7) q[0], m[0]"] = Exp(-I * 0.35 * Z(0) * N),
        ["cv_cp q[0], m[0]"] = Exp(-I * Math.PI / 2 * Z(0) * N),
        ["cv_cd(0.5, 0.4) q[0], m[0]"] = Exp(0.5 * Z(0) * Displace),
        ["cv_cs(0.2, 0.4) q[0], m[0]"] = Exp(0.2 * Z(0) * Squeeze),
        ["cv_sqr(0.9, 0.4, 1) q[0], m[0]"] = Exp(-I * 0.45 * ((Math.Cos(0.4) * X(0)) + (Math.Sin(0.4) * Y(0))) * Level(1)),
        ["cv_jc(0.6, 0.4) q[0], m[0]"] = Exp(-I * 0.6 * ((Turned(0.4) * Lower * Ad) + (Turned(-0.4) * Raise * A))),
        ["cv_ajc(0.6, 0.4) q[0], m[0]"] = Exp(-I * 0.6 * ((Turned(0.4) * Raise * Ad) + (Turned(-0.4) * Lower * A))),
        ["cv_cbs(0.9, 0.4) q[0], m[0], m[1]"] = Exp(0.9 * Z(0) * Split),
        ["cv_ctms(0.2, 0.4) q[0], m[0], m[1]"] = Exp(0.2 * Z(0) * Pair),
        ["cv_csum(0.3) q[0], m[0], m[1]"] = Exp(-I * 0.3 * Z(0) * Xa * Pb),
        ["cv_snap(0.7, 2) q[0], m[0]"] = Exp(-I * 0.7 * Z(0) * Level(2)),

        ["id q[0]; gphase(0.3); gphase(0.1) q[1]; x q[0]; y q[1]; z q[2]"] = X(0) * Y(1) * Z(2),
        ["s q[0]; t q[0]; sdg q[1]; tdg q[2]"] = Phase(0, 3 * Math.PI / 4) * Phase(1, -Math.PI / 2) * Phase(2, -Math.PI / 4),
        ["rx(0.3) q[0]; ry(0.5) q[1]; rz(0.7) q[2]; u1(0.2) q[0]"] =
            Phase(0, 0.2) * Turn(X(0), 0.3) * Turn(Y(1), 0.5) * Turn(Z(2), 0.7),
        ["u2(0.3, 0.5) q[0]; u3(0.7, 0.2, -0.9) q[1]"] = U(0, Math.PI / 2, 0.3, 0.5) * U(1, 0.7, 0.2, -0.9),
        ["h q"] = H(0) * H(1) * H(2),
        ["cx q[1], q[0]; cz q[2], q[0]; cy q[0], q[2]; ch q[2], q[1]"] = If(2, H(1)) * If(0, Y(2)) * If(2, Z(0)) * If(1, X(0)),
        ["crx(0.7) q[1], q[0]; cry(0.5) q[2], q[1]; crz(0.9) q[0], q[2]"] =
            If(0, Turn(Z(2), 0.9)) * If(2, Turn(Y(1), 0.5)) * If(1, Turn(X(0), 0.7)),
        ["cp(0.4) q[1], q[0]; cu(0.7, 0.2, -0.9, 0.6) q[2], q[1]"] =
            If(2, Turned(0.6) * U(1, 0.7, 0.2, -0.9)) * If(1, Phase(0, 0.4)),
        ["swap q[0], q[2]"] = Swap(0, 2),
        ["ccx q[2], q[0], q[1]"] = If(2, If(0, X(1))),
        ["cswap q[1], q[2], q[0]"] = If(1, Swap(2, 0)),

        ["ctrl @ gphase(0.8) q[1]; ctrl @ sx q[0], q[2]"] = If(0, Turned(Math.PI / 4) * Turn(X(2), Math.PI / 2)) * Phase(1, 0.8),
        ["negctrl @ ctrl @ inv @ ry(0.7) q[0], q[1], q[2]"] = X(0) * If(0, If(1, Turn(Y(2), -0.7))) * X(0),
        ["ctrl(2) @ pow(-3) @ t q[2], q[1], q[0]"] = If(2, If(1, Phase(0, -3 * Math.PI / 4))),
        ["ctrl @ cv_r(0.7) q[1], m[0]"] = If(1, Exp(-I * 0.7 * N)),
        ["negctrl @ cv_d(0.5, 0.4) q[1], m[0]"] = X(1) * If(1, Exp(0.5 * Displace)) * X(1),
        ["ctrl @ inv @ cv_sq(0.2, 0.4) q[1], m[0]"] = If(1, Exp(-0.2 * Squeeze)),
        ["ctrl @ cv_bs(0.9, 0.4) q[1], m[0], m[1]"] = If(1, Exp(0.9 * Split)),
        ["ctrl @ cv_tms(0.2, 0.4) q[1], m[0], m[1]"] = If(1, Exp(0.2 * Pair)),
        ["ctrl @ cv_sum(0.3) q[1], m[0], m[1]"] = If(1, Exp(-I * 0.3 * Xa * Pb)),
        ["ctrl @ cv_cd(0.5, 0.4) q[1], q[0], m[0]"] = If(1, Exp(0.5 * Z(0) * Displace)),
        ["gate g(θ, ϕ) qubit c, qumode a { cv_d(θ, ϕ) a; gphase(θ); h c; } ctrl @ inv @ g(0.5, 0.4) q[2], q[0], m[0]"] =
            If(2, Turned(-0.5) * Exp(-0.5 * Displace) * H(0)),
    };

    public static TheoryData<string> Statements => [.. Definitions.Keys];

    [Fact]
    public void AllTwentyOneGatesAreListed()
    {
        var hybrid = QasmGates.All.Keys.Where(name => name.StartsWith("cv_", StringComparison.Ordinal)).ToList();

        Assert.Equal(21, hybrid.Count);
        Assert.All(hybrid, name => Assert.Contains(name, Definitions.Keys.Select(statement => statement.Split(' ', '(')[0])));
    }

    [Theory]
    [MemberData(nameof(Statements))]
    public void AGateFollowsItsFormula(string statement) =>
        AssertActsAs(Definitions[statement], statement, oldSqueezeAngle: false);

    [Fact]
    public void OldFilesGiveTheWholeAngleOfASqueeze() =>
        AssertActsAs(Exp(0.1 * (1 + Z(0)) * Squeeze), "cv_sq(0.1, 0.8) m[0]; cv_cs(0.1, 0.8) q[0], m[0]", oldSqueezeAngle: true);

    private static void AssertActsAs(FockOperator definition, string statement, bool oldSqueezeAngle)
    {
        int qubits = Regex.IsMatch(statement, @"q\[[12]\]|q$") ? 3 : 1;
        string tilts = string.Concat(Tilts.Take(qubits)
            .Select((tilt, k) => FormattableString.Invariant($"u3({tilt}, {tilt / 2}, 0) q[{k}];")));
        var circuit = QasmReader.Read($"qubit[{qubits}] q; qumode[2] m; {tilts} {statement};", "gate.qasm", oldSqueezeAngle)
            .Single();
        var start = new Complex[Levels * Levels << qubits];
        foreach (var (index, amplitude) in Modes.Amplitudes.Index())
        {
            start[(index / 2 * Levels) + (index % 2)] = amplitude;
        }

        var tilted = Tilts.Take(qubits).Select((tilt, k) => U(k, tilt, tilt / 2, 0))
            .Aggregate(start, (state, tilt) => tilt.On(state));
        var expected = new JointState([.. Enumerable.Repeat(2, qubits)], [Levels, Levels], [0, 0], definition.On(tilted));

        Assert.Equal(1, expected.Fidelity(GateEmulator.FinalState(circuit, Modes).ToJointState(), [0, 1, 2]), 1e-9);
    }

    private static Complex Turned(double angle) => Phasor.Of(angle);

    private static FockOperator X(int k) => Takes(k, 0, 1) + Takes(k, 1, 0);

    private static FockOperator Y(int k) => I * (Takes(k, 0, 1) - Takes(k, 1, 0));

    private static FockOperator Z(int k) => Takes(k, 0, 0) - Takes(k, 1, 1);

    private static FockOperator H(int k) => Math.Sqrt(0.5) * (X(k) + Z(k));

    private static FockOperator If(int k, FockOperator gate) => Takes(k, 0, 0) + (gate * Takes(k, 1, 1));

    private static FockOperator Phase(int k, double angle) => If(k, Turned(angle));

    private static FockOperator Turn(FockOperator pauli, double angle) => Math.Cos(angle / 2) - (I * Math.Sin(angle / 2) * pauli);

    private static FockOperator U(int k, double theta, double phi, double lambda) =>
        Phase(k, phi) * Turn(Y(k), theta) * Phase(k, lambda);

    private static FockOperator Swap(int j, int k) => 0.5 * (1 + (X(j) * X(k)) + (Y(j) * Y(k)) + (Z(j) * Z(k)));
}
