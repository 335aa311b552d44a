using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Qcst.Compiler.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Qcst.Compiler;

/// <summary>
/// The cost of ECD layers, log(infidelity + weight at the cutoff) + a price on Σ|β|, and its exact gradient from one pass
/// forwards and one back.
/// </summary>
internal sealed class EcdObjective : ILaneObjective
{
    /// <summary>One unit of |β| less is worth this share more infidelity. Pulses grow longer and less exact with |β|.</summary>
    public const float Price = 0.02f;

    /// <summary>Keeps the logarithm above the rounding of single precision.</summary>
    public const float Floor = 1e-7f;

    /// <summary>Weight in this many top levels of a mode, after any step, counts as lost.</summary>
    public const int GuardLevels = 2;

    /// <summary>Rounds off the corner of |α| at 0.</summary>
    public const float Smoothing = 0.05f;

    private readonly EcdAnsatz ansatz;
    private readonly int size;
    private readonly int[] strides, guarded;
    private readonly float[][] photons;
    private readonly StepKernel[] steps;
    private readonly AlignedBuffer<Spinor> inputs, targets, states, adjoint;
    private readonly Lanes[] turnsAfter, turnsBefore;

    /// <param name="problem">Cut to levels that are multiples of <see cref="PositionBasis.Granularity"/>.</param>
    /// <param name="ansatz">The layers.</param>
    public EcdObjective(Isometry problem, EcdAnsatz ansatz)
    {
        int[] levels = [.. problem.Inputs.ModeLevels];
        (this.ansatz, size) = (ansatz, problem.Inputs.Amplitudes.Length / 2);
        strides = levels is [_, var inner] ? [inner, 1] : [1];
        var places = Enumerable.Range(0, size);
        photons = [.. levels.Select((count, mode) => places.Select(k => (float)(k / strides[mode] % count)).ToArray())];
        guarded = [.. places.Where(k => levels.Where((count, mode) => photons[mode][k] >= count - GuardLevels).Any())];

        var scratch = new AlignedBuffer<Spinor>(2 * levels.Max());
        steps = [.. Enumerable.Range(0, ansatz.Steps).Select(step =>
            new StepKernel(levels[ansatz.ModeOf(step)], strides[ansatz.ModeOf(step)], step < ansatz.Depth, scratch))];
        (inputs, targets) = (Broadcast(problem.Inputs), Broadcast(problem.Targets));
        (states, adjoint) = (new(size * (steps.Length + 1)), new(size));
        (turnsAfter, turnsBefore) = (new Lanes[levels.Length], new Lanes[levels.Length]);
    }

    public int Parameters => ansatz.Parameters;

    /// <summary>The infidelity and the weight at the cutoff that a cost stands for.</summary>
    public static double Loss(EcdAnsatz ansatz, Trial trial)
    {
        var layers = trial.Point.Chunk(EcdAnsatz.StepSize).Take(ansatz.Depth);
        double reach = layers.Sum(values => double.Hypot(double.Hypot(values[2], values[3]), Smoothing));
        return Math.Exp(trial.Cost - (2 * Price * reach)) - Floor;
    }

    [MethodImpl(Kernel)]
    public Lanes Evaluate(ReadOnlySpan<Lanes> point, Span<Lanes> gradient)
    {
        TurnFrames(point[ansatz.Frames..]);
        for (int step = 0; step < steps.Length; step++)
        {
            var values = point.Slice(EcdAnsatz.StepSize * step, EcdAnsatz.StepSize);
            steps[step].Set(values[0], values[1], values[2], values[3]);
            steps[step].Apply(Before(step), Before(step + 1));
        }

        var loss = Residual(Before(steps.Length)) + All(Floor);
        loss += CarryBack(gradient);
        Lanes cost = Vector512.Log(loss), scale = Lanes.One / loss;
        foreach (ref var slope in gradient)
        {
            slope *= scale;
        }

        // |β| = 2|α|.
        for (int step = 0, re = 2; step < ansatz.Depth; step++, re += EcdAnsatz.StepSize)
        {
            var reach = Vector512.Sqrt(Fma(steps[step].Reach, steps[step].Reach, All(Smoothing * Smoothing)));
            cost += reach * (2 * Price);
            gradient[re] += point[re] / reach * (2 * Price);
            gradient[re + 1] += point[re + 1] / reach * (2 * Price);
        }

        return cost;
    }

    /// <summary>The state's axes are column, qubit and modes. Here the qubit moves inside each <see cref="Spinor"/>.</summary>
    private AlignedBuffer<Spinor> Broadcast(FockState state)
    {
        var buffer = new AlignedBuffer<Spinor>(size);
        int modeSize = size / state.Columns;
        for (int k = 0; k < size; k++)
        {
            int zero = k + (k / modeSize * modeSize);
            buffer.Span[k] = Spinor.All(state.Amplitudes[zero], state.Amplitudes[zero + modeSize]);
        }

        return buffer;
    }

    private Span<Spinor> Before(int step) => states.Span.Slice(step * size, size);

    /// <summary>Starts from exp(−i(ζZ/2 + Σωn)) times the inputs.</summary>
    [MethodImpl(Kernel)]
    private void TurnFrames(ReadOnlySpan<Lanes> frames)
    {
        var (sinZ, cosZ) = SinCos(frames[0] * 0.5f);
        Span<Spinor> start = Before(0), given = inputs.Span;
        for (int k = 0; k < start.Length; k++)
        {
            var angle = Lanes.Zero;
            for (int mode = 0; mode < photons.Length; mode++)
            {
                angle -= frames[1 + mode] * photons[mode][k];
            }

            var (sin, cos) = SinCos(angle);
            start[k] = given[k].Times(cos, sin).Times(cosZ, -sinZ, cosZ, sinZ);
        }
    }

    /// <summary>
    /// Sets the adjoint to the part of the final state that is not along the targets. Its squared norm is the infidelity, with
    /// far less rounding than 1 − |overlap|² has.
    /// </summary>
    [MethodImpl(Kernel)]
    private Lanes Residual(ReadOnlySpan<Spinor> final)
    {
        Span<Spinor> wanted = targets.Span, residual = adjoint.Span;
        Lanes re = Lanes.Zero, im = Lanes.Zero, norm = Lanes.Zero;
        for (int k = 0; k < final.Length; k++)
        {
            re += wanted[k].RealOverlap(final[k]);
            im += wanted[k].ImaginaryOverlap(final[k]);
        }

        for (int k = 0; k < final.Length; k++)
        {
            residual[k] = final[k].Plus(-Lanes.One, wanted[k].Times(re, im));
            norm += residual[k].RealOverlap(residual[k]);
        }

        return norm;
    }

    /// <summary>Fills in the gradient of the loss, from the last step to the first.</summary>
    /// <returns>The weight at the cutoff, summed over the steps.</returns>
    [MethodImpl(Kernel)]
    private Lanes CarryBack(Span<Lanes> gradient)
    {
        var chi = adjoint.Span;
        var lost = Lanes.Zero;
        var zAfter = Sensitivities.ToQubit(chi, Before(steps.Length)).Z;
        FindTurns(steps.Length, turnsAfter);
        for (int step = steps.Length - 1; step >= 0; step--)
        {
            var (kernel, mode) = (steps[step], ansatz.ModeOf(step));
            lost += Guard(Before(step + 1));
            var shift = Sensitivities.ToDisplacement(chi, Before(step + 1), photons[mode], strides[mode], step < ansatz.Depth);
            kernel.Undo(chi);
            var qubit = Sensitivities.ToQubit(chi, Before(step));
            FindTurns(step, turnsBefore);

            // Turning an axis is the same as turning the frame one way before the gate, and back after it.
            var slopes = gradient.Slice(EcdAnsatz.StepSize * step, EcdAnsatz.StepSize);
            slopes[0] = Fma(kernel.Axis.Cos, qubit.X, kernel.Axis.Sin * qubit.Y);
            slopes[1] = zAfter - qubit.Z;
            (slopes[2], slopes[3]) = DisplacementSlopes(kernel, shift, turnsBefore[mode] - turnsAfter[mode]);
            zAfter = qubit.Z;
            turnsBefore.AsSpan().CopyTo(turnsAfter);
        }

        gradient[ansatz.Frames] = zAfter;
        turnsAfter.AsSpan().CopyTo(gradient[(ansatz.Frames + 1)..]);
        return lost;
    }

    /// <summary>
    /// On truncated levels only displacements along one line commute. So the slope across α comes from the slope in its phase,
    /// except where α is too small to divide by.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Lanes Re, Lanes Im) DisplacementSlopes(StepKernel kernel, (Lanes Re, Lanes Im) shift, Lanes byPhase)
    {
        var (sin, cos) = kernel.Direction;
        var along = Fma(cos, shift.Re, sin * shift.Im);
        var across = Vector512.ConditionalSelect(
            Vector512.GreaterThan(kernel.Reach, All(0.02f)), byPhase / kernel.Reach, Fma(cos, shift.Im, -sin * shift.Re));
        return (Fma(cos, along, -sin * across), Fma(sin, along, cos * across));
    }

    private void FindTurns(int step, Lanes[] turns)
    {
        for (int mode = 0; mode < turns.Length; mode++)
        {
            turns[mode] = Sensitivities.ToTurn(adjoint.Span, Before(step), photons[mode]);
        }
    }

    /// <summary>The weight in the top levels. Its gradient joins the adjoint.</summary>
    [MethodImpl(Kernel)]
    private Lanes Guard(ReadOnlySpan<Spinor> state)
    {
        var chi = adjoint.Span;
        var weight = Lanes.Zero;
        foreach (int k in guarded)
        {
            weight += state[k].RealOverlap(state[k]);
            chi[k] = chi[k].Plus(Lanes.One, state[k]);
        }

        return weight;
    }
}
