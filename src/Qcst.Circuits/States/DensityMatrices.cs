namespace Qcst.Circuits;

internal static class DensityMatrices
{
    /// <summary>
    /// Writes ρ as Σ |v⟩⟨v| by a pivoted Cholesky factorisation. What is left over shows whether ρ was a state.
    /// </summary>
    public static InputState ToMixture(Complex[][] rows)
    {
        Complex[][] rest = [.. rows.Select(row => row.ToArray())];
        var levels = Enumerable.Range(0, rows.Length);
        double trace = levels.Sum(n => rows[n][n].Real);
        var components = new List<(double, PureState)>();
        while (components.Count < rows.Length)
        {
            int pivot = levels.MaxBy(n => rest[n][n].Real);
            if (!(rest[pivot][pivot].Real > 1e-10 * Math.Abs(trace)))
            {
                break;
            }

            Complex[] column = [.. rest.Select(row => row[pivot] / Math.Sqrt(rest[pivot][pivot].Real))];
            components.Add((column.Sum(c => c.Norm()), PureState.FromFock(column)));
            rest = [.. levels.Select(m => levels.Select(n => rest[m][n] - (column[m] * Complex.Conjugate(column[n]))).ToArray())];
        }

        // The slack lets a matrix printed to six digits through.
        return trace > 0 && rest.All(row => row.All(element => element.Magnitude < 1e-5 * trace))
            ? new InputState(components)
            : throw new QcstException(
                "the matrix is not Hermitian and positive, so it is not a state",
                "Check its entries, and give them more digits.");
    }
}
