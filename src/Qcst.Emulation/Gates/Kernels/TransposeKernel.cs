using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>Exchanges two neighbouring indices: [outer][a][b][inner] becomes [outer][b][a][inner].</summary>
internal readonly struct TransposeKernel(Planes source, Planes result, int a, int b, int inner) : IRangeKernel
{
    // Neighbouring values of b share a cache line when inner is 1, so they move together.
    private const int Band = 8;

    public static Amplitudes Apply(Amplitudes data, int a, int b, int inner)
    {
        var result = new Amplitudes(data.Length);
        int items = data.Length / (a * b * inner) * ((b + Band - 1) / Band);
        Chunks.Run(new TransposeKernel(data.Planes, result.Planes, a, b, inner), items, (long)a * inner * Band, inner);
        return result;
    }

    [MethodImpl(Simd.Kernel)]
    public void Run<T>(int start, int end, ref Overhang overhang)
        where T : struct, ILanes<T>
    {
        for (int item = start; item < end; item++)
        {
            var (outer, band) = Math.DivRem(item, (b + Band - 1) / Band);
            Planes from = source + (outer * a * b * inner), to = result + (outer * a * b * inner);
            int last = Math.Min(b, (band + 1) * Band);
            for (int i = 0; i < a; i++)
            {
                for (int j = band * Band; j < last; j++)
                {
                    (from + (((i * b) + j) * inner)).CopyTo<T>(to + (((j * a) + i) * inner), inner);
                }
            }
        }
    }
}
