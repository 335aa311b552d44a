using Qcst.Analysis;

namespace Qcst.Hardware;

/// <summary>A fit of a plan's data, and whether it can be believed.</summary>
internal sealed class FitOutcome
{
    // If the rest still disagree after this many experiments are set aside, the fault is not in any one of them.
    private const int MostSetAside = 3;

    /// <exception cref="Circuits.QcstException">A line is dead, or a readout's labels are swapped.</exception>
    public FitOutcome(PlanDesign plan, TrialCounts[] trials)
    {
        (Plan, Trials, Expected) = (plan, trials, new Expectation(plan.Target));
        var space = new UnknownSpace(trials.Select(trial => trial.Model), Expected);
        DataChecks.RequireLiveQubits(plan.Target, trials);
        var start = Expected.Figures;
        if (Climb(trials.Where(trial => trial.Trial.Coupling is null), space, start) is var qubits && qubits.Culprit() is null)
        {
            DataChecks.RequireLiveCavities(plan.Target, trials, qubits.Figures);
            start = WithLikeliestChis(qubits.Figures, trials);
        }

        List<ExperimentId> setAside = [];
        Fit = Climb(trials, space, start);
        while (setAside.Count < MostSetAside && Fit.Culprit() is { } culprit)
        {
            setAside.Add(culprit);
            Fit = new LadderFit(trials.Where(trial => !setAside.Contains(trial.Trial.Id)), space, start);
        }

        (SetAside, Misfits) = ([.. setAside], [.. Fit.Misfits()]);
        Deviance = Misfits.Sum(misfit => misfit.Deviance);

        // An unknown uses up a degree of freedom as far as the data, and not the prior, decide it.
        Freedom = Math.Max(1, Misfits.Sum(misfit => misfit.Freedom) - (int)Math.Round(space.Count - Fit.Covariance.Trace()));
        var ratios = Misfits.Where(misfit => misfit.IsTooLarge).Select(misfit => misfit.Ratio);
        Widening = Math.Sqrt(ratios.Append(ChiSquare.TooLarge(Deviance, Freedom) ? Deviance / Freedom : 1).Max());
    }

    public PlanDesign Plan { get; }

    public Expectation Expected { get; }

    public TrialCounts[] Trials { get; }

    public LadderFit Fit { get; }

    /// <summary>The experiments that are so far from the model that the fit was made without them.</summary>
    public ImmutableArray<ExperimentId> SetAside { get; }

    /// <summary>Of the experiments that were used, the worst first.</summary>
    public ImmutableArray<Misfit> Misfits { get; }

    public double Deviance { get; }

    public int Freedom { get; }

    /// <summary>The factor on every uncertainty for scatter that chance cannot explain.</summary>
    public double Widening { get; }

    public bool Fits => SetAside.IsEmpty && Widening == 1;

    /// <summary>Whether any figure may be taken from it.</summary>
    public bool IsUsable => !Misfits.Any(misfit => misfit.IsGross);

    /// <summary>A quick climb may slip a fringe, so the data are blamed only if a cautious one fails too.</summary>
    private static LadderFit Climb(IEnumerable<TrialCounts> trials, UnknownSpace space, DeviceFigures start) =>
        new LadderFit(trials, space, start) is var quick && quick.Culprit() is null
            ? quick
            : new LadderFit(trials, space, start, isCautious: true);

    /// <summary>
    /// Tries the usual slips in χ, its sign and a factor of 2π, on the first count of photons. From the wrong sign a fit would
    /// sooner take the photons away than pass through no coupling.
    /// </summary>
    private static DeviceFigures WithLikeliestChis(DeviceFigures figures, TrialCounts[] trials)
    {
        var counts = trials.Where(trial => trial.Trial.Experiment == ExperimentKind.PhotonCount);
        foreach (var first in counts.DistinctBy(trial => trial.Trial.Coupling))
        {
            var chi = new Unknown(Quantity.Chi, first.Trial.Coupling!.Value);
            double[] slips = [1, -1, Math.Tau, -Math.Tau];
            figures = slips.Select(slip => figures.With(chi, slip * figures[chi]))
                .MinBy(each => first.Deviance(first.Model.Chances(each)))!;
        }

        return figures;
    }
}
