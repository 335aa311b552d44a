using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>A real function of a normalised state, and its gradient G: a small change δρ adds tr(G δρ).</summary>
internal delegate (double Value, SplitMatrix Gradient) StateFunction(SplitMatrix rho);

/// <summary>The figures that people quote of a state.</summary>
internal static class StateFunctions
{
    public static StateFunction Purity { get; } = rho => (rho.SquaredNorm, rho.Scaled(2));

    public static StateFunction MeanPhotons(FockBasis basis, int size) =>
        Mean(SplitMatrix.Of(size, size, (m, n) => m == n ? basis.TotalPhotons(n) : 0));

    public static StateFunction Population(int index, int size) =>
        Mean(SplitMatrix.Of(size, size, (m, n) => m == index && n == index ? 1 : 0));

    /// <summary>(tr √(B†ρB))², where the wanted state is BB†. Its weight above these levels counts as missed.</summary>
    public static StateFunction Fidelity(InputState wanted, FockBasis basis, int size)
    {
        // The square root would magnify eigenvalues that are only rounding.
        const double Rounding = 1e-14;
        var factor = Factor(wanted, basis, size);
        if (factor.Columns == 1)
        {
            return Mean(factor.TimesOwnAdjoint());
        }

        factor = factor.Columns > size ? factor.TimesOwnAdjoint().Factor() : factor;
        var adjoint = factor.Adjoint();
        return rho =>
        {
            var (values, vectors) = adjoint.Times(rho.Times(factor)).Eigen();
            double root = values.Where(value => value > Rounding).Sum(Math.Sqrt);
            double[] scales = Array.ConvertAll(values, value => Math.Pow(Math.Max(value, Rounding), -0.25));
            var half = factor.Times(SplitMatrix.Of(vectors.Rows, vectors.Rows, (m, k) => vectors[m, k] * scales[k]));
            return (root * root, half.TimesOwnAdjoint().Scaled(root));
        };
    }

    /// <summary>A B with a column for each term of a mixture, such that BB† is the part of it on these levels.</summary>
    public static SplitMatrix Factor(InputState state, FockBasis basis, int size)
    {
        if (state.Modes != basis.Modes)
        {
            throw new QcstException(
                Invariant($"the state and the fit differ in their number of modes: {state.Modes} and {basis.Modes}"),
                basis.Modes == 1 ? "Give a state of one mode." : "Give a state of two modes.");
        }

        int levels = basis.LevelsOf(size);
        var factor = new SplitMatrix(size, state.Components.Length);
        foreach (var (column, (weight, part)) in state.Components.Index())
        {
            // One mode is treated as two of which the second has a single level.
            var (held, otherHeld) = (part.Levels[0], basis.Modes == 1 ? 1 : part.Levels[1]);
            var first = Fock.Displacement(part.Offsets[0], levels, held);
            var second = basis.Modes == 1 ? [1] : Fock.Displacement(part.Offsets[1], levels, otherHeld);
            for (int k = 0; k < part.Amplitudes.Length; k++)
            {
                var (amplitude, (m, n)) = (Math.Sqrt(weight) * part.Amplitudes[k], Math.DivRem(k, otherHeld));
                for (int row = 0; row < size && amplitude != 0; row++)
                {
                    var (i, j) = basis.Photons(row);
                    factor[row, column] += amplitude * first[(i * held) + m] * second[(j * otherHeld) + n];
                }
            }
        }

        return factor;
    }

    private static StateFunction Mean(SplitMatrix observable) => rho => (Lanes.Dot(observable.Data, rho.Data), observable);
}
