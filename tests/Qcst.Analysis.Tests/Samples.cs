using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using static MathNet.Numerics.SpecialFunctions;

namespace Qcst.Analysis.Tests;

/// <summary>
/// Draws shots from closed forms, with factorials and Hermite polynomials in place of the product's recurrences.
/// </summary>
internal sealed class Samples(int seed)
{
    private readonly Random random = new(seed);

    public static ShotTable Table(string names, IEnumerable<double[]> rows)
    {
        double[][] all = [.. rows];
        string[] columns = names.Split(',');
        return new ShotTable([.. columns], [.. columns.Select((_, k) => all.Select(row => row[k]).ToImmutableArray())]);
    }

    public static ShotTable Table(IEnumerable<Complex> alphas) =>
        Table("re,im", alphas.Select(alpha => new[] { alpha.Real, alpha.Imaginary }));

    /// <summary>⟨n|α⟩.</summary>
    public static Complex Coherent(int n, Complex alpha) =>
        Complex.FromPolarCoordinates(Math.Pow(alpha.Magnitude, n), n * alpha.Phase)
        * Math.Exp(-alpha.MagnitudeSquared() / 2) / Math.Sqrt(Factorial(n));

    public static double Q(PureState state, Complex alpha) =>
        Sum(state, n => Complex.Conjugate(Coherent(n, alpha))).MagnitudeSquared() / Math.PI;

    /// <summary>The density of q cos φ + p sin φ, which is that of q once exp(−iφn) has turned the state.</summary>
    public static double Density(PureState state, double angle, double x) =>
        Sum(state, n => Complex.FromPolarCoordinates(1, -n * angle) * Hermite(n, x))
            .MagnitudeSquared() * Math.Exp(-x * x) / Math.Sqrt(Math.PI);

    public double Uniform(double low, double high) => low + ((high - low) * random.NextDouble());

    public double Gauss(double variance) => Normal.Sample(random, 0, Math.Sqrt(variance));

    /// <summary>A Q sample of the vacuum.</summary>
    public Complex Noise() => new(Gauss(0.5), Gauss(0.5));

    /// <summary>Q samples of a product of coherent states.</summary>
    public ShotTable CoherentShots(int shots, params Complex[] alphas) => Table(
        alphas.Length == 1 ? "re,im" : string.Join(',', alphas.Select((_, k) => $"re_{k + 1},im_{k + 1}")),
        Enumerable.Range(0, shots)
            .Select(_ => alphas.Select(alpha => alpha + Noise()).SelectMany(z => new[] { z.Real, z.Imaginary }).ToArray()));

    /// <summary>
    /// Q samples of S(r e^{iθ})|probe⟩: in axes turned by θ/2, the first shrinks by e^{−r} and the second grows.
    /// </summary>
    public ShotTable SqueezedShots(int shots, Complex probe, double r, double theta)
    {
        var axis = Complex.FromPolarCoordinates(1, theta / 2);
        return Table(Enumerable.Range(0, shots)
            .Select(_ => axis * new Complex(Along((probe / axis).Real, -r), Along((probe / axis).Imaginary, r))));

        double Along(double mean, double gain) => (mean * Math.Exp(gain)) + Gauss((1 + Math.Exp(2 * gain)) / 4);
    }

    /// <summary>
    /// Rejection sampling of Q, under the envelope that Cauchy-Schwarz gives: the sum of the levels' own Q functions.
    /// </summary>
    public Complex Husimi(InputState input)
    {
        var state = Pick(input);
        int[] held = [.. Enumerable.Range(0, state.Levels[0]).Where(n => state.Amplitudes[n] != 0)];
        while (true)
        {
            double radius = Math.Sqrt(Erlang.Sample(random, held[random.Next(held.Length)] + 1, 1));
            var alpha = Complex.FromPolarCoordinates(radius, Uniform(0, Math.Tau));
            if (Uniform(0, held.Sum(n => Coherent(n, alpha).MagnitudeSquared()) / Math.PI) < Q(state, alpha))
            {
                return alpha + state.Offsets[0];
            }
        }
    }

    /// <summary>Q samples behind a loss, which mixes in the vacuum.</summary>
    public ShotTable HusimiShots(int shots, InputState state, double efficiency = 1) =>
        Table(Enumerable.Range(0, shots)
            .Select(_ => (Math.Sqrt(efficiency) * Husimi(state)) + (Math.Sqrt(1 - efficiency) * Noise())));

    /// <summary>
    /// Quadrature samples at evenly spread angles, by rejection from a box that holds any state of a few levels.
    /// </summary>
    public ShotTable QuadratureShots(int shots, InputState input, int angles, double efficiency = 1) =>
        Table("angle,x", Enumerable.Range(0, shots).Select(shot =>
        {
            var state = Pick(input);
            double angle = Math.PI * (shot % angles) / angles, x;
            do
            {
                x = Uniform(-5.5, 5.5);
            }
            while (Uniform(0, 1.2) > Density(state, angle, x));
            return new[] { angle, (Math.Sqrt(efficiency) * x) + Gauss((1 - efficiency) / 2) };
        }));

    /// <summary>H_n(x)/√(2ⁿ n!).</summary>
    private static double Hermite(int n, double x) => Math.Sqrt(Factorial(n) / Math.Pow(2, n)) * Enumerable.Range(0, (n / 2) + 1)
        .Sum(k => Math.Pow(-1, k) * Math.Pow(2 * x, n - (2 * k)) / (Factorial(k) * Factorial(n - (2 * k))));

    private static Complex Sum(PureState state, Func<int, Complex> basis)
    {
        Complex sum = 0;
        for (int n = 0; n < state.Amplitudes.Length; n++)
        {
            sum += state.Amplitudes[n] == 0 ? 0 : state.Amplitudes[n] * basis(n);
        }

        return sum;
    }

    private PureState Pick(InputState input)
    {
        double left = random.NextDouble();
        return input.Components.FirstOrDefault(part => (left -= part.Weight) < 0, input.Components[^1]).State;
    }
}
