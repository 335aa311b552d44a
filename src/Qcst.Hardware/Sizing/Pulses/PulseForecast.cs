using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// Foretells a size's errors as pulses from the sizes that have been emulated. The pulse error is taken to follow a power of the
/// photons that the mode holds, summed over the rounds, since those detune the qubit and feel the Kerr term.
/// </summary>
internal sealed class PulseForecast(IReadOnlyList<Attempt> attempts)
{
    // Even an empty mode's round has some error. This is its worth in photons.
    private const double PhotonsOfARound = 2;

    private const double UsualPower = 1, LeastPower = 0.3, MostPower = 2;

    // Two sizes nearer than this in exposure cannot show the power.
    private const double TellingRatio = 1.3;

    /// <summary>The expected <see cref="Attempt.Overshoot"/>, but below 1 for a size that should pass.</summary>
    public double Overshoot(QcstProgram sized, SizeError error)
    {
        double exposure = Exposure(sized);
        if (attempts.Any(attempt => attempt.Result is null && Exposure(attempt.Rung.Program) < TellingRatio * exposure))
        {
            return double.PositiveInfinity;
        }

        var known = attempts.Where(attempt => attempt.Result is not null)
            .Select(attempt => (attempt.Rung, attempt.Result!.Report, Ratio: exposure / Exposure(attempt.Rung.Program)))
            .OrderBy(entry => entry.Rung.Program.Build != sized.Build)
            .ThenBy(entry => Math.Abs(Math.Log(entry.Ratio)))
            .ToList();
        if (known is not [var (rung, report, ratio), ..])
        {
            return error.Reported / sized.Tolerance;
        }

        double power = known
            .Where(other => Math.Abs(Math.Log(other.Ratio / ratio)) > Math.Log(TellingRatio) && other.Report.PulseError > 0)
            .Select(other => Math.Log(report.PulseError / other.Report.PulseError) / Math.Log(other.Ratio / ratio))
            .Select(slope => Math.Clamp(slope, LeastPower, MostPower))
            .FirstOrDefault(UsualPower);
        double pulse = report.PulseError * Math.Pow(ratio, power), gates = error.Reported * ModelsShortfall(rung, report);
        return Attempt.Over(sized, Sum(gates, pulse, Norm(report)), pulse);
    }

    private static double Exposure(QcstProgram sized)
    {
        static IEnumerable<double> Displacements(RegisterPlan plan, double spacing) =>
            (plan.HasRounds ? plan.Multiples : Ladders.Halving(plan.Size / 2, times: 1)).Select(multiple => multiple * spacing);
        var weak = sized.WeakAxis is { } axis ? Displacements(RegisterPlans.Weak(sized), axis.Spacing) : [];
        double held = 0;
        return weak.Concat(Displacements(RegisterPlans.Main(sized), sized.Spacing!.Value))
            .Sum(beta => PhotonsOfARound + (held += beta * beta / 4));
    }

    /// <summary>
    /// How far verification found the gates' error above the model's, which knows neither correlations nor stored states.
    /// </summary>
    private static double ModelsShortfall(Candidate rung, Report report)
    {
        double found = report.Stages.FirstOrDefault(stage => stage is { Name: Report.StoredStage, Fault: not null })?.Error
            ?? (rung.Program.OptimisationBudget > 0 && rung.Program.Modes == 1 ? 0 : report.DiscretisationError);
        return Math.Max(1, found / Math.Max(rung.Error.Reported, 1e-15));
    }

    private static double Sum(double first, double second, double norm) =>
        Math.Pow(Math.Pow(first, norm) + Math.Pow(second, norm), 1 / norm);

    /// <summary>How the two errors made up the total: 1 if they simply added, and 2 if as the sides of a right angle.</summary>
    private static double Norm(Report report) => Enumerable.Range(0, 60)
        .Select(step => 1 + (step / 20.0))
        .MinBy(norm => Math.Abs(Sum(report.DiscretisationError, report.PulseError, norm) - report.TotalError));
}
