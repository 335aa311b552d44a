using Qcst.Devices;

namespace Qcst.Hardware.Tests;

/// <summary>Programs and devices that the sizing tests share.</summary>
internal static class Work
{
    public static Target OneTransmon { get; } = TargetFile.Load("eickbusch-2022");

    public static Target TwoCavities { get; } = TargetFile.Load("dispersive-cavities");

    public static QcstProgram Husimi(InputState input, double tolerance = 0.05) =>
        new(Protocol.Husimi) { Input = input, Tolerance = tolerance };

    public static QcstProgram Qasm(string body, Target target) => ProgramSource.Read(
        $"OPENQASM 3.0;\ninclude \"stdgates.inc\";\ninclude \"cvstdgates.inc\";\n{body}",
        "work.qasm",
        target,
        oldSqueezeAngle: false)[0];

    public static Report Compile(QcstProgram program, Target? target = null) =>
        Toolchain.Compile(program, target ?? OneTransmon).Report;

    /// <summary>The mean of some function of one output.</summary>
    public static double Mean(this Distribution result, string output, Func<double, double> of) =>
        result.Outcomes.Sum(outcome => outcome.Probability * of(outcome.Values[result.Outputs.IndexOf(output)]));

    public static string Fault(this Report report) => report.Stages.First(stage => stage.Fault is not null).Fault!;
}
