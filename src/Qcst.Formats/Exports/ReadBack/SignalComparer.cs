namespace Qcst.Formats;

/// <summary>
/// Compares two signals sample by sample, however each is cut into pulses, and skips the time when both are silent.
/// </summary>
internal static class SignalComparer
{
    /// <summary>The first sample at which the signals differ by more than the tolerance.</summary>
    /// <param name="wanted">Pulses in time order, not overlapping.</param>
    /// <param name="found">Likewise.</param>
    /// <param name="radiansPerHertz">2π times the sample period in seconds.</param>
    /// <param name="tolerance">The largest distance allowed in the complex plane.</param>
    public static (long Time, Complex Wanted, Complex Found)? FirstDifference(
        List<TracedPulse> wanted, List<TracedPulse> found, double radiansPerHertz, double tolerance)
    {
        var (first, second) = (new Reader(wanted, radiansPerHertz), new Reader(found, radiansPerHertz));
        for (long time = long.MinValue; (time = Math.Min(first.NextSound(time), second.NextSound(time))) < long.MaxValue; time++)
        {
            var (a, b) = (first.Take(time), second.Take(time));
            var gap = a - b;
            if (!((gap.Real * gap.Real) + (gap.Imaginary * gap.Imaginary) <= tolerance * tolerance))
            {
                return (time, a, b);
            }
        }

        return null;
    }

    /// <summary>Gives a signal's samples in order, turning its phasor as it goes.</summary>
    private sealed class Reader(List<TracedPulse> pulses, double radiansPerHertz)
    {
        private int next;
        private Complex[] samples = [];
        private long start = long.MinValue;
        private Complex phasor;
        private Complex step;

        public long NextSound(long time)
        {
            while (time >= start + samples.Length)
            {
                if (next == pulses.Count)
                {
                    return long.MaxValue;
                }

                var pulse = pulses[next++];
                (start, samples) = (pulse.Start, pulse.Samples);
                var half = Complex.FromPolarCoordinates(1, radiansPerHertz * pulse.Hertz / 2);
                (phasor, step) = (pulse.Factor * half, half * half);
            }

            return Math.Max(time, start);
        }

        public Complex Take(long time)
        {
            if (time < start || time >= start + samples.Length)
            {
                return Complex.Zero;
            }

            var sample = samples[time - start] * phasor;
            phasor *= step;
            return sample;
        }
    }
}
