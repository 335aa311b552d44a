using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Qcst.Compiler.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Qcst.Compiler;

/// <summary>The matrix H that <see cref="Bfgs"/> learns, and all else that depends on what the lanes hold.</summary>
internal abstract class InverseHessian
{
    public static InverseHessian For(ILaneObjective objective) =>
        objective.IsOneSearch ? new AcrossLanes(objective.Parameters) : new InEachLane(objective.Parameters);

    /// <summary>In each lane, the inner product of the points that the lane belongs to.</summary>
    public abstract Lanes Inner(ReadOnlySpan<Lanes> a, ReadOnlySpan<Lanes> b);

    public abstract void Multiply(ReadOnlySpan<Lanes> vector, Span<Lanes> product);

    /// <summary>H += gain · ssᵀ − ρ (s hᵀ + h sᵀ).</summary>
    public abstract void Update(Lanes gain, Lanes rho, ReadOnlySpan<Lanes> s, ReadOnlySpan<Lanes> h);

    /// <summary>Sets H to the identity in some lanes.</summary>
    public abstract void Forget(Lanes lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(Span<Lanes> row, Lanes alongS, ReadOnlySpan<Lanes> s, Lanes alongH, ReadOnlySpan<Lanes> h)
    {
        for (int j = 0; j < row.Length; j++)
        {
            row[j] = Fma(alongS, s[j], Fma(alongH, h[j], row[j]));
        }
    }

    private sealed class InEachLane(int size) : InverseHessian
    {
        private readonly AlignedBuffer<Lanes> buffer = new(size * size);

        public override Lanes Inner(ReadOnlySpan<Lanes> a, ReadOnlySpan<Lanes> b) => Dot(a, b);

        [MethodImpl(Kernel)]
        public override void Multiply(ReadOnlySpan<Lanes> vector, Span<Lanes> product)
        {
            var matrix = buffer.Span;
            for (int i = 0; i < size; i++)
            {
                product[i] = Dot(matrix.Slice(i * size, size), vector);
            }
        }

        [MethodImpl(Kernel)]
        public override void Update(Lanes gain, Lanes rho, ReadOnlySpan<Lanes> s, ReadOnlySpan<Lanes> h)
        {
            var matrix = buffer.Span;
            for (int i = 0; i < size; i++)
            {
                AddTo(matrix.Slice(i * size, size), (gain * s[i]) - (rho * h[i]), s, -rho * s[i], h);
            }
        }

        [MethodImpl(Kernel)]
        public override void Forget(Lanes lanes)
        {
            var matrix = buffer.Span;
            for (int k = 0; k < matrix.Length; k++)
            {
                matrix[k] = Vector512.AndNot(matrix[k], lanes);
            }

            for (int k = 0; k < matrix.Length; k += size + 1)
            {
                matrix[k] |= Lanes.One & lanes;
            }
        }
    }

    /// <summary>One matrix, with a row of so many vectors for each parameter.</summary>
    private sealed class AcrossLanes(int size) : InverseHessian
    {
        private readonly AlignedBuffer<Lanes> buffer = new(Bfgs.Width * size * size);

        public override Lanes Inner(ReadOnlySpan<Lanes> a, ReadOnlySpan<Lanes> b) => All(Vector512.Sum(Dot(a, b)));

        [MethodImpl(Kernel)]
        public override void Multiply(ReadOnlySpan<Lanes> vector, Span<Lanes> product)
        {
            var matrix = buffer.Span;
            var entries = MemoryMarshal.Cast<Lanes, float>(product);
            for (int i = 0; i < entries.Length; i++)
            {
                entries[i] = Vector512.Sum(Dot(matrix.Slice(i * size, size), vector));
            }
        }

        [MethodImpl(Kernel)]
        public override void Update(Lanes gain, Lanes rho, ReadOnlySpan<Lanes> s, ReadOnlySpan<Lanes> h)
        {
            var matrix = buffer.Span;
            ReadOnlySpan<float> ofS = MemoryMarshal.Cast<Lanes, float>(s), ofH = MemoryMarshal.Cast<Lanes, float>(h);
            for (int i = 0; i < ofS.Length; i++)
            {
                AddTo(matrix.Slice(i * size, size), (gain * ofS[i]) - (rho * ofH[i]), s, -rho * ofS[i], h);
            }
        }

        public override void Forget(Lanes lanes)
        {
            var entries = MemoryMarshal.Cast<Lanes, float>(buffer.Span);
            entries.Clear();
            for (int k = 0; k < entries.Length; k += (Bfgs.Width * size) + 1)
            {
                entries[k] = 1;
            }
        }
    }
}
