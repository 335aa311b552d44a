using System.Collections.Concurrent;
using MathNet.Numerics.LinearAlgebra;

namespace Qcst.Emulation;

/// <summary>Gauss's quadrature rules, from the eigenvectors of their recurrences. The weights add up to 1.</summary>
internal static class GaussRules
{
    private static readonly ConcurrentDictionary<int, (double Point, double Weight)[]> Normals = new(), Uniforms = new();

    /// <summary>For the standard normal distribution.</summary>
    public static (double Point, double Weight)[] Normal(int order) =>
        Normals.GetOrAdd(order, size => Of(size, 0, k => Math.Sqrt(k)));

    /// <summary>For the uniform distribution from 0 to 1.</summary>
    public static (double Point, double Weight)[] Uniform(int order) =>
        Uniforms.GetOrAdd(order, size => Of(size, 0.5, k => k / Math.Sqrt((16.0 * k * k) - 4)));

    private static (double Point, double Weight)[] Of(int order, double middle, Func<int, double> link)
    {
        var evd = Matrix<double>.Build.Dense(order, order, (i, j) => Math.Abs(i - j) == 1 ? link(Math.Max(i, j)) : 0)
            .Evd(Symmetricity.Symmetric);
        return [.. evd.EigenValues.Select((value, k) => (middle + value.Real, Math.Pow(evd.EigenVectors[0, k], 2)))];
    }
}
