using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// Sizing leaves the pulses a share of the tolerance without knowing their error. Where that was too little, this emulates the
/// size that the emulations so far make most promising, until one passes or none promises to do better.
/// </summary>
internal sealed class PulseSearch(SizeChoice choice, Func<QcstProgram, Compilation> compile)
{
    private const int MostAttempts = 10, MostSlow = 2;

    // Forecasts, as errors over tolerances: one that is likely to pass, and one that still might.
    private const double Likely = 0.985, Possible = 1.04;

    // A size is worth a look if it promises this share of the best figure so far.
    private const double Gain = 0.97;

    private const int ShapesRetuned = 3;

    private readonly List<Attempt> attempts = [];

    private Attempt Best => attempts.MinBy(attempt => attempt.Overshoot)!;

    private bool HasSpentEnough => attempts.Count >= MostAttempts
        || attempts.Count(tried => tried.Result is not null && VerificationLimits.IsSlow(tried.Rung.Program)) >= MostSlow;

    /// <summary>Whether the first fault is an error that another size could lower.</summary>
    public static bool FailsForItsSize(Report report) =>
        report.FailedStage is Stage.RegistersName or Report.ScheduleStage or Report.StoredStage;

    /// <summary>The first size that verifies, or else the one that misses least.</summary>
    /// <exception cref="QcstException">The target can play no size.</exception>
    public Compilation Run()
    {
        var last = Try(choice.Ladder!, choice.Rung! with { Program = choice.Program });
        while (last.Result is null || FailsForItsSize(last.Result.Report))
        {
            if (HasSpentEnough || (Next([choice.Ladder!]) ?? Next(choice.Rivals)) is not { } next)
            {
                return Explained(Best.Result ?? throw attempts[0].Refusal!);
            }

            last = Try(next.Ladder, next.Rung);
        }

        return last.Result;
    }

    private static bool SameShape(QcstProgram a, QcstProgram b) =>
        a.Build == b.Build && a.Bits == b.Bits && a.Multiples.SequenceEqual(b.Multiples)
        && (a.WeakAxis?.Measurements, a.WeakAxis?.Doubled) == (b.WeakAxis?.Measurements, b.WeakAxis?.Doubled);

    /// <summary>If the best size fails for being too small, its verdict does not say what stops a larger one.</summary>
    private Compilation Explained(Compilation best)
    {
        var larger = attempts.Where(attempt => attempt.Rung.Error.Reported <= choice.Program.Tolerance)
            .MinBy(attempt => attempt.Overshoot);
        string? fault = larger?.Refusal?.Cause
            ?? larger?.Result?.Report.Stages.FirstOrDefault(stage => stage.Fault is not null)?.Fault;
        return best.Report.FailedStage == Stage.RegistersName && fault is not null
            ? best.WithNote($"A size that is sharp enough as gates does worse as pulses: {fault}.")
            : best;
    }

    /// <summary>
    /// The cheapest size that is likely to pass, or else the most promising, with its spacing retuned for the pulses.
    /// </summary>
    private Option? Next(IEnumerable<SizeLadder> ladders)
    {
        var forecast = new PulseForecast(attempts);
        var options = ladders.SelectMany(ladder => Near(ladder, forecast))
            .Where(option => double.IsFinite(option.Forecast))
            .ToList();
        var likely = options.Where(option => option.Forecast <= Likely && !WasTried(option.Rung));
        return likely.MinBy(option => option.Ladder.Steps.Cost(option.Rung.Program))
            ?? options.OrderBy(option => option.Forecast)
                .Take(ShapesRetuned)
                .SelectMany(option => option.Ladder.Variants(option.Rung, forecast.Overshoot).Select(rung =>
                    new Option(option.Ladder, rung, forecast.Overshoot(rung.Program, rung.Error))))
                .Where(IsWorthTrying)
                .MinBy(option => option.Forecast);
    }

    /// <summary>
    /// The sizes within a bit of the best so far. With each number of bits they grow for as long as that helps.
    /// </summary>
    private IEnumerable<Option> Near(SizeLadder ladder, PulseForecast forecast)
    {
        var own = attempts.Where(attempt => attempt.Ladder == ladder)
            .OrderBy(attempt => attempt.Overshoot)
            .ThenBy(attempt => attempt.Rung.Program.Bits);
        int bits = (own.FirstOrDefault()?.Rung ?? ladder.Climb(choice.Program.Tolerance)).Program.Bits!.Value;
        foreach (var column in new[] { bits - 1, bits, bits + 1 }.Select(ladder.WithBits).OfType<SizeLadder>())
        {
            double before = double.PositiveInfinity;
            foreach (var rung in column.Rungs)
            {
                var option = new Option(ladder, rung, forecast.Overshoot(rung.Program, rung.Error));
                yield return option;
                if (!(option.Forecast < 0.995 * before) || (option.Forecast <= Likely && !WasTried(rung)))
                {
                    break;
                }

                before = option.Forecast;
            }
        }
    }

    private bool IsWorthTrying(Option option) => !WasTried(option.Rung)
        && (option.Forecast <= 1 || option.Forecast < Gain * Best.Overshoot
            || (option.Forecast <= Possible && !attempts.Exists(tried => SameShape(tried.Rung.Program, option.Rung.Program))));

    /// <summary>A size on which the optimiser spent some error has yet to be tried without that.</summary>
    private bool WasTried(Candidate rung) => attempts.Exists(attempt =>
        attempt.Rung.Program is var tried && SameShape(tried, rung.Program)
        && (tried.Spacing, tried.WeakAxis) == (rung.Program.Spacing, rung.Program.WeakAxis)
        && (tried.OptimisationBudget == rung.Program.OptimisationBudget
            || !(attempt.Result?.Report.DiscretisationError > rung.Error.Reported / Likely)));

    private Attempt Try(SizeLadder ladder, Candidate rung)
    {
        try
        {
            attempts.Add(new Attempt(ladder, rung, compile(rung.Program), null));
        }
        catch (QcstException refusal)
        {
            attempts.Add(new Attempt(ladder, rung, null, refusal));
        }

        return attempts[^1];
    }

    private sealed record Option(SizeLadder Ladder, Candidate Rung, double Forecast);
}
