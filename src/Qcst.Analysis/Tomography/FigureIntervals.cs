using MathNet.Numerics.Statistics;
using Qcst.Circuits;

namespace Qcst.Analysis;

/// <summary>
/// 95% intervals for the figures of a state. Noise in many parameters at once biases them, so no one textbook interval holds.
/// Each is the smallest that holds these: the profile-likelihood interval, which follows whatever the data leaves open; that of
/// the fit of least rank that the data allows, with its bias taken out, which reaches a truth that is pure or nearly so; and the
/// value at the nearest that the truth may be to the figure's own extreme, which reaches a truth that is very mixed.
/// </summary>
internal sealed class FigureIntervals
{
    // A lower rank is given up when chance would lose that much likelihood only once in a hundred times.
    private const double RankAlarm = 2.33;

    private const int ScatteredPairs = 100;

    private readonly Measurement data, measurement;
    private readonly StateFit fit;
    private readonly Lazy<double> freedom;
    private readonly Lazy<(StateFit Fit, ErrorBars Errors)> simplest;
    private readonly Lazy<SplitMatrix[]> scattered;
    private readonly Lazy<(double Low, double High)> photons;

    /// <param name="data">The data, on as many levels as it has.</param>
    /// <param name="fit">The most likely state, mixed or pure.</param>
    /// <param name="errors">Its error bars.</param>
    /// <param name="filledLevels">The levels of each mode that the data clearly fills.</param>
    public FigureIntervals(Measurement data, StateFit fit, ErrorBars errors, int filledLevels)
    {
        (this.data, measurement, this.fit) = (data, data.On(fit.Levels), fit);
        Profile = new(measurement, fit);
        freedom = new(() => Math.Max(0, errors.Freedom()));
        simplest = new(() => LeastRank(errors));
        scattered = new(() => [.. Simplest.Errors.Scattered(ScatteredPairs)]);
        photons = new(() => PhotonRange(Basis.Size(filledLevels)));
    }

    public ProfileLikelihood Profile { get; }

    /// <summary>The fit of least rank that the data allows.</summary>
    public (StateFit Fit, ErrorBars Errors) Simplest => simplest.Value;

    private FockBasis Basis => measurement.Basis;

    /// <summary>Room for a state that is compared with the fit, whose tail may go on past the fit's levels.</summary>
    private int WideSize => Basis.Size(Math.Min(data.MostLevels, Basis.LevelsOf(fit.Levels) + (Basis.Modes == 1 ? 12 : 2)));

    public (double Low, double High) Fidelity(InputState wanted)
    {
        const double NearlyAll = 0.99;
        var (low, high) = Unbiased(StateFunctions.Fidelity(wanted, Basis, fit.Levels));
        var part = StateFunctions.Factor(wanted, Basis, WideSize).TimesOwnAdjoint();
        if (fit.IsPure || part.Trace < NearlyAll)
        {
            return (low, high);
        }

        var nearest = NearestTo(part.Scaled(1 / part.Trace));
        return (low, Math.Max(high, nearest is null ? 1 : StateFunctions.Fidelity(wanted, Basis, WideSize)(nearest).Value));
    }

    /// <summary>The least pure state that the data may allow is about the thermal one of the most photons.</summary>
    public (double Low, double High) Purity()
    {
        if (fit.IsPure)
        {
            return (1, 1);
        }

        var (low, high) = Unbiased(StateFunctions.Purity);
        double ratio = photons.Value.High / (photons.Value.High + Basis.Modes);
        var thermal = SplitMatrix.Of(WideSize, WideSize, (m, n) => m == n ? Math.Pow(ratio, Basis.TotalPhotons(n)) : 0);
        thermal = thermal.Scaled(1 / thermal.Trace);
        return (Math.Min(low, (NearestTo(thermal) ?? thermal).SquaredNorm), high);
    }

    public (double Low, double High) MeanPhotons() => photons.Value;

    /// <summary>
    /// An empty level can only gain weight, which raises ⟨n⟩. So the lower end also allows for the fit without the empty levels.
    /// ⟨n⟩ is linear and has no extreme nearby, so only the first order of the scatter counts.
    /// </summary>
    private (double Low, double High) PhotonRange(int filledSize)
    {
        var function = StateFunctions.MeanPhotons(Basis, fit.Levels);
        var shifts = scattered.Value.Chunk(2).Select(pair => (function(pair[0]).Value - function(pair[1]).Value) / 2);
        var plain = Estimate.Around(function(Simplest.Fit.Rho).Value, shifts.RootMeanSquare());
        var (low, high) = WithProfile(function, plain.Low, plain.High);
        if (filledSize < fit.Levels && !fit.IsPure)
        {
            var filled = data.On(filledSize);
            var tight = new ProfileLikelihood(filled, MixedFit.Certified(filled, fit));
            low = Math.Min(low, tight.Farthest(StateFunctions.MeanPhotons(Basis, filledSize), -1).Value);
        }

        return (low, high);
    }

    /// <summary>The truth is to the fit as the fit is to the states scattered about it.</summary>
    private (double Low, double High) Unbiased(StateFunction function)
    {
        double[] values = Array.ConvertAll(scattered.Value, state => function(state).Value);
        double twice = 2 * function(Simplest.Fit.Rho).Value;
        return WithProfile(function, twice - values.Quantile(0.975), twice - values.Quantile(0.025), most: 1);
    }

    private (double Low, double High) WithProfile(StateFunction function, double low, double high, double most = double.MaxValue)
    {
        double Farthest(int side) => Profile.Farthest(function, side).Value;
        Parallel.Invoke(
            Lanes.CallersThreads,
            () => low = Math.Min(low, Farthest(-1)),
            () => high = high >= most ? high : Math.Max(high, Farthest(1)));
        return (low, high);
    }

    /// <summary>
    /// The state on the line from the fit to another that is as near to that one as the truth may be. Null if it may be the
    /// truth. Twice the likelihood that it loses is χ² over all the free parameters, off centre by its squared distance from the
    /// truth.
    /// </summary>
    private SplitMatrix? NearestTo(SplitMatrix anchor)
    {
        double lost = 2 * (fit.LogLikelihood - data.On(anchor.Rows).Evaluate(anchor).LogLikelihood);

        // A fit that positivity holds back spends fewer parameters than it has against a mixed truth.
        double parameters = 1 + (1.25 * freedom.Value), byChance = ChiSquare.Quantile(parameters, Estimate.Z);
        if (lost <= byChance)
        {
            return null;
        }

        // Off centre by d², a χ² of k parameters has its mean raised by d² and the variance 2k + 4d².
        double Deviation(double distance) => Math.Sqrt((2 * parameters) + (4 * distance * distance));
        double Likely(double distance) => byChance + (distance * distance) + (Estimate.Z * (Deviation(distance) - Deviation(0)));
        double share = Search.Crossing(Likely, lost, 0, Math.Sqrt(lost)) / Math.Sqrt(lost);
        var nearest = fit.Rho.Resized(anchor.Rows).Scaled(share);
        Lanes.Add(nearest.Data, 1 - share, anchor.Data);
        return nearest;
    }

    private (StateFit Fit, ErrorBars Errors) LeastRank(ErrorBars errors)
    {
        // A fit that is stopped by the limit of the contrast gains up to twice as much for each parameter that it spends.
        double gain = measurement.FittedContrast(fit.Rho) > 1 - 1e-6 ? 2 : 1;
        var eigenvectors = fit.Rho.Factor();
        for (int rank = 1; rank < errors.Rank; rank += 1 + (rank / 3))
        {
            var trial = new Ascent(measurement, SplitMatrix.Of(fit.Levels, rank, (n, k) => eigenvectors[n, k])).Settle(0.05);
            double lost = 2 * (fit.LogLikelihood - trial.LogLikelihood);
            if (lost < Allowed(0) && new ErrorBars(measurement, trial) is var bars && lost < Allowed(bars.Freedom()))
            {
                return (trial, bars);
            }
        }

        return (fit, errors);

        double Allowed(double spent) => ChiSquare.Quantile((gain * Math.Max(freedom.Value - spent, 0)) + 2, RankAlarm);
    }
}
