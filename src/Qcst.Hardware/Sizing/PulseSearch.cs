using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// Sizing leaves the pulses a share of the tolerance without knowing their error. Where that was too little, this looks for a size
/// that passes. Sizes with the same bits share their largest displacement, so one emulation tells what the others would do.
/// </summary>
internal sealed class PulseSearch(SizeChoice choice, Func<QcstProgram, Compilation> compile)
{
    // A size is emulated if it is expected to pass by the first, and given up if at best it would miss by the second.
    private const double Likely = 0.99, Hopeless = 1.03;

    // With nothing passing, a last emulation is worth its time if it may lower the best figure to this share.
    private const double WorthReporting = 0.97;

    private readonly List<Attempt> attempts = [];

    private Attempt Best => attempts.MinBy(attempt => attempt.Overshoot)!;

    private bool IsDone => Best.Result?.Report.Verified == true;

    /// <summary>Whether the first fault is an error that another size could lower.</summary>
    public static bool FailsForItsSize(Report report) =>
        report.FailedStage is Stage.RegistersName or Report.ScheduleStage or "stored";

    /// <summary>The first size that verifies, or else the one that misses least.</summary>
    /// <exception cref="QcstException">The target can play no size.</exception>
    public Compilation Run()
    {
        var first = Try(choice.Rung! with { Program = choice.Program });
        if (first.Result is { } result && !FailsForItsSize(result.Report))
        {
            return result;
        }

        // The optimiser may have spent what the pulses turn out to need.
        if (choice.Program != choice.Rung.Program && first.Result?.Report.DiscretisationError > Hopeless * choice.Rung.Error.Reported)
        {
            first = Try(choice.Rung);
        }

        if (!IsDone && Better(choice.Ladder!, first).Take(3).FirstOrDefault(rung => first.Expected(rung) <= Likely) is { } next)
        {
            Try(next);
        }

        var prospects = new List<Prospect>();
        foreach (var ladder in choice.Rivals.Prepend(choice.Ladder!).TakeWhile(_ => !IsDone))
        {
            var start = ladder == choice.Ladder ? choice.Rung : ladder.Climb(choice.Program.Tolerance);
            prospects.AddRange(Explore(ladder, start.Program.Bits!.Value));
        }

        Polish(prospects.MinBy(prospect => prospect.Overshoot));
        return Best.Result ?? throw first.Refusal!;
    }

    private static IEnumerable<Candidate> Better(SizeLadder ladder, Attempt than) =>
        ladder.Rungs.Where(rung => rung.Error.Reported < Likely * than.Rung.Error.Reported);

    /// <summary>Goes to fewer bits and to more, each way for as long as the prospect improves.</summary>
    private IEnumerable<Prospect> Explore(SizeLadder ladder, int bits)
    {
        var middle = Explore(ladder.WithBits(bits));
        yield return middle;
        bool pulsesWeighMore = Best.Result?.Report is not { } report || report.PulseError > report.DiscretisationError;
        foreach (int step in pulsesWeighMore ? new[] { -1, 1 } : [1, -1])
        {
            var (last, at) = (middle, bits + step);
            while (!IsDone && ladder.WithBits(at) is { } column && Explore(column) is var next
                && (next.Overshoot < last.Overshoot || (step < 0 && double.IsInfinity(last.Overshoot))))
            {
                yield return next;
                (last, at) = (next, at + step);
            }
        }
    }

    /// <summary>Tries sizes with one number of bits until one passes or none can.</summary>
    private Prospect Explore(SizeLadder? column)
    {
        if (column?.Rungs.MinBy(rung => rung.Error.Reported) is not { } top
            || top.Error.Reported / top.Program.Tolerance >= Best.Overshoot)
        {
            return new(null, double.MaxValue);
        }

        double enough = Math.Max(0.8 * top.Program.Tolerance, 1.2 * top.Error.Reported);
        var attempt = attempts.LastOrDefault(earlier => earlier.Rung.Program.Bits == top.Program.Bits && earlier.Rung.Program.Build == top.Program.Build)
            ?? Try(column.Rungs.First(rung => rung.Error.Reported <= enough));
        while (!IsDone)
        {
            var better = Better(column, attempt).ToList();
            var next = better.Find(rung => attempt.Expected(rung) <= Likely)
                ?? (better.Count > 0 && attempt.AtBest(top) <= Hopeless ? top : null);
            if (next is null)
            {
                return better.Count > 0 ? new(top, attempt.AtBest(top)) : new(attempt.Rung, attempt.Overshoot);
            }

            attempt = Try(next);
        }

        return new(attempt.Rung, attempt.Overshoot);
    }

    /// <summary>So that the figure that is reported is the best there is, this tries the two sizes most likely to beat it.</summary>
    private void Polish(Prospect? prospect)
    {
        if (!IsDone && prospect is { Rung: { } top } && prospect.Overshoot < WorthReporting * Best.Overshoot)
        {
            Try(top);
        }

        if (!IsDone && Best is { Rung.Program.Multiples.IsEmpty: false, Result.Report: { } report } best
            && choice.Ladder!.Steps.ChoosesLadder && report.PulseError < report.DiscretisationError)
        {
            Try(best.Rung with { Program = best.Rung.Program with { Multiples = [] } });
        }
    }

    private Attempt Try(Candidate rung)
    {
        try
        {
            attempts.Add(new Attempt(rung, compile(rung.Program), null));
        }
        catch (QcstException refusal)
        {
            attempts.Add(new Attempt(rung, null, refusal));
        }

        return attempts[^1];
    }

    /// <summary>The best size with some bits, and the least that it could overshoot by.</summary>
    private sealed record Prospect(Candidate? Rung, double Overshoot);

    /// <summary>One size as compiled, or why it could not be. Its figures are errors over their tolerances.</summary>
    private sealed record Attempt(Candidate Rung, Compilation? Result, QcstException? Refusal)
    {
        public double Overshoot => Result?.Report is not { } report ? double.PositiveInfinity
            : report.Verified ? 0
            : Math.Max(1, Over(report, Math.Max(report.TotalError, report.DiscretisationError)));

        /// <summary>For another size, if all that the pulses added here stays.</summary>
        public double Expected(Candidate other) => With(other, _ => double.PositiveInfinity);

        /// <summary>The same, if no more than the pulse error stays.</summary>
        public double AtBest(Candidate other) => With(other, report => report.PulseError);

        private static double Over(Report report, double total) =>
            Math.Max(total / report.Program.Tolerance, report.PulseError / report.Program.PulseTolerance);

        /// <summary>Infidelities add. Distances between distributions add about as the sides of a right angle do.</summary>
        private double With(Candidate other, Func<Report, double> most)
        {
            if (Result?.Report is not { } report)
            {
                return double.PositiveInfinity;
            }

            double power = report.Program.IsTransfer ? 1 : 2;
            double added = Math.Max(0, Math.Pow(report.TotalError, power) - Math.Pow(Rung.Error.Reported, power));
            double kept = Math.Min(added, Math.Pow(most(report), power));
            return Over(report, Math.Pow(Math.Pow(other.Error.Reported, power) + kept, 1 / power));
        }
    }
}
