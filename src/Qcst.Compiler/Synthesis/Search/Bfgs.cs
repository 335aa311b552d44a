using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Qcst.Compiler.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Qcst.Compiler;

/// <summary>A point of a search, and its cost.</summary>
internal sealed record Trial(float[] Point, float Cost);

/// <summary>
/// Minimises from sixteen starts in step, by BFGS within a trust radius. A line search would make all wait for the slowest lane,
/// so each lane makes one trial a step, and learns the curvature from it even where it is turned down.
/// Parameters should be scaled so that a change of 1 is a large one.
/// </summary>
internal sealed class Bfgs(ILaneObjective objective)
{
    public const int Width = 16;

    private const float FirstRadius = 0.3f, WidestRadius = 1.5f;

    // The search ends when this many steps gain no lane more than this.
    private const int Patience = 25;
    private const float LeastGain = 2e-4f;

    private readonly int size = objective.Parameters;
    private readonly AlignedBuffer<Lanes> vectors = new(7 * objective.Parameters);
    private readonly AlignedBuffer<Lanes> inverseHessian = new(objective.Parameters * objective.Parameters);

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

        var cost = Descend(steps);
        Lanes[] found = Point.ToArray();
        return [.. starts.Select((_, lane) => new Trial([.. found.Select(values => values[lane])], cost[lane]))];
    }

    private Span<Lanes> Vector(int index) => vectors.Span.Slice(index * size, size);

    [MethodImpl(Kernel)]
    private Lanes Descend(int steps)
    {
        Lanes cost = objective.Evaluate(Point, Gradient), earlierCost = cost, radius = All(FirstRadius);
        Forget(Lanes.AllBitsSet);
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
                if (!Vector512.GreaterThanAny(earlierCost - cost, All(LeastGain)))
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
        Multiply(Gradient, step);

        // Rounding can leave H no longer positive.
        var uphill = ~Vector512.GreaterThanOrEqual(Dot(step, Gradient), Lanes.Zero);
        if (Vector512.ExtractMostSignificantBits(uphill) != 0)
        {
            Forget(uphill);
            Select(uphill, Gradient, step);
        }

        Lanes full = Vector512.Sqrt(Dot(step, step)) + All(1e-20f), length = Vector512.Min(full, radius), scale = -length / full;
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
        Lanes slope = Dot(s, before), shortfall = Vector512.Max(Fma(slope, All(-0.2f), -Dot(s, y)), Lanes.Zero);
        var damping = (shortfall / Vector512.Min(slope, All(-1e-30f))) & accepted;
        for (int k = 0; k < y.Length; k++)
        {
            y[k] = Fma(damping, before[k], y[k]);
        }

        Multiply(y, hy);
        Lanes curvature = Dot(s, y), usable = Vector512.GreaterThan(curvature, All(1e-9f));
        Lanes rho = (Lanes.One / curvature) & usable, gain = Fma(rho * rho, Dot(y, hy), rho);
        var matrix = inverseHessian.Span;
        for (int i = 0; i < size; i++)
        {
            Lanes alongStep = (gain * s[i]) - (rho * hy[i]), alongPrediction = -rho * s[i];
            var row = matrix.Slice(i * size, size);
            for (int j = 0; j < row.Length; j++)
            {
                row[j] = Fma(alongStep, s[j], Fma(alongPrediction, hy[j], row[j]));
            }
        }
    }

    [MethodImpl(Kernel)]
    private void Multiply(ReadOnlySpan<Lanes> vector, Span<Lanes> product)
    {
        var matrix = inverseHessian.Span;
        for (int i = 0; i < size; i++)
        {
            product[i] = Dot(matrix.Slice(i * size, size), vector);
        }
    }

    /// <summary>Sets H to the identity in some lanes.</summary>
    [MethodImpl(Kernel)]
    private void Forget(Lanes lanes)
    {
        var matrix = inverseHessian.Span;
        for (int k = 0; k < matrix.Length; k++)
        {
            matrix[k] = Vector512.AndNot(matrix[k], lanes);
        }

        for (int k = 0; k < matrix.Length; k += size + 1)
        {
            matrix[k] |= Lanes.One & lanes;
        }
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
