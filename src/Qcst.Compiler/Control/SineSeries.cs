using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Qcst.Circuits;
using static Qcst.Compiler.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Qcst.Compiler;

/// <summary>
/// A drive as (size/T) e^{−i·carrier·t} Σ c_m sin(πmt/T), over a length T. It starts and ends at zero and stays in its band,
/// whatever the coefficients. Those are the real parts of the c_m, then their imaginary parts.
/// </summary>
/// <param name="Length">T, in samples.</param>
/// <param name="Terms">The highest m.</param>
/// <param name="Carrier">The middle of the band, in radians a sample.</param>
/// <param name="Size">Makes a coefficient of 1 a large one.</param>
internal sealed record SineSeries(int Length, int Terms, double Carrier, double Size)
{
    public int Parameters => 2 * Terms;

    /// <summary>The series that fills what a drive allows of a band round some frequency.</summary>
    public static SineSeries For(int length, DriveLimit limit, double centre, double halfWidth, double size)
    {
        centre = Math.Clamp(centre, -limit.Bandwidth / 2, limit.Bandwidth / 2);
        double low = Math.Max(centre - halfWidth, -limit.Bandwidth), high = Math.Min(centre + halfWidth, limit.Bandwidth);
        return new(length, Math.Max(1, (int)((high - low) / 2 * length / Math.PI)), (low + high) / 2, size);
    }

    /// <summary>The series at fixed times, which is a matrix.</summary>
    internal sealed class Sampled
    {
        private readonly int terms, vectors;
        private readonly AlignedBuffer<Lanes> sines, sums;
        private readonly Complex[] carriers;

        public Sampled(SineSeries series, double[] times)
        {
            (terms, vectors) = (series.Terms, (times.Length + Bfgs.Width - 1) / Bfgs.Width);
            (sines, sums) = (new(terms * vectors), new(2 * vectors));
            carriers = [.. times.Select(time => series.Size / series.Length * Phasor.Of(-series.Carrier * time))];
            var entries = MemoryMarshal.Cast<Lanes, float>(sines.Span);
            for (int step = 0; step < times.Length; step++)
            {
                Complex turn = Phasor.Of(Math.PI * times[step] / series.Length), phase = turn;
                for (int term = 0; term < terms; term++, phase *= turn)
                {
                    entries[(term * vectors * Bfgs.Width) + step] = (float)phase.Imaginary;
                }
            }
        }

        [MethodImpl(Kernel)]
        public void Write(ReadOnlySpan<float> coefficients, Span<Complex> drive)
        {
            sums.Span.Clear();
            Span<Lanes> real = sums.Span[..vectors], imaginary = sums.Span[vectors..];
            for (int term = 0; term < terms; term++)
            {
                Lanes a = All(coefficients[term]), b = All(coefficients[terms + term]);
                var row = sines.Span.Slice(term * vectors, vectors);
                for (int k = 0; k < row.Length; k++)
                {
                    (real[k], imaginary[k]) = (Fma(a, row[k], real[k]), Fma(b, row[k], imaginary[k]));
                }
            }

            Span<float> re = MemoryMarshal.Cast<Lanes, float>(real), im = MemoryMarshal.Cast<Lanes, float>(imaginary);
            for (int step = 0; step < drive.Length; step++)
            {
                drive[step] = carriers[step] * new Complex(re[step], im[step]);
            }
        }

        /// <summary>The gradient in the coefficients, from that in each value's real and imaginary part.</summary>
        [MethodImpl(Kernel)]
        public void Pull(ReadOnlySpan<Complex> slopes, Span<float> gradient)
        {
            Span<Lanes> real = sums.Span[..vectors], imaginary = sums.Span[vectors..];
            Span<float> re = MemoryMarshal.Cast<Lanes, float>(real), im = MemoryMarshal.Cast<Lanes, float>(imaginary);
            for (int step = 0; step < slopes.Length; step++)
            {
                var slope = Complex.Conjugate(carriers[step]) * slopes[step];
                (re[step], im[step]) = ((float)slope.Real, (float)slope.Imaginary);
            }

            for (int term = 0; term < terms; term++)
            {
                var row = sines.Span.Slice(term * vectors, vectors);
                (gradient[term], gradient[terms + term]) = (Vector512.Sum(Dot(row, real)), Vector512.Sum(Dot(row, imaginary)));
            }
        }
    }
}
