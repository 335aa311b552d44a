namespace Qcst.Analysis;

/// <summary>The range of a function over the states that fit the data almost as well as the best one.</summary>
internal static class ProfileLikelihood
{
    // How far twice the log likelihood falls at the end of the range. The textbook 1.96² is for a fit far from any boundary.
    // Positivity pushes a fit to one side, and simulated data then needs about this to be covered 95% of the time.
    private const double Deviance = 2.2 * 2.2;

    /// <summary>
    /// The farthest value on one side, −1 or 1, and about the state that has it. Where the likelihood is a parabola, a reward of
    /// Deviance · log(distance) moves the peak to exactly there. Elsewhere the reward is scaled and tried again.
    /// </summary>
    public static (double Value, SplitMatrix Rho) Farthest(
        Measurement measurement, StateFit fit, StateFunction function, int side)
    {
        double centre = function(fit.Rho).Value, softening = 1 / measurement.Shots, strength = Deviance, end = 0;
        var start = fit.IsPure ? fit.Factor : fit.Rho.Factor(value => Math.Max(value, 0) + (0.1 * softening));
        for (int attempt = 0; attempt < 3; attempt++)
        {
            start = new Ascent(measurement, start, reward: Reward).Settle(0.01).Factor;
            var rho = start.TimesOwnAdjoint();
            double distance = Math.Max(side * (function(rho).Value - centre), 1e-15);
            double lost = Math.Max(2 * (fit.LogLikelihood - measurement.Evaluate(rho).LogLikelihood), 1e-6);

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
}
