using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Estimates a distance under noise from shots that were run both with and without it.</summary>
internal static class PairedShots
{
    /// <summary>
    /// Summing the size of each sampled difference overstates the distance. Taking each difference's sign from the other shots
    /// understates it. The estimate is midway, and its uncertainty holds half the gap as well as the standard error.
    /// </summary>
    public static Sampled Distance(
        Histogram noiseless,
        IReadOnlyList<(double[] Noisy, double[] Quiet)> pairs,
        Histogram reference)
    {
        var exact = noiseless.Minus(reference);
        var moves = new Dictionary<long[], (int In, int Out)>(OutcomeKey.Comparer);
        int changed = 0;
        foreach (var (to, from) in pairs
                .Select(pair => (OutcomeKey.Of(pair.Noisy), OutcomeKey.Of(pair.Quiet)))
                .Where(keys => !keys.Item1.SequenceEqual(keys.Item2)))
        {
            changed++;
            moves[to] = (moves.GetValueOrDefault(to).In + 1, moves.GetValueOrDefault(to).Out);
            moves[from] = (moves.GetValueOrDefault(from).In, moves.GetValueOrDefault(from).Out + 1);
            exact.TryAdd(to, 0);
            exact.TryAdd(from, 0);
        }

        double shot = 1.0 / pairs.Count, upper = reference.Missing, lower = reference.Missing;
        foreach (var (key, start) in exact)
        {
            var (gained, lost) = moves.GetValueOrDefault(key);
            double difference = start + ((gained - lost) * shot);
            upper += Math.Abs(difference);
            lower +=
                (start * Math.Sign(difference))
                + (shot * ((gained * Sign(difference - shot)) - (lost * Sign(difference + shot))));
        }

        (upper, lower) = (upper / 2, Math.Clamp(lower, 0, upper) / 2);
        double halfGap = (upper - lower) / 2;
        return new Sampled(lower + halfGap, Math.Sqrt((halfGap * halfGap) + (((changed / 2.0) + 1) * shot * shot)));
    }

    private static int Sign(double value) => Math.Abs(value) < 1e-12 ? 0 : Math.Sign(value);
}
