using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// The first release did not write its native gates. Where its optimiser spent some error, the distance from the Q# to the pulses
/// holds that as well as the pulses' own, and only the summary says how the total splits.
/// </summary>
internal static class UnrecordedGates
{
    private const double Rounding = 1e-7;
    private static readonly string[] InexactStages = ["padded", "trimmed"];

    /// <summary>
    /// The report with the recorded split, if that fits the errors just measured, and the pulse error that the verdict is to use.
    /// No record can excuse more than the program's own budget.
    /// </summary>
    public static (Report Report, double PulseError) Allowed(Report report, CompiledFolder folder, Comparison comparison)
    {
        double budget = report.Program.OptimisationBudget ?? 0;
        var recorded = budget > 0 ? Recorded(folder) : (0, 0, 0, 0);
        double spent = Math.Min(budget, recorded is { } said ? comparison.TraceDistance(said.Spent) : budget);
        if (spent == 0)
        {
            return (report, report.PulseError);
        }

        double measured = comparison.TraceDistance(report.PulseError);
        if (recorded is var (_, discretisation, pulse, total)
            && Math.Abs(total - report.TotalError) <= Rounding
            && Math.Abs(comparison.TraceDistance(pulse) - measured) <= spent + Rounding
            && Math.Abs(comparison.TraceDistance(discretisation) - comparison.TraceDistance(report.DiscretisationError))
                <= spent + Rounding)
        {
            const string Note = "This folder has no native gates, so the split of its total error is the one that it records.";
            return (report with { DiscretisationError = discretisation, PulseError = pulse, Notes = report.Notes.Add(Note) },
                pulse);
        }

        return (report, comparison.Allowed(Math.Max(0, measured - spent)));
    }

    private static (double Spent, double Discretisation, double Pulse, double Total)? Recorded(CompiledFolder folder)
    {
        if (folder.Record.Summary is not { } summary)
        {
            return null;
        }

        try
        {
            var inexact = summary["stages"].Items().LastOrDefault(stage => InexactStages.Contains(stage["name"].Text()));
            double Error(string name) => summary["error"][name].Number(0);
            return (inexact == default ? 0 : inexact["error"].Number(0), Error("discretisation"), Error("pulse"), Error("total"));
        }
        catch (QcstException)
        {
            // A summary that has lost its figures says no more than a missing one.
            return null;
        }
    }
}
