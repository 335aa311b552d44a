using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>
/// Turns the terms that <see cref="ClassicalPaths"/> leave into a few exponentials. With β = αe^{iθ} and δ its distance from the
/// centre, they are K(β²a†²/2 + βa†²a + h.c.) + K a†²a²/2, and −i(Γ↓δ*a + Γ↑δa† + (Γ↓ + Γ↑)n/2). Each step is a fourth-order
/// commutator-free Magnus step on their exact time moments, so it may span many samples and still miss none.
/// </summary>
internal sealed unsafe class ResidualSteps
{
    // A node is a short time. For each part and lane it holds the integral, and the first moment about the node's middle.
    private const int Width = Simd.MostLanes, PartSize = 4 * Width, NodeSize = 3 * PartSize, MostNodes = 1024;

    private readonly double[] memory = GC.AllocateArray<double>((MostNodes * NodeSize) + Width, pinned: true),
        times = new double[MostNodes + 1];
    private readonly double* nodes;
    private int count;

    private ResidualSteps() => nodes = FockLine.Aligned(memory);

    /// <summary>β, β² and δ.</summary>
    public enum Part
    {
        Linear,
        Square,
        Distance,
    }

    [field: ThreadStatic]
    public static ResidualSteps OfThisThread => field ??= new ResidualSteps();

    public bool IsFull => count == MostNodes;

    /// <summary>Fills a part of a node by Simpson's rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Write<T>(
        double* node, Part part, double h, ComplexLanes<T> start, ComplexLanes<T> middle, ComplexLanes<T> end)
        where T : struct, ILanes<T>
    {
        double* at = node + ((int)part * PartSize);
        ((start + (middle * T.All(4)) + end) * T.All(h * (1.0 / 6))).Store(at, at + Width);
        ((end - start) * T.All(h * h * (1.0 / 12))).Store(at + (2 * Width), at + (3 * Width));
    }

    public void Clear() => count = 0;

    /// <summary>A new node, for the caller to <see cref="Write"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Add(double h)
    {
        times[count + 1] = times[count] + h;
        return nodes + (NodeSize * count++);
    }

    /// <summary>Gives each lane its generators, halving a step until its error is small enough.</summary>
    public void Plan(List<MagnusPlan> plans, JumpRates noise) => Cover(0, count, plans, noise);

    private void Cover(int first, int end, List<MagnusPlan> plans, JumpRates noise)
    {
        double* moments = stackalloc double[3 * 8 * Width];
        var kernel = new Legendre(this, first, end, noise.Relaxes ? 3 : 2, moments);
        Simd.Run(ref kernel);
        Span<Complex> own = stackalloc Complex[12];
        List<MagnusPlan> unfinished = [];
        foreach (var plan in plans)
        {
            for (int k = 0; k < own.Length; k++)
            {
                own[k] = new Complex(moments[(2 * k * Width) + plan.Lane], moments[(((2 * k) + 1) * Width) + plan.Lane]);
            }

            if (!plan.TryAdd(times[end] - times[first], own[..4], own[4..8], own[8..], noise, always: end - first == 1))
            {
                unfinished.Add(plan);
            }
        }

        if (unfinished.Count > 0)
        {
            Cover(first, (first + end) / 2, unfinished, noise);
            Cover((first + end) / 2, end, unfinished, noise);
        }
    }

    /// <summary>The integrals of each part times the first four Legendre polynomials over some nodes.</summary>
    private readonly struct Legendre(ResidualSteps steps, int first, int end, int parts, double* moments) : ISimdKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            double[] times = steps.times;
            double scale = 2 / (times[end] - times[first]), middle = (times[end] + times[first]) / 2;
            for (int part = 0; part < parts; part++)
            {
                ComplexLanes<T> m0 = default, m1 = default, m2 = default, m3 = default;
                double* at = steps.nodes + (first * NodeSize) + (part * PartSize), result = moments + (8 * Width * part);
                for (int node = first; node < end; node++, at += NodeSize)
                {
                    // x runs from −1 to 1 over the step, and each polynomial is averaged over the node's half width w.
                    double w = (times[node + 1] - times[node]) * scale / 2, x = ((times[node] - middle) * scale) + w;
                    ComplexLanes<T> total = ComplexLanes<T>.Load(at, at + Width),
                        tilt = ComplexLanes<T>.Load(at + (2 * Width), at + (3 * Width));
                    m0 += total;
                    m1 = Plus(Plus(m1, x, total), scale, tilt);
                    m2 = Plus(Plus(m2, (1.5 * x * x) + (0.5 * ((w * w) - 1)), total), 3 * scale * x, tilt);
                    m3 = Plus(Plus(m3, x * ((2.5 * ((x * x) + (w * w))) - 1.5), total),
                        scale * ((7.5 * x * x) + (1.5 * ((w * w) - 1))), tilt);
                }

                m0.Store(result, result + Width);
                m1.Store(result + (2 * Width), result + (3 * Width));
                m2.Store(result + (4 * Width), result + (5 * Width));
                m3.Store(result + (6 * Width), result + (7 * Width));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static ComplexLanes<T> Plus<T>(ComplexLanes<T> sum, double factor, ComplexLanes<T> term)
            where T : struct, ILanes<T> =>
                new(T.MultiplyAdd(T.All(factor), term.Re, sum.Re), T.MultiplyAdd(T.All(factor), term.Im, sum.Im));
    }
}
