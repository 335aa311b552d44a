using System.Text.RegularExpressions;
using Qcst.Emulation;

namespace Qcst.Formats.Tests;

public class QasmReaderTests
{
    internal const string Export = """
        OPENQASM 3.0;
        include "stdgates.inc";
        include "cvstdgates.inc";

        qubit[2] q;
        qumode[2] m;

        def state_prep() {
            reset q;
            reset m;
            x q[1];
            cv_d(0.5, 0) m[0];
            cv_d(0.5, 1.5707963267948966) m[1];
            cv_sum(0.5) m[0], m[1];
        }

        state_prep();
        float c0 = measure_x m[1];
        bit[2] c1;
        c1[0] = measure q[0];
        c1[1] = measure q[1];

        state_prep();
        cv_r(1.5707963267948966) m[0];
        float c2 = measure_x m[0];
        uint c3 = measure_n m[1];
        """;

    internal const string HandWritten = """
        OPENQASM 3;
        /* Every
           extra. */
        const float θ = -2 ** 2 + 9 / 2.0;  // 0.5
        qubit[2] r; qumode cavity;
        gate cv_cr(θ) qubit q, qumode m { negctrl @ cv_r(θ) q, m; }
        gate push(size) a { cv_d(size, arccos(0)) a; }
        def momentum(qumode mode, int turns) -> float[32] {
            for int k in [1:turns] { cv_r(π / (2 * turns)) mode; }
            return measure_x mode;
        }
        bit[2] c; bit flag;
        h r[0];
        measure r[0] -> flag;
        reset r[0];
        if (flag == 1) { x r[-1]; push(θ) cavity; } else push(2 * θ) cavity;
        if (!flag) x r[0];
        barrier r, cavity;
        c = measure r;
        float[32] momentum_read = momentum(cavity, 3);
        """;

    public static TheoryData<string> Exports =>
    [
        Export,
        "\uFEFF" + Export.ReplaceLineEndings("\r\n"),
        Strict(""),
        Strict("[homodyne_precision_bits]").Replace(
            "include \"cv", "const int homodyne_precision_bits = 32;\nconst int fock_readout_precision_bits = 32;\ninclude \"cv",
            StringComparison.Ordinal),
    ];

    [Theory]
    [MemberData(nameof(Exports))]
    public void EachReadoutGroupIsAnExperiment(string text)
    {
        var groups = QasmReader.Read(text, "a.qasm").Select(circuit => GateEmulator.Exact(circuit, PureState.Vacuum)).ToList();

        Assert.Equal(["c0 c1[0] c1[1]", "c2 c3"], groups.Select(group => string.Join(' ', group.Outputs)));
        Assert.Equal([0.353553, 0.75], [Mean(groups[0], v => v[0]), Mean(groups[0], v => v[0] * v[0])]);
        Assert.Equal([0.0, 1], [Mean(groups[0], v => v[1]), Mean(groups[0], v => v[2])]);
        Assert.Equal([-0.353553, 0.75], [Mean(groups[1], v => v[0]), Mean(groups[1], v => v[0] * v[0])]);
    }

    [Theory]
    [InlineData("cv_sq(0.3, 0) m[0];", 0, 0, 0.274406, 0)]
    [InlineData("cv_sq(0.3, π/2) m[0];", 0, 0, 0.911059, 0)]
    [InlineData("cv_d(0.5, 0) m[0]; cv_bs(pi/2, 0) m[0], m[1]; cv_f m[1];", 0.5, -0.5, 0.75, -0.25)]
    [InlineData("cv_d(0.5, 0) m[0]; cv_bs(pi/2, pi/2) m[0], m[1];", 0.5, -0.5, 0.75, -0.25)]
    [InlineData("cv_tms(0.3, 0) m[0], m[1];", 0, 0, 0.592733, 0.318327)]
    public void MomentsOfPositionAreTheKnownOnes(string gates, double a, double b, double aa, double ab)
    {
        var found = GateEmulator.Exact(
            Single($"qumode[2] m; {gates} float a = measure_x m[0]; float b = measure_x m[1];"), PureState.Vacuum);

        Assert.Equal(
            [a, b, aa, ab],
            [Mean(found, v => v[0]), Mean(found, v => v[1]), Mean(found, v => v[0] * v[0]), Mean(found, v => v[0] * v[1])]);
    }

    [Fact]
    public void JaynesCummingsTradesTheExcitationForAPhoton()
    {
        var circuit = Single("qubit q; qumode m; x q; cv_jc(pi/2, pi/2) q, m;");

        Assert.Equal(
            0, (GateEmulator.FinalState(circuit, PureState.Vacuum).Project(PureState.FromFock(0, 1))[0] - 1).Magnitude, 1e-9);
    }

    [Fact]
    public void HandWrittenFeaturesRun()
    {
        var found = GateEmulator.Exact(Single(HandWritten), PureState.Vacuum);

        Assert.Equal<string>(["c[0]", "c[1]", "flag", "momentum_read"], found.Outputs);
        Assert.Equal(
            [0.5, 0.5, 0], [Mean(found, v => v[0] * (1 - v[2])), Mean(found, v => v[1] * v[2]), Mean(found, v => v[0] * v[1])]);
        Assert.Equal([0.353553, 0.707107], [Mean(found, v => v[3] * v[2]), Mean(found, v => v[3] * (1 - v[2]))]);
    }

    [Fact]
    public void AnExportWithoutMeasurementsGivesItsPreparation()
    {
        var circuit = Single(Export[..Export.IndexOf("state_prep();", StringComparison.Ordinal)]);

        Assert.Empty(circuit.Outputs);
        Assert.Equal(
            ["line 11, column 5", "line 12, column 5", "line 13, column 5", "line 14, column 5"],
            circuit.Operations.Select(op => op.Place));
    }

    [Fact]
    public void QubitsAloneRestartInASubroutineAndAreReusedOutsideOne()
    {
        var groups = QasmReader.Read(
            "qubit[1] q; def state_prep() { reset q; h q; } " +
            "state_prep(); bit a = measure q; reset q; if (a) x q; state_prep(); bit b = measure q;", "a");

        Assert.Equal(
            ["H Measure Reset X", "H Measure"],
            groups.Select(circuit => string.Join(' ', circuit.Operations.Select(op => op.Gate))));
    }

    [Theory]
    [InlineData("cv_dd(1, 0) m[0];", 1, "Did you mean 'cv_d'?")]
    [InlineData("cv_d(1) m[0];", 1, "takes 2 numbers, not 1")]
    [InlineData("cv_cd(1, 0) m[0], q[0];", 1, "operand 1 of 'cv_cd' must be a qubit")]
    [InlineData("cv_bs(1, 0) m[0], m[0];", 1, "same operand twice")]
    [InlineData("h q[2];", 5, "the index of 'q' is 2")]
    [InlineData("h qq;", 3, "'qq' is not declared")]
    [InlineData("h q[0] x q[1];", 8, "found 'x' where ',' or ';' is needed")]
    [InlineData("rx(1/0) q;", 5, "divides by zero")]
    [InlineData("rx(sqrt(-1)) q;", 4, "not finite")]
    [InlineData("cv_snap(1, 0.5) m[0];", 1, "whole Fock level")]
    [InlineData("ctrl @ cv_k(1) q[0], m[0];", 8, "'kerr' cannot take a control")]
    [InlineData("ctrl @ u3(1, 2, 3) q[0], q[1];", 8, "global phase")]
    [InlineData("float c = measure_x q[0];", 11, "cannot read 'q[0]'")]
    [InlineData("uint c = measure_x m[0];", 6, "cannot hold")]
    [InlineData("bit c = measure q;", 5, "holds 1 values here, and is given 2")]
    [InlineData("float c = measure_x m[0]; cv_f m[0];", 27, "after its measurement")]
    [InlineData("cv_f m; reset m[0];", 9, "is reset while other wires keep their state")]
    [InlineData("bit c = measure q[0]; reset q; reset m; if (c) x q;", 45, "this readout group")]
    [InlineData("bit c = measure q[0]; x q[c];", 27, "known before the run")]
    [InlineData("qubit q;", 7, "declared twice")]
    [InlineData("include \"../secret\";", 9, "cannot be included")]
    [InlineData("def f() { h q;", 9, "never closed")]
    [InlineData("/* h q;", 1, "never closed")]
    [InlineData("qubit[99999999999] r;", 7, "limits of 1 to 1024")]
    [InlineData("def f() { f(); } f();", 11, "nested deeper than the limit")]
    [InlineData("gate g a { g a; } g q[0];", 10, "nested deeper than the limit")]
    [InlineData("pow(1000) @ pow(1000) @ x q[0];", 25, "limit of 200000 operations")]
    public void AFaultIsNamedWithItsLineAndColumn(string line, int column, string message)
    {
        var error = Assert.Throws<QcstException>(() => Single($"qubit[2] q;\r\nqumode[2] m;\n{line}"));

        Assert.StartsWith($"a.qasm: line 3, column {column}: ", error.Message);
        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void OversizedInputIsRefused()
    {
        string doubling = string.Concat(Enumerable.Range(1, 25).Select(k => $"def f{k}() {{ f{k - 1}(); f{k - 1}(); }}"));

        Assert.Contains("steps", Assert.Throws<QcstException>(() => Single($"qubit q; def f0() {{ }} {doubling} f25();")).Cause);
        Assert.Contains("nested", Assert.Throws<QcstException>(() => Single($"qubit q; rx({new string('(', 100_000)}")).Cause);
        Assert.Contains("8 MB", Assert.Throws<QcstException>(() => Single(new string(' ', 9 << 20))).Cause);
        Assert.Contains("OpenQASM 3", Assert.Throws<QcstException>(() => Single("OPENQASM 2.0; qreg q[1];")).Remedy);
    }

    [Theory]
    [InlineData(Export)]
    [InlineData(HandWritten)]
    [InlineData("""
        qubit[3] q; qumode m; bit[2] c = "01"; angle[4] a = pi; uint[4] u = 0xA; duration d = 2us; let w = q[0:1] ++ q[{2}];
        def f(bit[2] v, qubit t) -> int { if (v == 1) return 1; h t; return popcount(rotl(v, 1)); }
        c = measure w[:1]; a[3] = c[0]; u <<= 1; delay[d / 2] m, q;
        for int k in {1, 2} { if (k > 1 && !c[1]) continue; rz(-a / k) q[k]; }
        while (u < 6 || false) { u += f(c, q[0]) + 3; if (c[0] ^ c[1]) { c[0] = measure q[2]; reset q[1]; break; } }
        switch (int(c)) { case 0, 1 { cv_d(float(a), 2 ** 1) m; } default { end; } }
        """)]
    public void DamagedProgramsAreReadOrRefused(string text)
    {
        var random = new Random(6);
        string[] words = [.. Regex.Split(text, @"(\W)").Where(word => word != "")];
        string[] spares = [.. words, "1e999", "-1", "ctrl @", "inv @", "pow(", "'", "\0", "\uD800", "1_", "qubit", "const"];
        int refused = 0;
        for (int trial = 0; trial < 1500; trial++)
        {
            string[] damaged = [.. words];
            for (int count = random.Next(1, 4); count > 0; count--)
            {
                damaged[random.Next(damaged.Length)] = random.Next(3) == 0 ? "" : spares[random.Next(spares.Length)];
            }

            if (Record.Exception(() => QasmReader.Read(string.Concat(damaged), "a.qasm")) is { } error)
            {
                Assert.True(error is QcstException { Place: not null }, $"{error}\n{string.Concat(damaged)}");
                refused++;
            }
        }

        Assert.InRange(refused, 500, 1499);
    }

    private static Circuit Single(string text) => QasmReader.Read(text, "a.qasm").Single();

    private static double Mean(Distribution found, Func<ImmutableArray<double>, double> value) =>
        Math.Round(found.Outcomes.Sum(outcome => outcome.Probability * value(outcome.Values)), 6) + 0.0;

    private static string Strict(string width) => Regex.Replace(Export, @"(measure_.) (m\[.\])", "$1($2)")
        .Replace("qumode", "qubit", StringComparison.Ordinal)
        .Replace(
            "qubit[2] q",
            "// Position\ndefcal measure_x m -> float {}\ndefcal measure_n m -> uint {}\nqubit[2] q",
            StringComparison.Ordinal)
        .Replace("float", "float" + width, StringComparison.Ordinal);
}
