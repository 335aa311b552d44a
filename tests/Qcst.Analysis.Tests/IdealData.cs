using MathNet.Numerics.Distributions;
using Qcst.Circuits;

namespace Qcst.Testing;

/// <summary>
/// What ideal measurements of one state give, from its wavefunctions by numerical integration. It shares no formula with the
/// fits.
/// </summary>
internal sealed class IdealData(InputState state)
{
    private const double Step = 0.0625, Reach = 8;
    private const int Cells = (int)(2 * Reach / Step);

    private readonly Dictionary<double, double[]> quadratures = [];
    private readonly Dictionary<double, Complex[]> mirrored = [], shifted = [];
    private double[]? husimi;

    public static ShotTable Table(string names, IEnumerable<double[]> rows) =>
        ShotTable.From([.. names.Split(',')], rows.Select(row => new Shot([.. row], [])));

    /// <summary>A square grid about the origin.</summary>
    public static Complex[] Grid(double halfWidth, int points)
    {
        var axis = Enumerable.Range(0, points).Select(k => halfWidth * ((2.0 * k / (points - 1)) - 1));
        return [.. axis.SelectMany(re => axis.Select(im => new Complex(re, im)))];
    }

    /// <summary>The number of shots that read high, when each does so with some chance.</summary>
    public static double Count(Random random, int shots, double chance) =>
        Binomial.Sample(random, Math.Clamp(chance, 0, 1), shots);

    /// <summary>π Q(α).</summary>
    public double Vacuum(Complex alpha) => state.Components.Sum(part => part.Weight * part.State.CoherentOverlap(alpha).Norm());

    /// <summary>(π/2) W(α) = ∫ ψ*(q + y) ψ(q − y) e^{2ipy} dy.</summary>
    public double Parity(Complex alpha)
    {
        double q = Math.Sqrt(2) * alpha.Real;
        var product = Cached(mirrored, q, () => [.. Positions().Select(y => Coherence(q - y, q + y))]);
        return Integral(product, 2 * Math.Sqrt(2) * alpha.Imaginary).Real;
    }

    /// <summary>⟨D(β)⟩ = ∫ ψ*(x + s) ψ(x − s) e^{i√2 Im β x} dx, where s = Re β/√2.</summary>
    public Complex Characteristic(Complex beta)
    {
        double s = beta.Real / Math.Sqrt(2);
        var product = Cached(shifted, s, () => [.. Positions().Select(x => Coherence(x - s, x + s))]);
        return Integral(product, Math.Sqrt(2) * beta.Imaginary);
    }

    public ShotTable HusimiShots(Random random, int shots)
    {
        husimi ??= Cumulative(Positions().SelectMany(re => Positions().Select(im => Vacuum(new Complex(re, im)))));
        return Table("re,im", Enumerable.Range(0, shots).Select(_ => Math.DivRem(Pick(random, husimi), Cells))
            .Select(cell => new[] { Within(random, cell.Quotient), Within(random, cell.Remainder) }));
    }

    /// <summary>At evenly spread angles, behind a loss that mixes in the vacuum.</summary>
    public ShotTable QuadratureShots(Random random, int shots, int angles, double efficiency = 1) =>
        Table("angle,x", Enumerable.Range(0, shots).Select(shot =>
        {
            double angle = Math.PI * (shot % angles) / angles;
            double[] cumulative = Cached(quadratures, angle, () => Cumulative(Positions().Select(x =>
                state.Components.Sum(part => part.Weight * part.State.Wavefunction(x, angle).Norm()))));
            double x = Within(random, Pick(random, cumulative));
            return new[] { angle, (Math.Sqrt(efficiency) * x) + Normal.Sample(random, 0, Math.Sqrt((1 - efficiency) / 2)) };
        }));

    public ShotTable ParityCounts(Random random, IEnumerable<Complex> points, int shots, double contrast = 1) =>
        Table("re,im,shots,even", points.Select(alpha =>
            new[] { alpha.Real, alpha.Imaginary, shots, Count(random, shots, (1 + (contrast * Parity(alpha))) / 2) }));

    public ShotTable VacuumCounts(Random random, IEnumerable<Complex> points, int shots, double contrast = 1) =>
        Table("re,im,shots,empty", points.Select(alpha =>
            new[] { alpha.Real, alpha.Imaginary, shots, Count(random, shots, contrast * Vacuum(alpha)) }));

    /// <summary>Each part is the mean of its own shots.</summary>
    public ShotTable CharacteristicMeans(Random random, IEnumerable<Complex> points, int shots, double contrast = 1)
    {
        double Mean(double ideal) => (2 * Count(random, shots, (1 + (contrast * ideal)) / 2) / shots) - 1;
        return Table("re,im,c_re,c_im,shots", points.Select(beta => (Beta: beta, Ideal: Characteristic(beta))).Select(point =>
            new[] { point.Beta.Real, point.Beta.Imaginary, Mean(point.Ideal.Real), Mean(point.Ideal.Imaginary), shots }));
    }

    private static IEnumerable<double> Positions() => Enumerable.Range(0, Cells).Select(cell => ((cell + 0.5) * Step) - Reach);

    private static double Within(Random random, int cell) => ((cell + random.NextDouble()) * Step) - Reach;

    private static Complex Integral(Complex[] values, double frequency)
    {
        Complex sum = 0, wave = Phasor.Of(frequency * Positions().First()), turn = Phasor.Of(frequency * Step);
        foreach (var value in values)
        {
            (sum, wave) = (sum + (value * wave), wave * turn);
        }

        return Step * sum;
    }

    private static T Cached<T>(Dictionary<double, T> known, double key, Func<T> compute) =>
        known.TryGetValue(key, out var value) ? value : known[key] = compute();

    private static double[] Cumulative(IEnumerable<double> weights)
    {
        double sum = 0;
        return [.. weights.Select(weight => sum += weight)];
    }

    private static int Pick(Random random, double[] cumulative)
    {
        int found = Array.BinarySearch(cumulative, random.NextDouble() * cumulative[^1]);
        return found < 0 ? ~found : found;
    }

    /// <summary>⟨x|ρ|y⟩.</summary>
    private Complex Coherence(double x, double y) => state.Components.Aggregate(Complex.Zero, (sum, part) =>
        sum + (part.Weight * part.State.Wavefunction(x) * Complex.Conjugate(part.State.Wavefunction(y))));
}
