namespace Qcst.Devices;

/// <summary>The devices that a target's uncertainties and correlations allow: a Gaussian round its figures.</summary>
internal sealed class TargetSpread
{
    // Coefficients rounded to three decimals leave a nearly singular matrix this far from positive.
    private const double Rounding = 0.02;

    // A time drawn from a wide Gaussian stays above this share of its stated value.
    private const double ShortestShare = 0.05;

    private readonly Target target;

    // Row i, column j: how many of its standard deviations figure i moves along independent direction j.
    private readonly double[][] factor;

    public TargetSpread(Target target)
    {
        this.target = target;
        Figures = target.Uncertainties.IsEmpty
            ? []
            : [.. TargetFigures.Of(target).Where(f => f.Value is not null && target.Uncertainties.GetValueOrDefault(f.Path) > 0)];
        Deviations = [.. Figures.Select(figure => target.Uncertainties[figure.Path])];
        int[] listed = [.. Figures.Select(figure => target.Correlations?.Fields.IndexOf(figure.Path) ?? -1)];
        double Stated(int i, int j) => listed[i] < 0 || listed[j] < 0 ? 0 : target.Correlations!.Matrix[listed[i]][listed[j]];
        factor = Factor(Figures.Length, Stated) ?? throw new ArgumentException("Impossible correlations.", nameof(target));
    }

    /// <summary>The figures that have an uncertainty. There are as many independent directions.</summary>
    public ImmutableArray<TargetFigure> Figures { get; }

    /// <summary>The standard deviation of each of <see cref="Figures"/>.</summary>
    public ImmutableArray<double> Deviations { get; }

    /// <summary>Whether any errors can have these correlation coefficients.</summary>
    public static bool IsPossible(Correlations correlations) =>
        Factor(correlations.Fields.Length, (i, j) => correlations.Matrix[i][j]) is not null;

    /// <summary>
    /// The device at some standard deviations along each independent direction. Its figures stay within what a device can have,
    /// and it has no uncertainties.
    /// </summary>
    public Target At(IReadOnlyList<double> deviations)
    {
        var device = target with { Uncertainties = ByName<double>.None, Correlations = null };
        for (int k = 0; k < Figures.Length; k++)
        {
            var figure = Figures[k];
            double stated = figure.Value!.Value, shift = Deviations[k] * factor[k].Zip(deviations, (a, b) => a * b).Sum();
            double least = figure.Path.EndsWith("_us", StringComparison.Ordinal) ? ShortestShare * stated : figure.Least;
            device = figure.With(device, Math.Clamp(stated + shift, least, figure.Most));
        }

        return device with
        {
            Modes = [.. device.Modes.Select(mode => mode with { Coherence = Possible(mode.Coherence) })],
            Qubits = [.. device.Qubits.Select(qubit => qubit with { Coherence = Possible(qubit.Coherence) })],
        };
    }

    private static Coherence Possible(Coherence figures) =>
        figures.T2Us > 2 * figures.T1Us ? figures with { T2Us = 2 * figures.T1Us } : figures;

    /// <summary>
    /// The Cholesky factor of the matrix, shrunk towards the identity by as little as makes it positive, or null.
    /// </summary>
    private static double[][]? Factor(int size, Func<int, int, double> coefficient)
    {
        for (double shrink = 1e-12; shrink <= Rounding; shrink *= 4)
        {
            if (Cholesky(size, (i, j) => i == j ? 1 : (1 - shrink) * coefficient(i, j)) is { } lower)
            {
                return lower;
            }
        }

        return null;
    }

    private static double[][]? Cholesky(int size, Func<int, int, double> matrix)
    {
        double[][] lower = [.. Enumerable.Range(0, size).Select(_ => new double[size])];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rest = matrix(i, j);
                for (int k = 0; k < j; k++)
                {
                    rest -= lower[i][k] * lower[j][k];
                }

                if (i == j && rest <= 0)
                {
                    return null;
                }

                lower[i][j] = i == j ? Math.Sqrt(rest) : rest / lower[j][j];
            }
        }

        return lower;
    }
}
