using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>The discretisation error of one choice of sizes.</summary>
/// <param name="Reported">What verification will find.</param>
/// <param name="Smooth">
/// The same point by point, and on a fine lattice too. It has no lucky dips, so spacings are tuned by it.
/// </param>
/// <param name="IsCoarse">Whether the lattice is so coarse that the reported figure is small by luck.</param>
internal readonly record struct SizeError(double Reported, double Smooth, bool IsCoarse = false)
{
    // A finer lattice that finds this many times the error shows up a lucky one.
    private const double Luck = 1.2;

    /// <summary>The figure that a size has to earn its place by.</summary>
    public double Sound => IsCoarse ? Math.Max(Reported, Smooth) : Reported;

    /// <param name="reported">What verification will find.</param>
    /// <param name="own">The error point by point on the size's own lattice.</param>
    /// <param name="finer">The same on a finer one, or 0 if its own is fine.</param>
    public static SizeError Of(double reported, double own, double finer) =>
        new(reported, Math.Max(own, finer), finer > Luck * own);

    public static SizeError Worst(IEnumerable<SizeError> errors) => errors.Aggregate((a, b) =>
        new(Math.Max(a.Reported, b.Reported), Math.Max(a.Smooth, b.Smooth), a.IsCoarse || b.IsCoarse));
}

/// <summary>What a register must at least be for its lattices to reach the state, which is where a search starts.</summary>
/// <param name="WidestSpacing">Beyond this λ the state folds.</param>
/// <param name="LeastSpan">Nλ. A register that spans less than its own vacuum resolves nothing.</param>
internal sealed record LatticeReach(double WidestSpacing = double.PositiveInfinity, double LeastSpan = 2)
{
    /// <summary>The lattice of ±π/(2λ) is to reach a little past the state's mean.</summary>
    public static LatticeReach Of(InputState state)
    {
        var means = Enumerable.Range(0, state.Modes).Select(state.MeanAmplitude);
        return new(Math.PI / (2 * (means.Max(mean => Math.Max(Math.Abs(mean.Real), Math.Abs(mean.Imaginary))) + 1)));
    }

    public static LatticeReach All(IEnumerable<LatticeReach> needs) => needs.Aggregate(new LatticeReach(), (a, b) =>
        new(Math.Min(a.WidestSpacing, b.WidestSpacing), Math.Max(a.LeastSpan, b.LeastSpan)));
}

/// <summary>A protocol's quickest way to the error of a size. Work that depends on the input alone is done once.</summary>
internal abstract class SizeModel
{
    /// <summary>Whether each figure takes an emulation, so that a search cannot afford many.</summary>
    public virtual bool IsDear => false;

    /// <summary>Whether fringes in the state can give the error several valleys, so that every spacing is worth a look.</summary>
    public virtual bool HasManyValleys => false;

    /// <summary>The golden sections that a valley is worth.</summary>
    public virtual int Refinements => 6;

    public virtual LatticeReach Reach(QcstProgram request) => new();

    public static SizeModel For(QcstProgram program) => program.Definition.Yields switch
    {
        _ when !program.Scan.IsEmpty => new ScanModel(program),
        Yield.QSamples or Yield.QuadratureSamples => new MeasurementModel(program),
        Yield.DisplacementSamples => new DisplacementModel(),
        _ when program.IsTransfer && (program.Definition.Yields == Yield.StoredState || program.Definition.UndoesItself) =>
            new TransferModel(program),
        _ => new EmulatedModel(program),
    };

    /// <summary>The error on every state that the program names.</summary>
    public abstract SizeError Judge(QcstProgram sized);

    /// <summary>The error on the states that have lately been the worst, for tuning.</summary>
    public virtual SizeError Estimate(QcstProgram sized) => Judge(sized);
}
