using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>One size as compiled and verified, or why it could not be.</summary>
internal sealed record Attempt(SizeLadder Ladder, Candidate Rung, Compilation? Result, QcstException? Refusal)
{
    /// <summary>The largest of its errors over their tolerances, or 0 if it verified.</summary>
    public double Overshoot => Result?.Report is not { } report ? double.PositiveInfinity
        : report.Verified ? 0
        : Math.Max(1, Over(report.Program, Math.Max(report.TotalError, report.DiscretisationError), report.PulseError));

    public static double Over(QcstProgram program, double total, double pulse) =>
        Math.Max(total / program.Tolerance, pulse / program.PulseTolerance);
}
