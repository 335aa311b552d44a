using CsCheck;

namespace Qcst.Circuits.Tests;

public class CircuitTests
{
    [Fact]
    public void EveryGateHasOneRow() => Assert.Equal(Enum.GetValues<Gate>(), GateInfo.All.Select(row => row.Gate).Order());

    [Fact]
    public void ACircuitPrintsOneLineAnOperation()
    {
        var builder = new CircuitBuilder();
        var (mode, qubit) = (builder.AddMode("cavity"), builder.AddQubit("q"));
        var bit = builder.H(qubit).Cd(qubit, mode, new Complex(0.5, -1e-5)).Measure(qubit, "c");
        builder.If(bit, then => then.X(qubit)).Phase(qubit, Formula.Of(bit, -0.25) with { Constant = 1 });
        Assert.Equal(
            """
            mode cavity
            qubit q
            h q
            cd(0.5, -1E-05) q cavity
            measure q -> c
            if c: x q
            feed_phase(1 + -0.25*c) q
            output c = 1*c

            """,
            builder.Build().ToString());
    }

    [Theory]
    [InlineData("twice", "same operand twice")]
    [InlineData("early", "not a bit written earlier")]
    [InlineData("measured", "after its measurement")]
    [InlineData("nan", "not finite")]
    [InlineData("norm", "do not sum to 1")]
    [InlineData("name", "cannot name")]
    [InlineData("bit", "used twice")]
    public void ABrokenRuleIsNamed(string fault, string expected)
    {
        var builder = new CircuitBuilder();
        var (mode, register) = (builder.AddMode("cavity"), builder.AddRegister("r", 1));
        var qubit = register.Qubits[0];
        _ = fault switch
        {
            "twice" => builder.Cx(qubit, qubit),
            "early" => builder.If(new Bit("later"), then => then.X(qubit)),
            "measured" => builder.Output("x", Formula.Of(builder.Measure(mode.Q, "x"))).Displace(mode, 1),
            "nan" => builder.Rotate(mode, double.NaN),
            "norm" => builder.Prepare(register, 1, 1),
            "name" => builder.Output("a\nb", new Formula(1)),
            _ => (object)(builder.Measure(qubit, "c"), builder.Measure(qubit, "c")),
        };
        Assert.Contains(expected, Assert.Throws<QcstException>(builder.Build).Message);
    }

    [Fact]
    public void AFormulaAddsItsPartsAndWraps()
    {
        var formula = new Formula(0.5) { Linear = [new("a", 2)], Table = new(["a", "b"], [0, 10, 20, 30]), Wrap = 8 };
        Assert.Equal(-3.5, formula.Evaluate(name => name == "a" ? 1 : 0));
        Assert.Equal(-3.5, formula.Evaluate(name => name == "b" ? 1 : 0));
        Assert.Equal(-4, new Formula(4) { Wrap = 8 }.Evaluate(_ => 0));
    }

    [Fact]
    public void AMatrixComesBackFromItsAngles()
    {
        var angle = Gen.OneOf(Gen.Double[-7, 7], Gen.Int[0, 3].Select(k => (k / 2 * Math.PI) - (k % 2 * 1e-10)));
        Gen.Select(angle, angle, angle).Sample(
            (theta, phi, lambda) =>
            {
                var matrix = QubitMatrix.U(0.3, 1, 2) * QubitMatrix.U(-0.3, -2, -1) * QubitMatrix.U(theta, phi, lambda);
                var (t, p, l) = matrix.ToAngles();
                var undone = QubitMatrix.U(-t, -l, -p) * matrix;
                Near.Equal(undone.M00, undone.M11, 1e-11);
                Near.Equal(0, undone.M10, 1e-11);
            },
            seed: "0N0XIzNsQ0O2",
            iter: 500,
            threads: 1);
    }
}
