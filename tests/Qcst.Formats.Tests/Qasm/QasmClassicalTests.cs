namespace Qcst.Formats.Tests;

/// <summary>The expected values are those of examples in OpenQASM's specification, or follow from its rules.</summary>
public class QasmClassicalTests
{
    private const string Angles = "angle[4] a = 7 * (pi / 8); angle[4] b = pi / 8; angle[4] c = 5 * (pi / 4); uint[4] two = 2;";
    private const string Bytes = "bit[8] a = \"1000_1111\"; bit[8] b = \"01110000\";";

    [Theory]
    [InlineData("", "1 / 2", 0)]
    [InlineData("", "-7 / 2", -3)]
    [InlineData("", "-7 % 3 + mod(7.5, 2)", 0.5)]
    [InlineData("", "1 / 2 * pi + 1 / 2.", 0.5)]
    [InlineData("", "-2 ** 2 + 2 ** 3 ** 2 + 2.0 ** -1", 508.5)]
    [InlineData("", "0xf_F + 0o73 + 0b1101 + 1_000 + .5e1", 1332)]
    [InlineData("", "1 + 2 << 1 | 1 ^ 3 & 2", 7)]
    [InlineData("", "(1 < 2 == true) + (2 >= 3 || !0 && 5)", 2)]
    [InlineData("", "int(-2.9) + 2 * uint(2.5)", 2)]
    [InlineData("", "(1.5 us + 2 * 250ns) / 1µs + 1ms / 1s", 2.001)]
    [InlineData("int k = 2.9;", "k", 2)]
    [InlineData("int[32] a = 2; a += 4; a **= 2; a /= 5; a %= 4;", "a", 3)]
    [InlineData("uint[4] u = 15; uint[4] v = u + 3;", "100 * (u + 1) + v", 1602)]
    [InlineData("uint[4] u = 9; uint[4] z = 0; z -= 1;", "int[4](u) * 100 + z", -685)]
    [InlineData("uint[6] b = 37;", "100 * popcount(b) + rotl(b, 3)", 344)]
    [InlineData("int[32] n = 15; n[4:7] = \"1010\";", "n + n[-1] + uint(n[0:2:31])", 0xAF + 3)]
    [InlineData("float[32] f = 0.1;", "f", 0.10000000149011612)]
    [InlineData("bit[2] c = \"10\";", "100 * c[1] + 10 * int(c) + int[2](c)", 118)]
    [InlineData(Bytes, "uint(a << 1)", 0b00011110)]
    [InlineData(Bytes, "uint(rotl(a, 2)) + 256 * (rotr(a, -2) == rotl(a, 2))", 0b1_00111110)]
    [InlineData(Bytes, "uint(a | b) + uint(a & b) + (~a == b)", 256)]
    [InlineData(Angles, "a + b", Math.PI)]
    [InlineData(Angles, "b - a", 5 * Math.PI / 4)]
    [InlineData(Angles, "a / two", 3 * Math.PI / 8)]
    [InlineData(Angles, "two * c", Math.PI / 2)]
    [InlineData(Angles, "c / b", 10)]
    [InlineData(Angles, "-b", 15 * Math.PI / 8)]
    [InlineData("angle[4] a = 9 * (pi / 8);", "(a << 2) + (a >> 2)", 3 * Math.PI / 4)]
    [InlineData("angle a = -pi / 2;", "a / 2", 3 * Math.PI / 4)]
    [InlineData("angle[32] d = pi;", "d == pi", 1)]
    [InlineData("", "uint(bit[8](angle[8](tau * (127. / 512.))))", 64)]
    [InlineData("", "angle[2](angle[3](\"011\"))", Math.PI)]
    [InlineData("int[32] b = 0; for int[32] i in {1, 5, 10} b += i;", "b", 16)]
    [InlineData("int n = 0; for uint i in [6:-2:1] { n = 10 * n + i; i = 0; } for int i in [1:0] n = 0;", "n", 642)]
    [InlineData("bit[3] r = \"011\"; int n = 0; for bit b in r { n = 10 * n + b; }", "n", 110)]
    [InlineData("int i = 0; int n = 0; while (i < 10) { i += 1; if (i == 2) continue; if (i == 4) break; n += i; }", "n", 4)]
    [InlineData("int n = 0; switch (5) { case 2 { n = 1; } case 3, 5 { n = 2; } default { n = 3; } }", "n", 2)]
    [InlineData("int n = 1; if (false) if (true) n = 2; else n = 3; else for int i in {4} n = i;", "n", 4)]
    [InlineData("int n = 1; { int n = 2; } bit[2] c; if (n > 5 && c[n + 5]) n = 3;", "n", 1)]
    [InlineData("def f(int n) -> int { if (n < 2) return 1; return n * f(n - 1); }", "f(4) + 1", 25)]
    [InlineData("def f(uint[2] n) -> int { return n * 1.5; }", "f(7)", 4)]
    [InlineData("gate g(t) a { rx(t / 2) a; } g(3) q; end;", "0", 1.5)]
    public void AnExpressionHasTheSpecifiedValue(string before, string expression, double expected) =>
        Assert.Equal(expected, Read($"{before} rx({expression}) q;").Operations.Single().Arguments[0], 1e-13);

    [Theory]
    [InlineData("array[int, 2] a;", "'array' is a part of OpenQASM that is not read")]
    [InlineData("complex[float] z = 1;", "'complex' is a part")]
    [InlineData("rx(2im) q;", "'im' is a part")]
    [InlineData("delay[16dt] q;", "'dt' is a part")]
    [InlineData("stretch s;", "'stretch' is a part")]
    [InlineData("box { x q; }", "'box' is a part")]
    [InlineData("input float t;", "'input' is a part")]
    [InlineData("extern f(int) -> int;", "'extern' is a part")]
    [InlineData("#pragma x", "'#' is a part")]
    [InlineData("x $0;", "'$' is a part")]
    [InlineData("x[20ns] q;", "a gate's duration is not read")]
    [InlineData("gate g a { for int k in [0:1] x a; } g q;", "Only gates")]
    [InlineData("delay[100] q;", "'int' cannot become 'duration'")]
    [InlineData("delay[-1ns] q;", "0 ns or more")]
    [InlineData("rx(5ns) q;", "'duration' cannot become 'float'")]
    [InlineData("rx(2 ** -1) q;", "Make it a float")]
    [InlineData("rx(2 ** 64) q;", "overflows 'int'")]
    [InlineData("uint n = 3; rx(n - 4) q;", "goes below zero")]
    [InlineData("angle a = 1; rx(a * 0.5) q;", "'*' is not defined for 'angle' and 'float'")]
    [InlineData("bit[2] c; int[4] n = int[4](c);", "Make the widths agree")]
    [InlineData("bit[2] c = 4;", "cannot hold 4")]
    [InlineData("const int n = 2.5;", "cannot hold")]
    [InlineData("int n; rx(n) q;", "has no value yet")]
    [InlineData("break;", "outside any loop")]
    [InlineData("switch (1) { case 1 { } case 1 { } }", "two cases")]
    [InlineData("while (true) { }", "limit of 4000000 steps")]
    [InlineData("bit b = 1; while (b) { h q; b = measure q; }", "needs a bound")]
    [InlineData("bit b = measure q; if (b) delay[1ns] q;", "same timing")]
    [InlineData("bit b = measure q; int n; if (b) n = 1;", "only for some outcomes")]
    [InlineData("bit b = measure q; for int k in [0:b] x q;", "known before the run")]
    [InlineData("qumode m; float v = measure_x m; if (v > 0) x q;", "reading cannot be computed with")]
    [InlineData("qumode m; bit b = measure q; if (b) { float v = measure_x m; }", "on a mode cannot depend")]
    public void WhatIsLeftOutOrUndefinedIsRefusedByName(string text, string message) =>
        Assert.Contains(message, Assert.Throws<QcstException>(() => Read(text)).Message);

    [Fact]
    public void SlicesAndAliasesPickTheirQubits()
    {
        var circuit = Read("qubit[6] r; let odd = r[1:2:]; let all = odd[{2, 0}] ++ q; x all; x r[-2:]; x r[2:-1:1]; x r[:0];");
        Assert.Equal(
            "r[5] r[1] q r[4] r[5] r[2] r[1] r[0]",
            string.Join(' ', circuit.Operations.Select(op => circuit.Qubits[op.Qubits[0].Index])));
    }

    [Fact]
    public void ADelayHoldsItsWiresTogetherAndIsWrittenAsItWasRead()
    {
        var circuit = Read("qumode[2] m; duration d = 0.1us; delay[2 * d] m[1], q; delay[1e-5 ns];");
        static IEnumerable<(Gate, double, int, int, int)> Waits(Circuit read) =>
            read.Operations.Select(op => (op.Gate, op.Arguments[0], op.Qubits.Length, op.Modes.Length, op.Modes[0].Index));
        Assert.Equal([(Gate.Wait, 200, 1, 1, 1), (Gate.Wait, 1e-5, 1, 2, 0)], Waits(circuit));
        Assert.Equal(Waits(circuit), Waits(QasmReader.Read(QasmWriter.Write(circuit), "a.qasm").Single()));
    }

    private static Circuit Read(string text) => QasmReader.Read($"qubit q; {text}", "a.qasm").Single();
}
