using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Qcst.Compiler.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Qcst.Compiler;

/// <summary>A point of a search, and its cost.</summary>
internal sealed record Trial(float[] Point, float Cost);

/// <summary>
/// Minimises by BFGS within a trust radius, from sixteen starts in step or from one. A line search would make all wait for the
/// slowest lane, so each lane makes one trial a step, and learns the curvature from it even where it is turned down.
/// Parameters should be scaled so that a change of 1 is a large one.
/// </summary>
internal sealed class Bfgs(ILaneObjective objective)
{
    public const int Width = 16;

    /// <summary>Progress is looked at after so many steps.</summary>
    public const int Patience = 25;

    private const float FirstRadius = 0.3f, WidestRadius = 1.5f;

    // Sixteen starts end when that many steps gain no lane more than this.
    private const float LeastGain = 2e-4f;

    private readonly int size = objective.Parameters;
    private readonly AlignedBuffer<Lanes> vectors = new(7 * objective.Parameters);
    private readonly InverseHessian curvature = InverseHessian.For(objective);
    private bool hasRun;

    private Span<Lanes> Point => Vector(0);

    private Span<Lanes> Gradient => Vector(1);

    private Span<Lanes> Step => Vector(2);

    private Span<Lanes> TrialPoint => Vector(3);

    private Span<Lanes> TrialGradient => Vector(4);

    private Span<Lanes> GradientChange => Vector(5);

    private Span<Lanes> PredictedStep => Vector(6);

    /// <summary>The best point that each of up to sixteen starts reaches in at most so many steps.</summary>
    public Trial[] Minimise(IReadOnlyList<float[]> starts, int steps)
    {
        for (int k = 0; k < size; k++)
        {
            Point[k] = Vector512.Create([.. Enumerable.Range(0, Width).Select(lane => starts[lane % starts.Count][k])]);
        }

        curvature.Forget(Lanes.AllBitsSet);
        var cost = Descend(steps, (earlier, now) => !Vector512.GreaterThanAny(earlier - now, All(LeastGain)));
        Lanes[] found = Point.ToArray();
        return [.. starts.Select((_, lane) => new Trial([.. found.Select(values => values[lane])], cost[lane]))];
    }

    /// <summary>
    /// Improves the point of an objective that is one search. What was learnt in earlier calls is kept, so that a cost which
    /// has changed a little is soon minimised again.
    /// </summary>
    /// <param name="start">All the parameters.</param>
    /// <param name="steps">The most steps.</param>
    /// <param name="isDone">Is given the cost every few steps.</param>
    public Trial Continue(float[] start, int steps, Predicate<float> isDone)
    {
        if (!hasRun)
        {
            curvature.Forget(Lanes.AllBitsSet);
            hasRun = true;
        }

        var point = MemoryMarshal.Cast<Lanes, float>(Point);
        start.CopyTo(point);
        float cost = Descend(steps, (_, now) => isDone(now[0]))[0];
        return new Trial(point.ToArray(), cost);
    }

    private Span<Lanes> Vector(int index) => vectors.Span.Slice(index * size, size);

    [MethodImpl(Kernel)]
    private Lanes Descend(int steps, Func<Lanes, Lanes, bool> isDone)
    {
        Lanes cost = objective.Evaluate(Point, Gradient), earlierCost = cost, radius = All(FirstRadius);
        for (int step = 1; step <= steps; step++)
        {
            var length = Propose(radius);
            var trialCost = objective.Evaluate(TrialPoint, TrialGradient);
            var accepted = Vector512.LessThan(trialCost, cost);
            Learn(accepted);
            Select(accepted, TrialPoint, Point);
            Select(accepted, TrialGradient, Gradient);
            cost = Vector512.ConditionalSelect(accepted, trialCost, cost);
            var widened = Vector512.Min(Vector512.Max(radius, length * 2), All(WidestRadius));
            radius = Vector512.ConditionalSelect(accepted, widened, Vector512.Max(length * 0.5f, All(1e-6f)));
            if (step % Patience == 0)
            {
                if (isDone(earlierCost, cost))
                {
                    break;
                }

                earlierCost = cost;
            }
        }

        return cost;
    }

    /// <summary>Sets the step −Hg, cut to the radius, and the trial point.</summary>
    /// <returns>The step's length.</returns>
    [MethodImpl(Kernel)]
    private Lanes Propose(Lanes radius)
    {
        Span<Lanes> step = Step, point = Point, trial = TrialPoint;
        curvature.Multiply(Gradient, step);

        // Rounding can leave H no longer positive.
        var uphill = ~Vector512.GreaterThanOrEqual(curvature.Inner(step, Gradient), Lanes.Zero);
        if (Vector512.ExtractMostSignificantBits(uphill) != 0)
        {
            curvature.Forget(uphill);
            Select(uphill, Gradient, step);
        }

        var full = Vector512.Sqrt(curvature.Inner(step, step)) + All(1e-20f);
        Lanes length = Vector512.Min(full, radius), scale = -length / full;
        for (int k = 0; k < step.Length; k++)
        {
            step[k] *= scale;
            trial[k] = point[k] + step[k];
        }

        return length;
    }

    /// <summary>
    /// H += (ρ + ρ² y·Hy) ssᵀ − ρ (s (Hy)ᵀ + (Hy) sᵀ), for the step s, the change y in the gradient and ρ = 1/(s·y).
    /// </summary>
    [MethodImpl(Kernel)]
    private void Learn(Lanes accepted)
    {
        Span<Lanes> s = Step, y = GradientChange, hy = PredictedStep, before = Gradient, after = TrialGradient;
        for (int k = 0; k < y.Length; k++)
        {
            y[k] = after[k] - before[k];
        }

        // Where a good step finds little curvature or none, y is damped towards the old gradient, which lengthens the next step.
        var slope = curvature.Inner(s, before);
        var shortfall = Vector512.Max(Fma(slope, All(-0.2f), -curvature.Inner(s, y)), Lanes.Zero);
        var damping = (shortfall / Vector512.Min(slope, All(-1e-30f))) & accepted;
        for (int k = 0; k < y.Length; k++)
        {
            y[k] = Fma(damping, before[k], y[k]);
        }

        curvature.Multiply(y, hy);
        Lanes bend = curvature.Inner(s, y), rho = (Lanes.One / bend) & Vector512.GreaterThan(bend, All(1e-9f));
        curvature.Update(Fma(rho * rho, curvature.Inner(y, hy), rho), rho, s, hy);
    }

    [MethodImpl(Kernel)]
    private static void Select(Lanes lanes, ReadOnlySpan<Lanes> source, Span<Lanes> destination)
    {
        for (int k = 0; k < source.Length; k++)
        {
            destination[k] = Vector512.ConditionalSelect(lanes, source[k], destination[k]);
        }
    }
}
