using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>Fits S(r e^{iθ})|probe⟩ to Q samples. Both their mean and their covariance carry the squeeze.</summary>
internal sealed class SqueezingFit(SampleMoments moments, Complex probe)
{
    // 87 dB.
    private const double LargestR = 10;

    private readonly Complex mean = moments.Amplitude(0);

    // The shots' covariance as E|δ|² and E δ².
    private readonly double power = (moments.Scatter(0, 0) + moments.Scatter(1, 1)) / moments.Shots;
    private readonly Complex square =
        new Complex(moments.Scatter(0, 0) - moments.Scatter(1, 1), 2 * moments.Scatter(0, 1)) / moments.Shots;

    public SqueezingEstimate Run()
    {
        double r = Search.Minimum(DevianceAt, 0, LargestR), theta = BestAngle(), least = Deviance(r, theta);
        double misfit = Misfit(r, theta), freedom = 2 * (moments.Shots - 1);
        bool wrong = ChiSquare.TooLarge(misfit, Math.Max(freedom, 1)) || (freedom >= 20 && ChiSquare.TooSmall(misfit, freedom))
            || (moments.Shots >= 20 && ChiSquare.TooLarge(least - FreeDeviance(), 3));
        double widen = wrong ? Math.Max(1, misfit / Math.Max(freedom, 1)) : 1, level = least + (widen * Estimate.Z * Estimate.Z);

        // At r = 0 the angle drops out, so that point is judged on two degrees of freedom.
        bool maybeNone = Deviance(0, 0) < least + (widen * Estimate.PlaneZ * Estimate.PlaneZ);
        double low = Search.Crossing(DevianceAt, level, r, 0), high = Search.Crossing(DevianceAt, level, r, LargestR);
        double left = Search.Crossing(DevianceAlong, level, theta, theta - Math.PI);
        double right = Search.Crossing(DevianceAlong, level, theta, theta + Math.PI);
        return new(
            new Estimate(r, (low > 0 ? (high - low) / 2 : high - r) / Estimate.Z, maybeNone ? 0 : low, high),
            new Estimate(theta, (right - left) / (2 * Estimate.Z), left, right))
        {
            Shots = moments.Shots,
            Warnings = wrong
                ? [Invariant($"No squeeze of this probe fits the shots' mean and covariance (the best has r = {r:G3}). ")
                    + "The probe is not the one given, the gate also turns "
                    + "or loses photons, or the shots are from another program."]
                : [],
        };
    }

    /// <summary>−2 log likelihood, up to a constant.</summary>
    private double Deviance(double r, double theta) => Misfit(r, theta) + (2 * moments.Shots * Math.Log(Math.Cosh(r) / 2));

    /// <summary>The shots' squared distances from the model's mean, in units of its covariance.</summary>
    private double Misfit(double r, double theta)
    {
        var turn = Phasor.Of(theta);
        var miss = mean - ((probe * Math.Cosh(r)) - (Complex.Conjugate(probe) * turn * Math.Sinh(r)));
        var aligned = (square + (miss * miss)) * Complex.Conjugate(turn);
        return 2 * moments.Shots * (power + miss.Norm() + (Math.Tanh(r) * aligned.Real));
    }

    /// <summary>The deviance of the best Gaussian of any mean and covariance.</summary>
    private double FreeDeviance() => moments.Shots * (2 + Math.Log(Math.Max(0, (power * power) - square.Norm()) / 4));

    /// <summary>Expanded, the misfit is a constant plus Re(c e^{−iθ}), and the phase of c does not depend on r.</summary>
    private double BestAngle() => ((probe * probe) - (mean * mean) - square).Phase;

    private double DevianceAt(double r) => Deviance(r, BestAngle());

    private double DevianceAlong(double theta) => Deviance(Search.Minimum(r => Deviance(r, theta), 0, LargestR), theta);
}
