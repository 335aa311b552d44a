// Two weak readings of one cavity, position and then momentum, with a conditional kick in between.
// Run it with: dotnet run -c Release --project examples/CustomCircuit -- out
using System.Numerics;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Hardware;

var builder = new CircuitBuilder();
var cavity = builder.AddMode("cavity");
var (first, second) = (builder.AddAncilla("first"), builder.AddAncilla("second"));
var coin = builder.AddQubit("coin");

// exp(i s q₁ q) adds s·q to the ancilla's momentum.
builder.Sum(0.8, first.Q, cavity.Q);
var position = builder.Measure(first.P, "position");

var heads = builder.H(coin).Measure(coin, "heads");
builder.If(heads, then => then.Displace(cavity, new Complex(0, 0.5)));

builder.Sum(0.8, second.Q, cavity.P);
var momentum = builder.Measure(second.P, "momentum");

var circuit = builder
    .Output("q", Formula.Of(position, 1 / 0.8))
    .Output("p", Formula.Of(momentum, 1 / 0.8))
    .Output("kicked", Formula.Of(heads))
    .Build();
Console.WriteLine(circuit);

var program = QcstProgram.Of(circuit) with { Input = PureState.FromFock(0.6, 0.48, new Complex(0, 0.64)), Tolerance = 0.01 };
var compilation = Toolchain.Compile(program, TargetFile.Load("longitudinal-12"));
compilation.WriteTo(args.Length > 0 ? args[0] : "out");

var report = compilation.Report;
Console.WriteLine(
    $"{report.Program.Bits} bits a register, {report.DurationNs} ns, "
        + $"total error {report.TotalError:G2}, verified: {report.Verified}");
return report.Verified ? 0 : 1;
