using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>The state of one mode in the Fock basis.</summary>
public sealed class DensityMatrix
{
    private const int MostLevels = 1024;

    private readonly SplitMatrix rho;

    internal DensityMatrix(SplitMatrix rho) =>
        this.rho = SplitMatrix.Of(rho.Rows, rho.Rows, (m, n) => (rho[m, n] + Complex.Conjugate(rho[n, m])) / 2);

    /// <summary>The number of Fock levels.</summary>
    public int Levels => rho.Rows;

    /// <summary>tr ρ².</summary>
    public double Purity => rho.SquaredNorm;

    /// <summary>⟨n⟩.</summary>
    public double MeanPhotons => Enumerable.Range(0, Levels).Sum(n => n * rho[n, n].Real);

    /// <summary>⟨m|ρ|n⟩.</summary>
    public Complex this[int m, int n] => (uint)m < Levels && (uint)n < Levels
        ? rho[m, n]
        : throw new ArgumentOutOfRangeException((uint)m < Levels ? nameof(n) : nameof(m));

    /// <summary>An input state, on enough levels to hold it.</summary>
    /// <exception cref="QcstException">It has several modes, or needs more than 1,024 levels.</exception>
    public static DensityMatrix Of(InputState state)
    {
        ArgumentNullException.ThrowIfNull(state);
        int levels = state.Components.Max(part => Fock.LevelsAfter(part.State.Offsets[0].Magnitude, part.State.Levels[0]));
        return levels <= MostLevels
            ? new DensityMatrix(Factor(state, levels).TimesOwnAdjoint())
            : throw new QcstException(
                Invariant($"the state needs {levels} levels and the limit is {MostLevels}"), "Use a fainter state.");
    }

    /// <summary>
    /// (tr √(√ρ σ √ρ))², which is ⟨ψ|ρ|ψ⟩ for a pure state. Weight of the other state above these levels counts as missed.
    /// </summary>
    /// <exception cref="QcstException">The other state has several modes.</exception>
    public double Fidelity(InputState other)
    {
        ArgumentNullException.ThrowIfNull(other);
        var root = rho.Factor(value => Math.Sqrt(Math.Max(value, 0))).TimesOwnAdjoint();
        double[] values = root.Times(Factor(other, Levels)).TimesOwnAdjoint().Eigen().Values;

        // The square root would magnify eigenvalues that are only rounding.
        return Math.Min(1, Math.Pow(values.Where(value => value > 1e-14).Sum(Math.Sqrt), 2));
    }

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

    private static SplitMatrix Factor(InputState state, int levels)
    {
        if (state.Modes != 1)
        {
            throw new QcstException(
                Invariant($"the state has {state.Modes} modes and a density matrix here has one"), "Give one mode.");
        }

        var factor = new SplitMatrix(levels, state.Components.Length);
        foreach (var (column, (weight, part)) in state.Components.Index())
        {
            int held = part.Levels[0];
            var displacement = Fock.Displacement(part.Offsets[0], levels, held);
            for (int k = 0; k < displacement.Length; k++)
            {
                factor[k / held, column] += Math.Sqrt(weight) * displacement[k] * part.Amplitudes[k % held];
            }
        }

        return factor;
    }

    private double Expectation(Func<int, int, Complex> observable) =>
        Lanes.Dot(SplitMatrix.Of(Levels, Levels, observable).Data, rho.Data);
}
