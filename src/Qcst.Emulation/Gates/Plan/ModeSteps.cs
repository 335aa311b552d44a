using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>D(α), or D(−α) where the qubit with bit <paramref name="Control"/> is 1.</summary>
/// <param name="Control">0 for no qubit.</param>
/// <param name="Alpha">α.</param>
/// <param name="Condition">The bit that must be 1.</param>
/// <param name="Carried">Whether it goes into the mode's offset and leaves the grid alone.</param>
internal readonly record struct DisplacementTerm(int Control, Complex Alpha, int? Condition, bool Carried = false);

/// <summary>A run of displacements of one mode, along any axes, applied in one pass.</summary>
internal sealed class DisplacementRun(int mode, DisplacementTerm[] terms) : PlainStep
{
    public override IEnumerable<int> Reads => terms.Select(term => term.Condition).OfType<int>();

    public override void Apply(Branch branch)
    {
        var onRows = new List<RowDisplacement>(terms.Length);
        var intoFrame = Phasor.Of(branch[mode].Turn);
        foreach (var term in terms)
        {
            if (!branch.Allows(term.Condition))
            {
                continue;
            }

            if (term.Carried)
            {
                branch.AddOffset(mode, term.Alpha, after: true);
            }
            else
            {
                // D(α)D(o) = e^{2i Im(αo*)} D(o)D(α).
                double phase = 2 * (term.Alpha * Complex.Conjugate(branch[mode].Offset)).Imaginary;
                onRows.Add(new RowDisplacement(term.Control, term.Alpha * intoFrame, phase));
            }
        }

        if (onRows.Count > 0)
        {
            branch.DisplaceRows(mode, [.. onRows]);
        }
    }
}

/// <summary>A <see cref="Gate.Steer"/>.</summary>
/// <param name="op">The gate.</param>
/// <param name="control">The bit of its qubit.</param>
/// <param name="choice">The number of the map to apply.</param>
internal sealed class SteerGate(Operation op, int control, BoundFormula choice) : PlainStep
{
    private readonly List<Reflection>[] maps = [.. StateMap.Of(op).Select(map => map.Reflections())];

    public override IEnumerable<int> Reads => choice.Reads;

    public override void Apply(Branch branch) =>
        FockGates.Reflect(branch, op.Modes[0].Index, control, maps[(int)choice.Evaluate(branch.Record)]);
}

/// <summary>Any other gate on modes but a displacement.</summary>
/// <param name="op">The gate.</param>
/// <param name="control">The bit of its qubit, or 0.</param>
/// <param name="condition">The bit that must be 1.</param>
internal sealed class ModeGate(Operation op, int control, int? condition) : PlainStep
{
    public override IEnumerable<int> Reads => condition is { } read ? [read] : [];

    public override void Apply(Branch branch)
    {
        if (!branch.Allows(condition))
        {
            return;
        }

        int first = op.Modes[0].Index, last = op.Modes[^1].Index;
        switch (op.Gate)
        {
            case Gate.Rotate:
                var (axis, turn) = (branch[first], Phasor.Of(-op.Arguments[0]));
                branch[first] =
                    axis with { Offset = axis.Offset * turn, Turn = Math.IEEERemainder(axis.Turn - turn.Phase, 2 * Math.PI) };
                break;
            case Gate.ModeSwap:
                branch.Axes = [.. branch.Axes.Select(held =>
                    held with { Mode = held.Mode == first ? last : held.Mode == last ? first : held.Mode })];
                break;
            case Gate.Kerr or Gate.Snap or Gate.SelectiveRotation or Gate.JaynesCummings or Gate.AntiJaynesCummings:
                FockGates.Apply(branch, op, control);
                break;
            default:
                if (control != 0 || op.Gate == Gate.Cubic)
                {
                    branch.AbsorbOffset(first);
                    branch.AbsorbOffset(last);
                }

                Shear(new Shears(branch, control));
                break;
        }
    }

    private void Shear(Shears shears)
    {
        var (a, b, values) = (op.Modes[0], op.Modes[^1], op.Arguments);

        // Two-mode gates fix only the sum or the difference of their quadratures' angles, so the second mode need not turn.
        var free = shears.Aligned(b);
        switch (op.Gate)
        {
            case Gate.Sum or Gate.ConditionalSum:
                shears.Couple(values[0], new Quadrature(a, values[1]), new Quadrature(b, values[2]));
                break;
            case Gate.Squeeze or Gate.ConditionalSqueeze:
                var diagonal = new Quadrature(a, (values[1] / 2) - (Math.PI / 4));
                shears.Flow(values[0], diagonal, diagonal, hyperbolic: true);
                break;
            case Gate.BeamSplitter or Gate.ConditionalBeamSplitter:
                shears.Flow(values[0] / 2, new Quadrature(a, free.Angle + values[1]), free, hyperbolic: false);
                break;
            case Gate.TwoModeSqueeze or Gate.ConditionalTwoModeSqueeze:
                shears.Flow(values[0], new Quadrature(a, values[1] + (Math.PI / 2) - free.Angle), free, hyperbolic: true);
                break;
            case Gate.ConditionalRotate:
                shears.Rotate(values[0] / 2, a);
                break;
            case Gate.Cubic:
                shears.Cube(-values[0], a.Q);
                break;
            default:
                throw new InvalidOperationException($"The gate engine has no kernel for {op.Gate}.");
        }
    }
}

/// <summary>
/// Traces out a mode that nothing uses again, keeping only as many parts as its Schmidt rank if that is within a limit.
/// </summary>
internal sealed class RetireMode(int mode, int mostRank) : PlainStep
{
    public override void Apply(Branch branch)
    {
        int place = branch.PlaceOf(mode);
        LinearSpan.TraceOut(branch, branch.Axes[place].Size, branch.Stride(place), mostRank);
        branch.Axes = branch.Axes.RemoveAt(place);
    }
}
