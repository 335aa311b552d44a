namespace Qcst.Compiler;

/// <summary>One pulse of one length, as it is improved from a seeded random start.</summary>
internal sealed class PulseFitting
{
    /// <summary>Steps for each cycle of the fastest tone, in eights: while searching, while polishing, and at the last.</summary>
    public const double Coarse = 1, Fine = 4, Finest = 8;

    /// <summary>The search goes this far below the aim, since finer steps change the figure a little.</summary>
    public const double Margin = 0.8;

    /// <summary>The levels above a problem's own that a pulse may pass through, before rounding up to whole vectors.</summary>
    private const int SpareLevels = 11;

    private const int SearchSteps = 1500, PolishSteps = 250, RobustSteps = 400;
    private const double StartSize = 1.5;

    private readonly ControlTask task;
    private readonly ControlObjective objective;
    private readonly int levels, widerLevels;
    private Bfgs optimiser;
    private float[] point;
    private double work;

    public PulseFitting(ControlTask task, ControlProblem problem, int length)
    {
        (this.task, levels) = (task, LevelsFor(problem));
        widerLevels = levels + (problem.KeepsPhotons ? 0 : Bfgs.Width);
        objective = new ControlObjective(problem, task.Nominal, task.Limits, length, levels);
        optimiser = new Bfgs(objective);

        // A weak start stays in the minimum where the photons are not moved at all.
        var random = new Random(length);
        double size = problem.KeepsPhotons ? StartSize / 4 : StartSize;
        point = new float[Bfgs.Width * objective.Parameters];
        for (int k = 0; k < objective.Coefficients; k++)
        {
            point[k] = (float)(size * ((2 * random.NextDouble()) - 1));
        }
    }

    /// <summary>On the target itself. It is infinite while the pulse breaks a limit.</summary>
    public double Infidelity { get; private set; }

    /// <summary>Over the task's other devices, once the pulse has been made robust.</summary>
    public double MeanInfidelity { get; private set; }

    /// <summary>The coefficients as they now stand.</summary>
    public ReadOnlySpan<float> Point => point.AsSpan(0, objective.Coefficients);

    public ControlPulse Pulse => objective.Signals(point);

    public static int LevelsFor(ControlProblem problem) =>
        Bfgs.Width * (int)Math.Ceiling((problem.Map.Levels + (problem.KeepsPhotons ? 0.0 : SpareLevels)) / Bfgs.Width);

    /// <summary>What has been spent since this was last asked, in the unit of <see cref="ControlObjective.Work"/>.</summary>
    public double TakeWork() => Interlocked.Exchange(ref work, 0);

    /// <summary>Works towards the aim on the target itself, and gives up as soon as that looks out of reach.</summary>
    public PulseFitting Fitted()
    {
        double goal = Margin * task.Aim, cost = Descend(SearchSteps, goal);

        // Curvature that was learnt far from the minimum can halt a search for good.
        if (cost > 0.1)
        {
            optimiser = new Bfgs(objective);
            cost = Descend(SearchSteps, goal);
        }

        Finish(cost < 4 * goal ? goal : cost);
        return this;
    }

    /// <summary>Lowers the mean infidelity over the task's devices, and keeps that on the target itself under a limit.</summary>
    public PulseFitting Robust(double limit)
    {
        foreach (double share in (double[])[0.3, 0.8, 0.96, 0.995])
        {
            double each = (1 - share) / task.Others.Length;
            objective.Devices = [(task.Nominal, share), .. task.Others.Select(device => (device, each))];
            objective.Resolve(Coarse, levels);
            double cost = Descend(share < 0.5 ? RobustSteps : RobustSteps / 4, task.Aim, isHopeful: true);
            objective.Evaluate(point);
            if (objective.Infidelities[0] < Margin * limit)
            {
                Finish(1.1 * cost);
                if (Infidelity <= limit)
                {
                    MeanInfidelity = objective.Infidelities.Skip(1).Average();
                    return this;
                }
            }
        }

        MeanInfidelity = double.PositiveInfinity;
        return this;
    }

    /// <summary>Takes up what finer steps and more levels change.</summary>
    private void Finish(double goal)
    {
        objective.Resolve(Fine, levels);
        double cost = objective.Evaluate(point);
        cost = cost <= goal ? cost : Descend(PolishSteps, goal);
        objective.Resolve(Finest, widerLevels);
        if (objective.Evaluate(point) > Math.Max(goal, cost) / Margin)
        {
            Descend(PolishSteps / 5, goal);
            objective.Evaluate(point);
        }

        Infidelity = objective.IsPlayable ? objective.Infidelities[0] : double.PositiveInfinity;
    }

    /// <param name="steps">The most to take.</param>
    /// <param name="goal">The cost that will do.</param>
    /// <param name="isHopeful">Whether to go on for as long as the cost falls, though it will not reach the goal.</param>
    private double Descend(int steps, double goal, bool isHopeful = false)
    {
        const int Looks = 6;
        List<double> costs = [];
        bool IsDone(float cost)
        {
            costs.Add(cost);
            if (cost <= goal || costs.Count <= Looks)
            {
                return cost <= goal;
            }

            // The fall only slows, so the recent rate gives a hopeful forecast. A plateau at the start is given longer.
            double rate = Math.Log(costs[^(Looks + 1)] / cost) / (Looks * Bfgs.Patience);
            int left = steps - (costs.Count * Bfgs.Patience);
            return rate * left < (isHopeful ? 0.05 : Math.Log(cost / goal) / (cost > 0.05 ? 3 : 1));
        }

        var trial = optimiser.Continue(point, steps, IsDone);
        (point, work) = (trial.Point, work + (objective.Work * Bfgs.Patience * costs.Count));
        return trial.Cost;
    }
}
