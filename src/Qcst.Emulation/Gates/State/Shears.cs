using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>Gates made of phases in quadratures, carried through the modes' offsets and turns.</summary>
/// <param name="branch">The state.</param>
/// <param name="control">The bit of the qubit whose 1 inverts each gate, or 0. A controlled gate needs modes without
/// offsets.</param>
internal readonly struct Shears(Branch branch, int control = 0)
{
    private const double QuarterTurn = Math.PI / 2;

    // Three shears make a rotation or a squeeze of up to this size without stretching the state much on the way.
    private const double LongestFlow = 0.45;

    private GridPhases Phases => new(branch, control);

    /// <summary>exp(i c x y), for quadratures of two modes or the same quadrature twice.</summary>
    public void Couple(double c, Quadrature x, Quadrature y)
    {
        ForeseeGain(x, y, Math.Abs(c));
        GridCoordinate first = Align(x), second = Align(y);
        if (x.Mode == y.Mode)
        {
            Phases.Power(c, first, 2);
        }
        else
        {
            Phases.Product(c, first, second);
        }

        // With offsets u and v along the two quadratures the phase is c(x + u)(y + v), and its linear terms are displacements.
        double u = OffsetAlong(x), v = OffsetAlong(y);
        branch.Phase += c * u * v;
        branch.AddOffset(x.Mode.Index, c * v / Math.Sqrt(2) * Phasor.Of(x.Angle + QuarterTurn), after: false);
        branch.AddOffset(y.Mode.Index, c * u / Math.Sqrt(2) * Phasor.Of(y.Angle + QuarterTurn), after: false);
    }

    /// <summary>
    /// exp(−iτ(x y ± x′y′)), where a prime turns a quadrature by 90° and the minus sign is the hyperbolic one.
    /// For one mode the exponent is halved.
    /// </summary>
    public void Flow(double tau, Quadrature x, Quadrature y, bool hyperbolic)
    {
        ForeseeGain(x, y, hyperbolic ? Math.Exp(Math.Abs(tau)) : 1);
        tau = hyperbolic ? tau : Math.IEEERemainder(tau, 2 * Math.PI);
        double steps = Math.Ceiling(Math.Abs(tau) / LongestFlow), t = tau / steps, share = x.Mode == y.Mode ? 0.5 : 1;
        var (outer, inner) = hyperbolic ? (Math.Tanh(t / 2), -Math.Sinh(t)) : (Math.Tan(t / 2), Math.Sin(t));
        for (long step = 0; step < steps; step++)
        {
            Couple(-share * outer * (step == 0 ? 1 : 2), x, y);
            Couple(-share * inner, x with { Angle = x.Angle + QuarterTurn }, y with { Angle = y.Angle + QuarterTurn });
            if (step + 1 >= steps)
            {
                Couple(-share * outer, x, y);
            }
        }
    }

    /// <summary>exp(−iτn) by shears, which a control qubit can invert.</summary>
    public void Rotate(double tau, Mode mode)
    {
        tau = Math.IEEERemainder(tau, 2 * Math.PI);
        branch.Unfold(mode.Index);
        Flow(tau, Aligned(mode), Aligned(mode), hyperbolic: false);
        Phases.Multiply(tau / 2, []);
    }

    /// <summary>exp(i c x³) for a mode without an offset.</summary>
    public void Cube(double c, Quadrature x) => Phases.Power(c, Align(x), 3);

    /// <summary>A quadrature that lies along an axis of the mode's grid already.</summary>
    public Quadrature Aligned(Mode mode) => new(mode, -branch[mode.Index].Turn);

    public double OffsetAlong(Quadrature x) => Math.Sqrt(2) * (branch[x.Mode.Index].Offset * Phasor.Of(-x.Angle)).Real;

    /// <summary>
    /// Turns what is stored by at most 45°, so that a quadrature, less its offset, is plus or minus a grid coordinate.
    /// </summary>
    public GridCoordinate Align(Quadrature x)
    {
        int mode = x.Mode.Index;
        branch.Unfold(mode);
        var (sin, cos) = Math.SinCos(x.Angle + branch[mode].Turn);
        double angle = Math.Atan2(sin, cos);
        int quarters = (int)Math.Round(angle / QuarterTurn);
        double rest = angle - (quarters * QuarterTurn);
        if (Math.Abs(rest) > 1e-13)
        {
            var (plain, facing) = (new GridPhases(branch), new GridCoordinate(mode, branch[mode].Momentum));
            plain.Power(-Math.Tan(rest / 2) / 2, facing, 2);
            plain.Power(-Math.Sin(rest) / 2, facing.Conjugate, 2);
            plain.Power(-Math.Tan(rest / 2) / 2, facing, 2);
            branch.Phase += rest / 2;
            branch[mode] = branch[mode] with { Turn = branch[mode].Turn - rest };
        }

        return new GridCoordinate(mode, (quarters & 1) != 0, (quarters & 2) == 0 ? 1 : -1);
    }

    /// <summary>A gate that stretches phase space g times needs room for its narrowest and its widest state.</summary>
    private void ForeseeGain(Quadrature x, Quadrature y, double gain)
    {
        ModeAxis first = branch[x.Mode.Index], second = branch[y.Mode.Index];
        branch.Sizes.Foresee(branch.Sizes[first.Owner] >= branch.Sizes[second.Owner] ? first : second, 3 * Math.Sqrt(gain));
    }
}
