namespace Qcst.Analysis;

/// <summary>
/// Climbs the likelihood of ρ = AA† + background by L-BFGS on A. The cost is tr ρ − log L/M, whose least value has tr ρ = 1,
/// so no constraint is needed. The caller decides when to stop, which a library's minimiser would not allow.
/// </summary>
internal sealed class Ascent
{
    private const int Memory = 30, MostSteps = 20_000;

    private readonly Measurement measurement;
    private readonly SplitMatrix? background;
    private readonly StateFunction? reward;
    private readonly List<(double[] Step, double[] Change, double Curvature)> history = [];
    private readonly List<double> costs = [];
    private Point point;

    /// <param name="measurement">The data.</param>
    /// <param name="start">The first A.</param>
    /// <param name="background">Added to every state.</param>
    /// <param name="reward">Added to the log likelihood.</param>
    public Ascent(Measurement measurement, SplitMatrix start, SplitMatrix? background = null, StateFunction? reward = null)
    {
        (this.measurement, this.background, this.reward) = (measurement, background, reward);
        point = Evaluate(start.Scaled(1 / Math.Sqrt(start.SquaredNorm)));
    }

    /// <summary>The present state, normalised. It describes the likelihood only with no background or reward.</summary>
    public StateFit Fit
    {
        get
        {
            double trace = point.Factor.SquaredNorm;
            return new(
                point.Factor.Scaled(1 / Math.Sqrt(trace)),
                point.LogLikelihood - (measurement.Shots * Math.Log(trace)),
                point.R.Scaled(trace));
        }
    }

    /// <summary>Climbs until a few steps together gain less than <paramref name="gain"/> in log likelihood.</summary>
    public StateFit Settle(double gain)
    {
        const int Window = 5;
        while (Step() && (costs.Count <= Window || (costs[^(Window + 1)] - costs[^1]) * measurement.Shots > gain))
        {
        }

        return Fit;
    }

    /// <summary>Takes one step. False if none helps, or there have been too many.</summary>
    public bool Step()
    {
        if (costs.Count < MostSteps && TryAlong(Direction()))
        {
            return true;
        }

        bool misled = history.Count > 0;
        history.Clear();
        return misled && Step();
    }

    private bool TryAlong(double[] direction)
    {
        double slope = Lanes.Dot(direction, point.Slope);
        for (double length = Math.Min(1, 0.5 / Math.Sqrt(Lanes.Dot(direction, direction))); -slope * length > 1e-17;)
        {
            var factor = point.Factor.Scaled(1);
            Lanes.Add(factor.Data, length, direction);
            var next = Evaluate(factor);
            double rise = next.Cost - point.Cost;
            if (rise <= 1e-4 * length * slope)
            {
                Remember(next);
                return true;
            }

            // To the bottom of the parabola through what is known, within reason.
            length *= double.IsFinite(rise) ? Math.Clamp(-slope * length / (2 * (rise - (slope * length))), 0.1, 0.5) : 0.1;
        }

        return false;
    }

    private void Remember(Point next)
    {
        double[] step = [.. next.Factor.Data], change = [.. next.Slope];
        Lanes.Add(step, -1, point.Factor.Data);
        Lanes.Add(change, -1, point.Slope);
        if (Lanes.Dot(step, change) is > 0 and var curvature)
        {
            history.Add((step, change, curvature));
            history.RemoveRange(0, Math.Max(0, history.Count - Memory));
        }

        point = next;
        costs.Add(next.Cost);
    }

    private double[] Direction()
    {
        double[] residual = [.. point.Slope], shares = new double[history.Count], direction = new double[residual.Length];
        for (int k = history.Count - 1; k >= 0; k--)
        {
            shares[k] = Lanes.Dot(history[k].Step, residual) / history[k].Curvature;
            Lanes.Add(residual, -shares[k], history[k].Change);
        }

        // With no history, this is the step of the RρR iteration.
        Lanes.Add(direction, history is [.., var last] ? -last.Curvature / Lanes.Dot(last.Change, last.Change) : -0.5, residual);
        for (int k = 0; k < history.Count; k++)
        {
            Lanes.Add(direction, -shares[k] - (Lanes.Dot(history[k].Change, direction) / history[k].Curvature), history[k].Step);
        }

        return direction;
    }

    private Point Evaluate(SplitMatrix factor)
    {
        var rho = factor.TimesOwnAdjoint();
        if (background is not null)
        {
            Lanes.Add(rho.Data, 1, background.Data);
        }

        var (logLikelihood, r) = measurement.Evaluate(rho);
        if (reward is not null)
        {
            // The reward is that of ρ/tr ρ, so it has no slope along ρ itself.
            double trace = rho.Trace, scale = 1 / (trace * measurement.Shots);
            var (value, gradient) = reward(rho.Scaled(1 / trace));
            Lanes.Add(r.Data, scale, gradient.Data);
            r.AddToDiagonal(-scale * Lanes.Dot(gradient.Data, rho.Data) / trace);
            logLikelihood += value;
        }

        double[] slope = factor.Scaled(2).Data;
        Lanes.Add(slope, -2, r.Times(factor).Data);
        return new(factor, logLikelihood, r, factor.SquaredNorm - (logLikelihood / measurement.Shots), slope);
    }

    private sealed record Point(SplitMatrix Factor, double LogLikelihood, SplitMatrix R, double Cost, double[] Slope);
}
