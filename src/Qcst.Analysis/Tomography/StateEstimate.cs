using Qcst.Circuits;

namespace Qcst.Analysis;

/// <summary>The most likely state of one or two modes.</summary>
/// <param name="State">The state.</param>
/// <param name="Elements">⟨m|ρ|n⟩ with its errors, row by row.</param>
/// <param name="SuggestedLevels">The Fock levels of each mode that the data calls for.</param>
/// <param name="LogLikelihood">
/// The sum over shots of the logarithm of their probability, or of their density for ideal samples. For means that came without
/// a number of shots it is −χ²/2.
/// </param>
/// <param name="Gap">
/// For a mixed fit, a proven bound on how much higher any state's log likelihood is. Null for a pure fit.
/// </param>
public sealed record StateEstimate(
    DensityMatrix State,
    ImmutableArray<ImmutableArray<ComplexEstimate>> Elements,
    int SuggestedLevels,
    double LogLikelihood,
    double? Gap) : Findings
{
    /// <summary>For data taken point by point, the number of values. Otherwise null.</summary>
    public int? Points { get; init; }

    /// <summary>For data taken point by point, the contrast. One that was given has no error.</summary>
    public Estimate? Contrast { get; init; }

    /// <summary>The levels that the data clearly fills, without those that are added for a tail.</summary>
    internal int FilledLevels { get; init; }

    /// <summary>The data, on the levels of <see cref="State"/>.</summary>
    internal Measurement? Measurement { get; init; }

    internal FigureIntervals? Intervals { get; init; }

    /// <summary>How the fit moves on devices that differ from the target as far as its uncertainties allow.</summary>
    private ImmutableArray<(DensityMatrix From, DensityMatrix To, double Weight)> Shifts { get; init; } = [];

    private FigureIntervals OwnIntervals =>
        Intervals ?? throw new InvalidOperationException("Only an estimate that Tomography.Fit made has intervals.");

    /// <summary>The fidelity to a state, with its interval. Like the next two, it fits the data several times more.</summary>
    /// <exception cref="QcstException">That state has another number of modes.</exception>
    public Estimate EstimateFidelity(InputState wanted)
    {
        ArgumentNullException.ThrowIfNull(wanted);
        var fidelity = Figure(state => state.Fidelity(wanted), OwnIntervals.Fidelity(wanted), most: 1);

        // At the peak of the fidelity a wrong device lowers it whichever way it errs, so the truth is higher than the fit.
        double lost = Shifts.Sum(shift => shift.Weight * (1 - shift.To.Fidelity(shift.From.AsInput(1e-9))));
        return fidelity with { High = Math.Min(1, fidelity.High + (2 * lost * fidelity.Value)) };
    }

    /// <summary>tr ρ², with its interval.</summary>
    public Estimate EstimatePurity() => Figure(state => Math.Min(1, state.Purity), OwnIntervals.Purity(), most: 1);

    /// <summary>⟨n⟩, of both modes together if there are two, with its interval.</summary>
    public Estimate EstimateMeanPhotons() => Figure(state => state.MeanPhotons, OwnIntervals.MeanPhotons(), double.MaxValue);

    /// <summary>The same, with the weighted squares of these shifts of the state added to every variance.</summary>
    internal StateEstimate WithShifts(ImmutableArray<(DensityMatrix From, DensityMatrix To, double Weight)> shifts)
    {
        if (shifts.IsEmpty)
        {
            return this;
        }

        var shifted = this with { Shifts = shifts };
        ComplexEstimate Element(ComplexEstimate z, int m, int n) => new(
            shifted.Widened(z.Re, state => state[m, n].Real).Within(m == n ? 0 : -1, Math.Max(1, z.Re.Value)),
            shifted.Widened(z.Im, state => state[m, n].Imaginary));
        var rows = Elements.Select((row, m) => row.Select((z, n) => Element(z, m, n)).ToImmutableArray());
        return shifted with { Elements = [.. rows] };
    }

    private Estimate Figure(Func<DensityMatrix, double> figure, (double Low, double High) range, double most) =>
        Widened(Estimate.Spanning(figure(State), Math.Max(0, range.Low), Math.Min(most, range.High)), figure).Within(0, most);

    private Estimate Widened(Estimate estimate, Func<DensityMatrix, double> figure) =>
        estimate.WithVarianceAdded(Shifts.Sum(shift => shift.Weight * Math.Pow(figure(shift.To) - figure(shift.From), 2)));
}
