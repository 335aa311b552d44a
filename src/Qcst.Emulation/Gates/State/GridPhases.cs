namespace Qcst.Emulation;

/// <summary>Plus or minus the q or p of a mode's grid.</summary>
internal readonly record struct GridCoordinate(int Mode, bool Momentum, int Sign = 1)
{
    /// <summary>The coordinate that a phase e^{ik·this} raises by k.</summary>
    public GridCoordinate Conjugate => new(Mode, !Momentum, Momentum ? -Sign : Sign);
}

/// <summary>Phases in grid coordinates, applied so that nothing can wrap round a grid unseen.</summary>
/// <param name="branch">The state.</param>
/// <param name="control">The bit of the qubit whose 1 negates each phase, or 0.</param>
internal readonly struct GridPhases(Branch branch, int control = 0)
{
    /// <summary>The share of the half-width that lies inside the guard bands.</summary>
    public const double InnerShare = 0.8;

    /// <summary>e^{i c x^power}. It pushes a point by an amount that no one basis shows together with where the point lands, so
    /// the state is kept out of the guard bands, and the phase is applied in steps too small to carry anything across
    /// them.</summary>
    public void Power(double c, GridCoordinate x, int power)
    {
        if (!branch[x.Mode].Guarded)
        {
            branch.Flip(x.Mode, InnerShare);
            branch.Flip(x.Mode, InnerShare);
            branch[x.Mode] = branch[x.Mode] with { Guarded = true };
        }

        double edge = branch[x.Mode].Grid!.HalfWidth, extent = power > 2 ? Extent(x) : InnerShare * edge;
        double push = Math.Abs(c) * power * Math.Pow(extent, power - 1);
        double steps = Math.Ceiling(push / (2 * (1 - InnerShare) * edge));
        for (long step = 0; step < steps; step++)
        {
            branch.Face(x.Mode, x.Momentum);
            Multiply(c / steps, [.. Enumerable.Repeat(x, power)]);
            branch.Flip(x.Mode, InnerShare);
        }
    }

    /// <summary>
    /// e^{i c x y} on two modes. Each is pushed by the other's coordinate, so the points that leave one grid can be weighed
    /// beforehand, and those that came round the other afterwards.
    /// </summary>
    public void Product(double c, GridCoordinate x, GridCoordinate y)
    {
        if (branch[x.Mode].Momentum != x.Momentum)
        {
            (x, y) = (y, x);
        }

        branch.Face(x.Mode, x.Momentum);
        branch.Face(y.Mode, !y.Momentum);
        CheckStrip(y.Conjugate, c, x, GridSizes.UsableShare);
        branch.Flip(y.Mode);
        Multiply(c, [x, y]);
        branch.Flip(x.Mode);
        CheckStrip(x.Conjugate, -c, y, 1);
        branch[x.Mode] = branch[x.Mode] with { Guarded = false };
        branch[y.Mode] = branch[y.Mode] with { Guarded = false };
    }

    /// <summary>e^{i c x y ...}, for coordinates that the modes are stored in.</summary>
    public void Multiply(double c, GridCoordinate[] factors)
    {
        var (self, last) = (this, branch.Axes[^1]);
        var signed = SignedByRow(factors.Aggregate(c, (product, factor) => product * factor.Sign));
        Func<int, double>[] outer =
            [.. factors.Where(factor => factor.Mode != last.Mode).Select(factor => self.ByRow(factor.Mode))];
        PhaseKernel.Apply(branch.Data, last.Grid!, last.Momentum, factors.Length - outer.Length, row =>
        {
            double coefficient = signed(row);
            foreach (var coordinate in outer)
            {
                coefficient *= coordinate(row);
            }

            return coefficient;
        });
    }

    /// <summary>
    /// Within a factor of two, how far the state reaches along a coordinate. A phase in it leaves that as it is, and a steep one
    /// would need far too many steps if the whole grid were taken to be filled.
    /// </summary>
    private double Extent(GridCoordinate x)
    {
        branch.Face(x.Mode, x.Momentum);
        double extent = InnerShare * branch[x.Mode].Grid!.HalfWidth;
        while (extent > 1 && GridSizes.IsNegligible(WeighStrip(x, 0, x, extent / 2)))
        {
            extent /= 2;
        }

        return extent;
    }

    /// <summary>Checks that pushed + c·pusher stays within a share of the pushed mode's half-width.</summary>
    private void CheckStrip(GridCoordinate pushed, double c, GridCoordinate pusher, double share)
    {
        var axis = branch[pushed.Mode];
        branch.Sizes.Check(axis, WeighStrip(pushed, c, pusher, share * axis.Grid!.HalfWidth));
    }

    private Overhang WeighStrip(GridCoordinate pushed, double c, GridCoordinate pusher, double limit)
    {
        var last = branch.Axes[^1];
        Func<int, double> rate = SignedByRow(c * pushed.Sign * pusher.Sign), own = ByRow(pushed.Mode), other = ByRow(pusher.Mode);
        Func<int, (double, double)> line = last.Mode == pushed.Mode ? row => (1, rate(row) * other(row))
            : last.Mode == pusher.Mode ? row => (rate(row), own(row))
            : row => (0, own(row) + (rate(row) * other(row)));
        var kernel = new StripKernel(branch.Data.Planes, last.Grid!, last.Momentum, limit, line);
        return Chunks.Run(kernel, branch.Data.Length / last.Size, last.Size, last.Size);
    }

    private Func<int, double> SignedByRow(double value)
    {
        int mask = control, rowsInBlock = branch.RowLength / branch.Axes[^1].Size;
        return row => ((row / rowsInBlock) & mask) == 0 ? value : -value;
    }

    /// <summary>The stored coordinate of a mode other than the last, in each row of the last.</summary>
    private unsafe Func<int, double> ByRow(int mode)
    {
        var axis = branch[mode];
        int shift = BitOperations.Log2((uint)(branch.Stride(branch.PlaceOf(mode)) / branch.Axes[^1].Size));
        return row => axis.Grid!.Coordinates(axis.Momentum)[(row >> shift) & (axis.Size - 1)];
    }
}
