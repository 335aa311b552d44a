using MathNet.Numerics.LinearAlgebra;

namespace Qcst.Hardware;

/// <summary>
/// The likeliest device, found rung by rung. A trial joins the fit only once the trials before it fix each of its fringes to a
/// fraction of a turn. One that never does is left out, so no figure rests on a guess at which fringe the data are on.
/// </summary>
internal sealed class LadderFit
{
    // The standard deviation that a fringe's phase may have. Halfway to the next fringe is then 4.5 deviations away.
    private const double MostFringeSpread = 0.7;

    // How many standard deviations out a fringe's spread is tried.
    private const double ProbeReach = 2.5;

    // In units of the search range. Nothing that a plan can tell apart lies further out.
    private const double Farthest = 12;

    private const int MostStages = 80, MostSteps = 25;

    // In −2 log likelihood, the gain for which another step is worth its cost: between stages, and at the end.
    private const double RoughGain = 1, FinalGain = 0.005;

    private readonly List<TrialCounts> used = [];
    private Matrix<double> curvature;

    /// <param name="trials">The data.</param>
    /// <param name="space">The unknowns.</param>
    /// <param name="start">Where to begin.</param>
    /// <param name="isCautious">Whether to climb in smaller steps, which takes longer.</param>
    public LadderFit(IEnumerable<TrialCounts> trials, UnknownSpace space, DeviceFigures start, bool isCautious = false)
    {
        (Space, Point) = (space, space.PointOf(start));
        Covariance = curvature = CreateMatrix.DenseIdentity<double>(space.Count);
        var waiting = trials.Where(trial => trial.Shots > 0).ToList();
        for (int stage = 0; stage < MostStages && Culprit() is null && Admit(waiting, isCautious); stage++)
        {
            Brighten();
            Maximise(RoughGain);
        }

        Maximise(FinalGain);
    }

    public UnknownSpace Space { get; }

    public double[] Point { get; private set; }

    public Matrix<double> Covariance { get; private set; }

    public DeviceFigures Figures => Space.At(Point);

    /// <summary>The trials that the fit rests on.</summary>
    public IReadOnlyList<TrialCounts> Used => used;

    /// <summary>The experiment that is furthest from the model, if it is so far that the climb stopped there.</summary>
    public ExperimentId? Culprit() =>
        Misfits().Where(misfit => misfit.IsGross).Select(misfit => (ExperimentId?)misfit.Id).FirstOrDefault();

    /// <summary>How well each experiment fits, the worst first.</summary>
    public List<Misfit> Misfits()
    {
        var figures = Figures;
        return [.. used.GroupBy(trial => trial.Trial.Id).Select(own => Misfit.Of(own.Key, own, figures))
            .OrderByDescending(misfit => misfit.Ratio)];
    }

    private bool Admit(List<TrialCounts> waiting, bool isCautious)
    {
        var (figures, probes) = (Figures, Probes());
        var ready = waiting.Select(trial => (Trial: trial, Spread: FringeSpread(trial.Model, figures, probes)))
            .Where(entry => entry.Spread <= MostFringeSpread && entry.Trial.Model.Holds(figures))
            .ToList();
        if (ready.Count == 0)
        {
            return false;
        }

        double limit = isCautious ? Math.Max(MostFringeSpread / 3, 1.2 * ready.Min(entry => entry.Spread)) : MostFringeSpread;
        used.AddRange(ready.Where(entry => entry.Spread <= limit).Select(entry => entry.Trial));
        waiting.RemoveAll(used.Contains);
        return true;
    }

    /// <summary>Pairs of devices either side of the fit, along each independent direction of its errors.</summary>
    private DeviceFigures[][] Probes() =>
        [.. UnknownSpace.Directions(Covariance).Select(direction => new[] { ProbeReach, -ProbeReach }
        .Select(reach => Space.At([.. Point.Select((x, place) => x + (reach * direction[place]))])).ToArray())];

    /// <summary>
    /// It is not taken from slopes, since a product such as χ · gain² may be fixed at first order and not at second.
    /// </summary>
    private static double FringeSpread(TrialModel trial, DeviceFigures figures, DeviceFigures[][] probes)
    {
        double[] phases = trial.Fringes(figures), variances = new double[phases.Length];
        foreach (var sides in probes)
        {
            double[] above = trial.Fringes(sides[0]), below = trial.Fringes(sides[1]);
            for (int k = 0; k < phases.Length; k++)
            {
                variances[k] += (Math.Pow(above[k] - phases[k], 2) + Math.Pow(below[k] - phases[k], 2)) / 2;
            }
        }

        return Math.Sqrt(variances.Max()) / ProbeReach;
    }

    /// <summary>
    /// Starts a stage from the least dephasing that the data so far allow. With too much, a new trial's fringe would seem gone,
    /// and give the fit no slope to follow.
    /// </summary>
    private void Brighten()
    {
        foreach (int place in Space.PlacesOf(Space.Unknowns.Where(unknown => unknown.Dephases)))
        {
            Point[place] = Math.Max(Space.Zero(place), Point[place] - Math.Sqrt(Covariance[place, place]));
        }
    }

    /// <summary>Fisher scoring, damped after Levenberg and Marquardt.</summary>
    private void Maximise(double leastGain)
    {
        double cost = Cost(Point), damping = 0;
        for (int step = 0; step < MostSteps; step++)
        {
            var pull = Linearise();
            if (pull * Covariance * pull < leastGain)
            {
                return;
            }

            double before = cost;
            for (; cost == before && damping < 1e4; damping = cost < before ? damping / 10 : Math.Max(1e-3, 8 * damping))
            {
                var damped = curvature + (damping * CreateMatrix.DiagonalOfDiagonalVector(curvature.Diagonal()));
                double[] next = [.. (UnknownSpace.Inverse(damped) * pull).Select((move, k) => Allowed(k, Point[k] + move))];
                if (Cost(next) is var nextCost && nextCost < cost)
                {
                    (Point, cost) = (next, nextCost);
                }
            }

            if (before - cost < leastGain / 10)
            {
                return;
            }
        }
    }

    /// <summary>A drive of the other sign gives the same data, so a gain is kept positive.</summary>
    private double Allowed(int place, double coordinate)
    {
        bool isGain = Space.Unknowns[place].Quantity is Quantity.QubitGain or Quantity.ModeGain;
        double zero = Space.Zero(place);
        return Math.Clamp(isGain ? zero + Math.Abs(coordinate - zero) : coordinate, -Farthest, Farthest);
    }

    private double Cost(double[] point)
    {
        var figures = Space.At(point);
        return point.Sum(x => x * x) + used.Sum(trial => trial.Deviance(trial.Model.Chances(figures)));
    }

    /// <summary>Updates the curvature and the covariance, and gives the slope of the log posterior.</summary>
    private MathNet.Numerics.LinearAlgebra.Vector<double> Linearise()
    {
        // A small part of the distance over which each unknown alone changes the likelihood.
        double[] steps = [.. curvature.Diagonal().Select(entry => 3e-3 / Math.Sqrt(entry))], pull = [.. Point.Select(x => -x)];
        var figures = Figures;
        curvature = CreateMatrix.DenseIdentity<double>(Space.Count);
        foreach (var trial in used)
        {
            double[] chances = trial.Model.Chances(figures);
            var slopes = new TrialSlopes(trial.Model, Space, figures, chances, trial.Weights(chances), place => steps[place]);

            // Far outside its range the model has no answer. The cost then says so, and the trial is a misfit.
            if (slopes.AreUsable)
            {
                slopes.AddCurvature(curvature);
                slopes.AddPull(pull, trial.Excess(chances));
            }
        }

        Covariance = UnknownSpace.Inverse(curvature);
        return CreateVector.DenseOfArray(pull);
    }
}
