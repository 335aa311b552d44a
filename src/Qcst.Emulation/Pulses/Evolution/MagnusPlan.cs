using static Qcst.Emulation.LeanComplex;

namespace Qcst.Emulation;

/// <summary>The exponentials that stand for the residual terms of one classical path, in time order.</summary>
/// <param name="lane">The path's place among its <see cref="ClassicalPaths"/>.</param>
/// <param name="kerr">K.</param>
/// <param name="radius">The radius of the state in phase space.</param>
/// <param name="tolerance">The error allowed in a step.</param>
internal sealed class MagnusPlan(int lane, double kerr, double radius, double tolerance)
{
    private readonly List<ModeOperator> generators = [];

    public int Lane => lane;

    public double Radius => radius;

    /// <summary>
    /// Adds a step of length h, given the Legendre moments of β, β² and δ over it, unless its error is too large.
    /// </summary>
    public bool TryAdd(double h, ReadOnlySpan<Complex> linear, ReadOnlySpan<Complex> square, ReadOnlySpan<Complex> distance,
        JumpRates noise, bool always)
    {
        if (!always && kerr != 0 && Error(h, linear, square) > tolerance)
        {
            return false;
        }

        foreach (double sign in (ReadOnlySpan<double>)[-1, 1])
        {
            LeanComplex Half(ReadOnlySpan<Complex> moments) => (0.5 * (LeanComplex)moments[0]) + (sign * (LeanComplex)moments[1]);
            LeanComplex minusIK = new(0, -kerr), cubic = Half(linear), two = 0.5 * Half(square), delta = Half(distance);
            generators.Add(new ModeOperator(
                Number: -(noise.Down + noise.Up) * h / 4,
                Quartic: h / 4 * minusIK,
                Raise: -noise.Up * delta,
                Lower: Dot(delta, new LeanComplex(-noise.Down, 0)),
                RaiseCubic: cubic * minusIK,
                LowerCubic: Dot(cubic, minusIK),
                RaiseTwo: two * minusIK,
                LowerTwo: Dot(two, minusIK)));
        }

        return true;
    }

    public void Apply(FockLine line)
    {
        foreach (var generator in generators)
        {
            line.Exponentiate(generator);
        }
    }

    private static double Size(LeanComplex z) => Math.Sqrt(Norm(z));

    /// <summary>The size of the commutators that a step leaves out, from their Poisson brackets at the state's radius.</summary>
    private double Error(double h, ReadOnlySpan<Complex> linear, ReadOnlySpan<Complex> square)
    {
        Moment m0 = new(square[0], linear[0]), m1 = new(square[1], linear[1]), m2 = new(square[2], linear[2]),
            m3 = new(square[3], linear[3]);
        double k = Math.Abs(kerr), curvature = k * (Curvature(m0) + (6 * h * radius * radius));
        double first = Bracket(m0, m1) + (h * BracketWithQuartic(m1)), second = Bracket(m0, m2) + (h * BracketWithQuartic(m2));
        double nested = (curvature * second / 12) + (first * ((k * Curvature(m1) / 6) + (curvature * curvature / 120)));
        return k * k * (Bracket(m1, m2) + Bracket(m2, m3) + nested);
    }

    private double Curvature(in Moment x) => (2 * Size(x.Square)) + (12 * radius * Size(x.Linear));

    private double BracketWithQuartic(in Moment x) =>
        2 * radius * radius * radius * radius * (Size(x.Square) + (radius * Size(x.Linear)));

    private double Bracket(in Moment x, in Moment y)
    {
        double mixed = (2 * Size((x.Square * y.Linear) - (y.Square * x.Linear)))
            + (4 * Size(Dot(x.Square, y.Linear) - Dot(y.Square, x.Linear)));
        double cubic = 6 * Math.Abs(Dot(x.Linear, y.Linear).Im);
        return radius * radius * ((2 * Math.Abs(Dot(x.Square, y.Square).Im)) + (radius * (mixed + (radius * cubic))));
    }

    /// <summary>A moment of β² and the same moment of β.</summary>
    private readonly record struct Moment(LeanComplex Square, LeanComplex Linear);
}
