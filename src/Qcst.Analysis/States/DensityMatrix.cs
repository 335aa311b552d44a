using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>The state of one or two modes in the Fock basis. Of two modes, the second's level varies fastest.</summary>
public sealed class DensityMatrix
{
    private const int MostLevels = 1024;

    private readonly SplitMatrix rho;

    internal DensityMatrix(SplitMatrix rho)
        : this(rho, FockBasis.OneMode)
    {
    }

    /// <param name="rho">The matrix, in the order of the basis.</param>
    /// <param name="basis">That order.</param>
    internal DensityMatrix(SplitMatrix rho, FockBasis basis) =>
        (this.rho, Basis) = (SplitMatrix.Of(rho.Rows, rho.Rows, (m, n) => (rho[m, n] + Complex.Conjugate(rho[n, m])) / 2), basis);

    /// <summary>The number of rows: the Fock levels of one mode, or the square of those of each of two.</summary>
    public int Levels => rho.Rows;

    /// <summary>1 or 2.</summary>
    public int Modes => Basis.Modes;

    /// <summary>The number of Fock levels of each mode.</summary>
    public int LevelsPerMode => Basis.LevelsOf(Levels);

    /// <summary>tr ρ².</summary>
    public double Purity => rho.SquaredNorm;

    /// <summary>⟨n⟩, of both modes together if there are two.</summary>
    public double MeanPhotons => StateFunctions.MeanPhotons(Basis, Levels)(rho).Value;

    internal FockBasis Basis { get; }

    /// <summary>The elements, in the order of <see cref="Basis"/>.</summary>
    internal SplitMatrix Matrix => rho;

    /// <summary>⟨m|ρ|n⟩.</summary>
    public Complex this[int m, int n] => (uint)m < Levels && (uint)n < Levels
        ? rho[Basis.OwnIndex(m, Levels), Basis.OwnIndex(n, Levels)]
        : throw new ArgumentOutOfRangeException((uint)m < Levels ? nameof(n) : nameof(m));

    /// <summary>An input state, on enough levels to hold it.</summary>
    /// <exception cref="QcstException">It has several modes, or needs more than 1,024 levels.</exception>
    public static DensityMatrix Of(InputState state)
    {
        ArgumentNullException.ThrowIfNull(state);
        int levels = state.Components.Max(part => Fock.LevelsAfter(part.State.Offsets[0].Magnitude, part.State.Levels[0]));
        return levels <= MostLevels
            ? new DensityMatrix(StateFunctions.Factor(state, FockBasis.OneMode, levels).TimesOwnAdjoint())
            : throw new QcstException(
                Invariant($"the state needs {levels} levels and the limit is {MostLevels}"), "Use a fainter state.");
    }

    /// <summary>
    /// (tr √(√ρ σ √ρ))², which is ⟨ψ|ρ|ψ⟩ for a pure state. Weight of the other state above these levels counts as missed.
    /// </summary>
    /// <exception cref="QcstException">The other state has another number of modes.</exception>
    public double Fidelity(InputState other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return Math.Min(1, StateFunctions.Fidelity(other, Basis, Levels)(rho).Value);
    }

    /// <summary>The state of one mode, counted from 0, with any other traced out.</summary>
    public DensityMatrix Marginal(int mode)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)mode, (uint)Modes, nameof(mode));
        int each = LevelsPerMode;
        int Index(int kept, int other) => mode == 0 ? (kept * each) + other : (other * each) + kept;
        return Modes == 1 ? this : new(SplitMatrix.Of(each, each, (m, n) =>
            Enumerable.Range(0, each).Aggregate(Complex.Zero, (sum, other) => sum + this[Index(m, other), Index(n, other)])));
    }

    /// <summary>The state as an emulator takes it, without the eigenvectors that have less than some weight.</summary>
    internal InputState AsInput(double leastWeight)
    {
        var (weights, vectors) = rho.Eigen();
        return new(weights.Where((weight, k) => k == 0 || weight >= leastWeight).Select((weight, k) => (weight, new PureState(
            [.. Enumerable.Repeat(LevelsPerMode, Modes)],
            Enumerable.Range(0, Levels).Select(n => vectors[Basis.OwnIndex(n, Levels), k]),
            [.. new Complex[Modes]]))));
    }

    /// <summary>The number of levels that hold all but some weight of a state of one mode.</summary>
    internal int LevelsWithout(double weight)
    {
        var (count, held) = (0, 0.0);
        for (; count < Levels && held < 1 - weight; count++)
        {
            held += rho[count, count].Real;
        }

        return count;
    }

    /// <summary>A state of one mode without the levels that are too faint to see.</summary>
    internal DensityMatrix Trimmed() => new(rho.Resized(LevelsWithout(1e-6)));

    /// <summary>Another state on the same levels.</summary>
    internal DensityMatrix Like(InputState state) => new(StateFunctions.Factor(state, Basis, Levels).TimesOwnAdjoint(), Basis);

    /// <summary>Q(α) = ⟨α|ρ|α⟩/π.</summary>
    public double Husimi(Complex alpha)
    {
        var coherent = new Complex[Levels];
        Fock.Coherent(alpha, coherent);
        return Math.Max(0, Expectation((m, n) => coherent[m] * Complex.Conjugate(coherent[n])) / Math.PI);
    }

    /// <summary>W(α) = (2/π) tr(ρ D(2α) (−1)^n), which like Q integrates to 1 over Re α and Im α.</summary>
    public double Wigner(Complex alpha)
    {
        var displacement = Fock.Displacement(2 * alpha, Levels, Levels);
        return 2 / Math.PI * Expectation((m, n) => displacement[(m * Levels) + n] * (n % 2 == 0 ? 1 : -1));
    }

    private double Expectation(Func<int, int, Complex> observable) => Modes == 1
        ? Lanes.Dot(SplitMatrix.Of(Levels, Levels, observable).Data, rho.Data)
        : throw new InvalidOperationException("The state has two modes. Take its Marginal first.");
}
