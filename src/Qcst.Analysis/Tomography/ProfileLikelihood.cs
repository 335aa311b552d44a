namespace Qcst.Analysis;

/// <summary>
/// The range of a function over the states that fit the data almost as well as the best one. The search for an end takes
/// hundreds of steps, so with many samples it runs on a selection of them, and only its result is judged on them all.
/// </summary>
internal sealed class ProfileLikelihood
{
    // How far twice the log likelihood falls at the end of the range. The textbook 1.96² is for a fit far from any boundary.
    // Positivity pushes a fit to one side, and simulated data then needs about this to be covered 95% of the time.
    private const double Deviance = 2.2 * 2.2;

    // The selection is trusted where it and the whole data agree on that fall to within this share.
    private const double Agreement = 0.1;

    private readonly Measurement measurement;
    private readonly StateFit fit;
    private readonly Lazy<Selection?> selection;

    /// <param name="measurement">The data.</param>
    /// <param name="fit">Its most likely state, mixed or pure.</param>
    /// <param name="selected">About how many outcomes a selection has.</param>
    public ProfileLikelihood(Measurement measurement, StateFit fit, int selected = 32_768)
    {
        (this.measurement, this.fit) = (measurement, fit);
        selection = new(() => measurement.Telling(fit.Rho, selected) is { } few ? new Selection(few, fit) : null);
    }

    /// <summary>
    /// The farthest value on one side, −1 or 1, and about the state that has it. Where the likelihood is a parabola, a reward of
    /// Deviance · log(distance) moves the peak to exactly there. Elsewhere the reward is scaled and tried again.
    /// </summary>
    public (double Value, SplitMatrix Rho) Farthest(StateFunction function, int side)
    {
        double centre = function(fit.Rho).Value, softening = 1 / measurement.Shots, strength = Deviance, end = 0;
        var start = fit.IsPure ? fit.Factor : fit.Rho.Factor(floor: 0.1 * softening);
        for (int attempt = 0; attempt < 3; attempt++)
        {
            (start, double lost) = Peak(start, Reward);
            double distance = Math.Max(side * (function(start.TimesOwnAdjoint()).Value - centre), 1e-15);

            // At the peak the reward's slope is the likelihood's, which gives the local power law of distance against loss.
            double power = Math.Min(1, lost * (distance + softening) / (2 * strength * distance));
            end = distance * Math.Pow(Deviance / lost, power);
            if (Math.Abs(end - distance) < 0.2 * distance)
            {
                break;
            }

            strength *= Math.Clamp(Deviance / lost, 0.25, 4);
        }

        return (centre + (side * end), start.TimesOwnAdjoint());

        (double, SplitMatrix) Reward(SplitMatrix rho)
        {
            // On the wrong side of the centre the logarithm goes on as a straight line.
            var (value, gradient) = function(rho);
            double reach = side * (value - centre) / softening;
            double slope = side * strength / softening / (1 + Math.Max(reach, 0));
            return (strength * (reach > 0 ? Math.Log(1 + reach) : reach), gradient.Scaled(slope));
        }
    }

    /// <summary>Where the likelihood peaks with a reward added, and twice the log likelihood that is lost there.</summary>
    private (SplitMatrix Factor, double Lost) Peak(SplitMatrix start, StateFunction reward)
    {
        const double Gain = 0.01;
        if (selection.Value is { } few)
        {
            start = few.Ascent(start, reward).Settle(Gain).Factor;
            double lost = Lost(start);
            if (Math.Abs(few.Lost(start) - lost) < Agreement * Math.Max(lost, Deviance))
            {
                return (start, lost);
            }
        }

        start = new Ascent(measurement, start, reward: reward).Settle(Gain).Factor;
        return (start, Lost(start));
    }

    private double Lost(SplitMatrix factor) =>
        Math.Max(2 * (fit.LogLikelihood - measurement.Evaluate(factor.TimesOwnAdjoint()).LogLikelihood), 1e-6);

    /// <summary>
    /// Some of the outcomes, which have about the curvature of them all but would peak elsewhere. A term linear in ρ gives them
    /// the gradient of the whole data at the fit, and so its peak.
    /// </summary>
    private sealed class Selection
    {
        private readonly Measurement few;
        private readonly SplitMatrix tilt;
        private readonly double peak;

        public Selection(Measurement few, StateFit fit)
        {
            // Both gradients have tr(Rρ) = 1, so the linear term is 0 at the fit.
            (peak, var gradient) = few.Evaluate(fit.Rho);
            (this.few, tilt) = (few, fit.R.Scaled(few.Shots));
            Lanes.Add(tilt.Data, -few.Shots, gradient.Data);
        }

        public Ascent Ascent(SplitMatrix start, StateFunction reward) => new(few, start, reward: rho =>
        {
            var (value, gradient) = reward(rho);
            var sum = tilt.Scaled(1);
            Lanes.Add(sum.Data, 1, gradient.Data);
            return (value + Lanes.Dot(tilt.Data, rho.Data), sum);
        });

        public double Lost(SplitMatrix factor)
        {
            var rho = factor.TimesOwnAdjoint();
            return 2 * (peak - few.Evaluate(rho).LogLikelihood - Lanes.Dot(tilt.Data, rho.Data));
        }
    }
}
