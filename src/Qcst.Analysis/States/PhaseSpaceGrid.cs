using Qcst.Circuits;

namespace Qcst.Analysis;

/// <summary>A function of α on a square grid about the origin, such as <see cref="DensityMatrix.Husimi"/> for a plot.</summary>
/// <param name="Axis">The values of Re α, which are also those of Im α.</param>
/// <param name="Values">The function at Axis[i] + i·Axis[j], as Values[i][j].</param>
public sealed record PhaseSpaceGrid(ImmutableArray<double> Axis, ImmutableArray<ImmutableArray<double>> Values)
{
    /// <summary>
    /// Evaluates a function, from several threads, at <paramref name="points"/> points an axis between ±halfWidth.
    /// </summary>
    /// <exception cref="QcstException">The width is not positive, or the points are not 2 to 4,096.</exception>
    public static PhaseSpaceGrid Of(Func<Complex, double> function, double halfWidth, int points)
    {
        ArgumentNullException.ThrowIfNull(function);
        if (halfWidth is not (> 0 and < 1e6) || points is < 2 or > 4096)
        {
            throw new QcstException("the grid has no usable size", "Give a positive width and 2 to 4,096 points an axis.");
        }

        ImmutableArray<double> axis = [.. Enumerable.Range(0, points).Select(k => halfWidth * ((2.0 * k / (points - 1)) - 1))];
        return new(
            axis,
            [.. axis.AsParallel().AsOrdered().Select(re => axis.Select(im => function(new Complex(re, im))).ToImmutableArray())]);
    }

    /// <summary>∫|f − g| d²α against another function: the paper's measure of a tomography's error.</summary>
    public double DistanceTo(Func<Complex, double> other)
    {
        var theirs = Of(other, Axis[^1], Axis.Length).Values.SelectMany(row => row);
        return Values.SelectMany(row => row).Zip(theirs, (a, b) => Math.Abs(a - b)).Sum() * Math.Pow(Axis[1] - Axis[0], 2);
    }
}
