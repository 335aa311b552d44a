using Qcst.Emulation;

namespace Qcst.Formats.Tests;

public class QasmFeedForwardTests
{
    [Theory]
    [InlineData("const int n = 3; for int k in [0:n-1] { rx(pi*(k/2)) q[0]; } bit b = measure q[0];", "b=1")]
    [InlineData(
        "bit[2] c; x q[1]; c[0] = measure q[0]; c[1] = measure q[1]; if (c == 2) { x q[2]; } bit r = measure q[2];",
        "c[0]=0 c[1]=1 r=1")]
    [InlineData("bit[2] c; x q[1]; c[0] = measure q[0]; if (c[0]) { c[1] = measure q[1]; }", "c[0]=0 c[1]=0")]
    [InlineData("x q[0]; delay[100ns] q[0]; bit b = measure q[0];", "b=1")]
    [InlineData("x q[0]; h q[1]; cz q[0], q[1]; h q[1]; bit b = measure q[1];", "b=1")]
    [InlineData("x q[1:2]; bit[3] c = measure q; int[3] n = int[3](c); c = 0;", "n=-2")]
    [InlineData(
        """
        // Phase estimation on one qubit, from the lowest bit up, of the phase 2π · 11/16.
        angle[4] found = 0; x q[1];
        for int k in [3:-1:0] {
            reset q[0]; h q[0]; cp(2 ** k * tau * 11 / 16) q[0], q[1];
            found >>= 1; p(-found) q[0]; h q[0]; found[3] = measure q[0];
        }
        uint n = uint(bit[4](found)); found = 0;
        """,
        "n=11")]
    public void ACertainOutcomeIsTheRightOne(string text, string expected)
    {
        var found = Run($"qubit[3] q; {text}");
        var likeliest = found.Outcomes.MaxBy(outcome => outcome.Probability)!;
        Assert.Equal(1, likeliest.Probability, 1e-12);
        Assert.Equal(expected, string.Join(' ', found.Outputs.Zip(likeliest.Values, (name, value) => $"{name}={value}")));
    }

    [Fact]
    public void RepeatingUntilSuccessTakesAGeometricNumberOfTries()
    {
        var found = Run("""
            qubit q; bit done = 0; int tries = 0;
            while (tries < 3 && !done) { reset q; ry(pi / 3) q; done = measure q; tries += 1; }
            """);
        double Chance(int done, int tries) =>
            found.Outcomes.Where(one => one.Values.SequenceEqual([done, tries])).Sum(one => one.Probability);
        Assert.Equal(1 / 4.0, Chance(1, 1), 1e-12);
        Assert.Equal(3 / 16.0, Chance(1, 2), 1e-12);
        Assert.Equal(9 / 64.0, Chance(1, 3), 1e-12);
        Assert.Equal(27 / 64.0, Chance(0, 3), 1e-12);
    }

    [Fact]
    public void ConditionsOnOneQubitsGatesNeedNoSpareQubit()
    {
        var circuit = QasmReader.Read(
            "qubit q; bit[2] c; h q; c[0] = measure q; h q; c[1] = measure q; if (c == 2) x q; rz(pi / 4 * int(c)) q;", "a")[0];
        Assert.Single(circuit.Qubits);
        Assert.Null(circuit.Operations[^1].Angle!.Table);
    }

    /// <summary>With c written into the file, the reader takes one path, and needs no condition, table or spare qubit.</summary>
    [Theory]
    [InlineData("if (c == 2) { u3(0.7, -1.1, 2.3) q[0]; y q[1]; t q[0]; } else if (c[0]) sx q[0]; else rz(0.9) q[1];")]
    [InlineData("if (c != 1) { cx q[0], q[1]; cv_cd(0.3, 0.8) q[1], m; } if (c[0] ^ c[1]) cv_r(0.7) m;")]
    [InlineData("if (!c[1]) { cv_d(0.4, 1) m; d = measure q[0]; ry(0.4) q[0]; if (d) cz q[0], q[1]; }")]
    [InlineData("if (c > 1 || c == 0) { d = measure q[1]; reset q[0]; } if (c[0]) reset q[1];")]
    [InlineData("rx(0.3 * int(c) ** 2) q[0]; p(sin(int(c))) q[1]; cv_d(0.1 * int(c), 2) m; crz(c[1] + 0.5) q[0], q[1];")]
    [InlineData("switch (int(c)) { case 0, 3 { s q; } case 1 { d = 1; } default { swap q[0], q[1]; } }")]
    [InlineData("for int k in [0:2] { if (k == int(c)) break; if (c[k % 2]) continue; rx(0.5 + k) q[k % 2]; }")]
    [InlineData("def f(bit[2] v) -> bit { if (v == 1) return 1; h q; if (v[1]) return measure q[0]; return 0; } d = f(c);")]
    [InlineData("def f(qubit a) -> bit { return measure a; } if (c[0] && f(q[0]) || c[1]) d = 1;")]
    [InlineData("if (c == 3) end; x q[0];")]
    public void MeasuredBitsActAsTheSameBitsWrittenIntoTheFile(string body)
    {
        string Program(string c) => $"""
            qubit[2] q; qubit coin; qumode m; bit[2] c; bit d = 0; bit[2] r; {c}
            u3(1.1, 0.4, 0) q[0]; u3(2, -0.9, 0) q[1]; cv_cd(0.3, 0.2) q[0], m;
            {body}
            if (d) rx(1.9) q[1];
            cv_cd(0.2, 1.3) q[1], m; u3(0.8, 0, 0.5) q; r = measure q;
            """;
        var together = Run(Program("for int k in [0:1] { h coin; c[k] = measure coin; }"));
        for (int c = 0; c < 4; c++)
        {
            bool ends = body.Contains("end;", StringComparison.Ordinal) && c == 3;
            double[] expected = ends ? [1, 0, 0, 0] : Chances(Run(Program($"c = {c};")), c: null);
            Assert.Equal(expected, Chances(together, c).Select(chance => 4 * chance), (a, b) => Math.Abs(a - b) < 1e-9);
        }
    }

    private static Distribution Run(string text) => GateEmulator.Exact(QasmReader.Read(text, "a").Single(), PureState.Vacuum);

    /// <summary>The chance of each value of r, together with one value of c if that was measured.</summary>
    private static double[] Chances(Distribution found, int? c)
    {
        double[] chances = new double[4];
        foreach (var outcome in found.Outcomes)
        {
            int Of(string name) => (int)outcome.Values[found.Outputs.IndexOf(name)];
            bool counts = c is null || Of("c[0]") + (2 * Of("c[1]")) == c;
            chances[Of("r[0]") + (2 * Of("r[1]"))] += counts ? outcome.Probability : 0;
        }

        return chances;
    }
}
