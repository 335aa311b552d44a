using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>
/// Cuts waveforms so that silences become waits, and plateaus become pieces of a few lengths that can be reused.
/// </summary>
internal sealed class WaveformCutter(Timing timing)
{
    private const double SameLevel = 1e-9;
    private const int MostUnitsInPiece = 16;
    private readonly int shortestPiece = (int)timing.OnGrid(Math.Max(1, timing.MinPulse));
    private readonly int shortestSilence = (int)timing.OnGrid(Math.Max(16, timing.MinWait));
    private readonly int unit = (int)timing.OnGrid(Math.Max(64, timing.MinPulse));

    /// <summary>
    /// The stretches to play, of samples that fill whole grid steps. Each is playable, and so is each wait between.
    /// </summary>
    public IEnumerable<(int Start, int Length)> Cut(Complex[] samples)
    {
        int done = 0;
        foreach (var (first, last) in LevelRuns(samples))
        {
            // What is left on either side of the run must be long enough to play.
            int start = first == done ? first : Math.Max(first, done + shortestPiece);
            int end = last == samples.Length ? last : Math.Min(last, samples.Length - shortestPiece);
            bool silent = samples[first].Magnitude <= SameLevel;
            if (end - start >= (silent ? shortestSilence : unit))
            {
                foreach (var piece in Pieces(done, start, level: false).Concat(silent ? [] : Pieces(start, end, level: true)))
                {
                    yield return piece;
                }

                done = end;
            }
        }

        foreach (var piece in Pieces(done, samples.Length, level: false))
        {
            yield return piece;
        }
    }

    private IEnumerable<(int First, int Last)> LevelRuns(Complex[] samples)
    {
        for (int first = 0; first < samples.Length;)
        {
            int end = first;
            while (end < samples.Length && (samples[end] - samples[first]).Magnitude <= SameLevel)
            {
                end++;
            }

            int last = end - (end % timing.Granularity);
            if (last > first)
            {
                yield return (first, last);
            }

            first = Math.Max(last, first + timing.Granularity);
        }
    }

    private IEnumerable<(int Start, int Length)> Pieces(int start, int end, bool level)
    {
        while (start < end)
        {
            int spare = Math.Min(((end - start) / unit) - 1, MostUnitsInPiece);
            int length = spare >= (level ? 1 : MostUnitsInPiece) ? unit << BitOperations.Log2((uint)spare) : end - start;
            yield return (start, length);
            start += length;
        }
    }
}
