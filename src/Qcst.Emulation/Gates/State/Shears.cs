using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// Gates made of phases e^{i c x y ...} in quadratures. How far such a phase pushes a point depends on where the point is, so the
/// state is kept out of a guard band at the edges, and the phase is applied in steps too small to carry anything across the band.
/// </summary>
/// <param name="branch">The state.</param>
/// <param name="control">The bit of the qubit whose 1 inverts each gate, or 0. A controlled gate needs modes without offsets.</param>
internal readonly struct Shears(Branch branch, int control = 0)
{
    private const double InnerShare = 0.8;
    private const double QuarterTurn = Math.PI / 2;

    // Three shears make a rotation or a squeeze of up to this size without stretching the state much on the way.
    private const double LongestFlow = 0.45;

    /// <summary>exp(i c x y), for quadratures of two modes or the same quadrature twice.</summary>
    public void Couple(double c, Quadrature x, Quadrature y)
    {
        ForeseeGain(x, y, Math.Abs(c));
        Coordinate first = Align(x), second = Align(y);
        Apply(c, first, second);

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
        Multiply(tau / 2, []);
    }

    /// <summary>exp(i c x³) for a mode without an offset.</summary>
    public void Cube(double c, Quadrature x)
    {
        var coordinate = Align(x);
        Apply(c, coordinate, coordinate, coordinate);
    }

    /// <summary>A quadrature that lies along an axis of the mode's grid already.</summary>
    public Quadrature Aligned(Mode mode) => new(mode, -branch[mode.Index].Turn);

    public double OffsetAlong(Quadrature x) => Math.Sqrt(2) * (branch[x.Mode.Index].Offset * Phasor.Of(-x.Angle)).Real;

    /// <summary>Turns what is stored by at most 45°, so that a quadrature, less its offset, is plus or minus a grid coordinate.</summary>
    public Coordinate Align(Quadrature x)
    {
        int mode = x.Mode.Index;
        branch.Unfold(mode);
        var (sin, cos) = Math.SinCos(x.Angle + branch[mode].Turn);
        double angle = Math.Atan2(sin, cos);
        int quarters = (int)Math.Round(angle / QuarterTurn);
        double rest = angle - (quarters * QuarterTurn);
        if (Math.Abs(rest) > 1e-13)
        {
            var plain = new Shears(branch);
            Coordinate facing = new(mode, branch[mode].Momentum, 1), other = facing with { Momentum = !facing.Momentum };
            plain.Apply(-Math.Tan(rest / 2) / 2, facing, facing);
            plain.Apply(-Math.Sin(rest) / 2, other, other);
            plain.Apply(-Math.Tan(rest / 2) / 2, facing, facing);
            branch.Phase += rest / 2;
            branch[mode] = branch[mode] with { Turn = branch[mode].Turn - rest };
        }

        return new Coordinate(mode, (quarters & 1) != 0, (quarters & 2) == 0 ? 1 : -1);
    }

    /// <summary>A gate that stretches phase space g times needs room for its narrowest and its widest state.</summary>
    private void ForeseeGain(Quadrature x, Quadrature y, double gain)
    {
        ModeAxis first = branch[x.Mode.Index], second = branch[y.Mode.Index];
        branch.Sizes.Foresee(branch.Sizes[first.Owner] >= branch.Sizes[second.Owner] ? first : second, 3 * Math.Sqrt(gain));
    }

    private void Apply(double c, params Coordinate[] factors)
    {
        var state = branch;
        int[] modes = [.. factors.Select(factor => factor.Mode).Distinct()];
        foreach (int mode in modes.Where(mode => !state[mode].Guarded))
        {
            state.Flip(mode, InnerShare);
            state.Flip(mode, InnerShare);
            state[mode] = state[mode] with { Guarded = true };
        }

        // The push on a mode is the phase's slope along it, and a jump across both of its bands is 2(1 − share) half-widths.
        double largest = factors.Aggregate(Math.Abs(c), (product, factor) => product * InnerShare * state[factor.Mode].Grid!.HalfWidth);
        double steps = Math.Ceiling(modes.Max(mode => factors.Count(factor => factor.Mode == mode) * largest
            / (2 * (1 - InnerShare) * InnerShare * Math.Pow(state[mode].Grid!.HalfWidth, 2))));
        for (long step = 0; step < steps; step++)
        {
            Array.ForEach(factors, factor => state.Face(factor.Mode, factor.Momentum));
            Multiply(c / steps, factors);
            Array.ForEach(modes, mode => state.Flip(mode, InnerShare));
        }
    }

    private unsafe void Multiply(double c, Coordinate[] factors)
    {
        var (state, mask, last) = (branch, control, branch.Axes[^1]);
        int rowsInBlock = state.RowLength / last.Size;
        double signed = factors.Aggregate(c, (product, factor) => product * factor.Sign);
        var outer = factors.Where(factor => factor.Mode != last.Mode)
            .Select(factor => (Axis: state[factor.Mode], Stride: state.Stride(state.PlaceOf(factor.Mode)) / last.Size)).ToArray();
        PhaseKernel.Apply(state.Data, last.Grid!, last.Momentum, factors.Length - outer.Length, row =>
        {
            double coefficient = ((row / rowsInBlock) & mask) == 0 ? signed : -signed;
            foreach (var (axis, stride) in outer)
            {
                coefficient *= axis.Grid!.Coordinates(axis.Momentum)[(row / stride) & (axis.Size - 1)];
            }

            return coefficient;
        });
    }

    /// <summary>Plus or minus the q or p of a mode's grid.</summary>
    public readonly record struct Coordinate(int Mode, bool Momentum, int Sign);
}
