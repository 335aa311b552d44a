using Qcst.Circuits;
using Qcst.Devices;
using static System.FormattableString;

namespace Qcst.Hardware;

/// <summary>Finds the faults of a set-up or a file that a fit would only report as a misfit.</summary>
internal static class DataChecks
{
    // Pulses that change the share of ones by less than this, beyond chance, do nothing.
    private const double LeastSwing = 0.1;

    // Data this much nearer to an empty cavity than the plan's displacements would put them had no photons.
    private const double EmptyShare = 0.25;

    /// <exception cref="QcstException">A shot carries the number of another plan.</exception>
    public static void RequireThisPlan(PlanDesign plan, ShotTable shots)
    {
        int column = shots.Names.IndexOf(PlanDesign.PlanColumn, 0, StringComparer.OrdinalIgnoreCase);
        if (column >= 0 && shots.Columns[column].FirstOrDefault(id => id != plan.Id, plan.Id) is var other && other != plan.Id)
        {
            string which = shots.Columns[column].Contains(plan.Id) ? "some of these" : "these";
            throw new QcstException(
                Invariant($"{which} shots are from another plan, number {other}, and the folder holds plan {plan.Id}"),
                "Give the folder of the plan that was run. Each round has its own.");
        }
    }

    /// <exception cref="QcstException">An experiment has no shots at all.</exception>
    public static void RequireEveryExperiment(PlanDesign plan, ImmutableArray<ShotTable> shots)
    {
        var missing = plan.Layout().GroupBy(entry => entry.Trial.Id)
            .Where(own => own.All(entry => shots[entry.Settings].All(table => table.Rows == 0)))
            .ToList();
        if (missing.Count > 0)
        {
            var (first, last) = (missing[0].First().Settings.Start, missing[0].Last().Settings.End.Value - 1);
            string others = missing.Count == 1 ? "" : $", and so are {Figures.Count(missing.Count - 1, "more experiment")}";
            throw new QcstException(
                $"the experiment {missing[0].Key.Name(plan.Target)} is missing (points {first} to {last} have no shots){others}",
                "Run the whole plan, and give a file with all its shots.");
        }
    }

    /// <exception cref="QcstException">A readout's labels are swapped, or it or the qubit's line is dead.</exception>
    public static void RequireLiveQubits(Target target, IEnumerable<TrialCounts> trials)
    {
        var brief =
            trials.Where(trial => trial.Trial.Experiment is ExperimentKind.Readout or ExperimentKind.Rabi && trial.Shots > 0);
        foreach (var own in brief.GroupBy(trial => trial.Trial.Qubit))
        {
            if (own.FirstOrDefault(trial => trial.Trial.HalfTurns == 0) is { } idle && own.Count() > 1)
            {
                RequireLive(target, own.Key, idle, own.MaxBy(trial => Swing(trial, idle))!);
            }
        }
    }

    /// <param name="target">The plan's target.</param>
    /// <param name="trials">The data.</param>
    /// <param name="figures">The qubits as fitted, and the cavities as planned.</param>
    /// <exception cref="QcstException">A qubit sees no photons from a cavity's pulses.</exception>
    public static void RequireLiveCavities(Target target, IEnumerable<TrialCounts> trials, DeviceFigures figures)
    {
        var counts = trials.Where(trial => trial.Trial.Experiment == ExperimentKind.PhotonCount && trial.Shots > 0);
        foreach (var own in counts.GroupBy(trial => Pairing.Of(target, trial.Trial.Coupling!.Value)))
        {
            var dead = figures.With(new(Quantity.ModeGain, own.Key.Mode), 0);
            double seen = own.Sum(trial => trial.Excess(trial.Model.Chances(dead)).Sum(excess => excess * excess));
            double planned = own.Sum(trial =>
                trial.Model.Chances(figures).Zip(trial.Model.Chances(dead), (lit, empty) => Math.Pow(lit - empty, 2)).Sum());
            if (seen < EmptyShare * EmptyShare * planned)
            {
                var (line, coupling) = (target.ModeDrive(own.Key.Mode)!.Name, target.Dispersive[own.Key.Coupling]);
                throw new QcstException(
                    $"the line {Quoted.Text(line)} looks dead: {Quoted.Text(coupling.Qubit)} works, but sees no photons in "
                        + $"{Quoted.Text(coupling.Mode)} after its pulses",
                    "Check that line's cable and source, and that the cavity's frequency_hz is right to a megahertz.");
            }
        }
    }

    private static void RequireLive(Target target, int qubit, TrialCounts idle, TrialCounts pulsed)
    {
        string name = Quoted.Text(target.Qubits[qubit].Name), line = Quoted.Text(target.QubitDrive(qubit)!.Name);
        string seen =
            Invariant($"{name} reads 1 in {Ones(idle):P0} of shots with no pulse, and in {Ones(pulsed):P0} after pulses");
        if (Swing(pulsed, idle) < LeastSwing)
        {
            throw Ones(idle) > 0.25
                ? new QcstException(
                    $"the readout looks dead: {seen}", "Check the readout's line, and set its threshold between the two levels.")
                : new QcstException(
                    $"the line {line} looks dead: {seen}",
                    "Check that line's cable and source, that the qubit's frequency_hz is right to a few megahertz, and that the "
                        + "readout can read 1.");
        }

        if (Ones(idle) > 0.5 && Ones(pulsed) < Ones(idle))
        {
            throw new QcstException(
                $"the readout's labels are swapped: {seen}",
                "Make the ground state read 0, by turning the readout's rotation by 180° and setting its threshold again. Then "
                    + "run the plan again, since its feed-forward used the swapped bits.");
        }
    }

    /// <summary>The share of shots whose last bit is 1.</summary>
    private static double Ones(TrialCounts trial) => trial.Counts[(trial.Counts.Length / 2)..].Sum() / trial.Shots;

    /// <summary>How far a trial's share of ones is from another's, less three standard deviations.</summary>
    private static double Swing(TrialCounts trial, TrialCounts other)
    {
        static double Variance(TrialCounts of) => Ones(of) * (1 - Ones(of)) / of.Shots;
        return trial == other ? -1 : Math.Abs(Ones(trial) - Ones(other)) - (3 * Math.Sqrt(Variance(trial) + Variance(other)));
    }
}
