using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>
/// Finds which qubits of one set of final states hold those of another, for a folder that does not record it. Qubits are placed
/// one at a time. The overlap of the two distributions over those placed so far bounds the fidelity, and prunes the search.
/// </summary>
internal sealed class PlaceSearch
{
    // Once a placement is good enough, the rest are ties between alike qubits. Without one, the search is hopeless by then.
    private const int MostTriesAfterSuccess = 100, MostTries = 50_000;

    private readonly List<RecordState> first;
    private readonly List<RecordState> second;
    private readonly List<Row> firstRows;
    private readonly List<Row> secondRows;
    private readonly double tolerance;
    private readonly List<int> places = [];
    private (ImmutableArray<int> Places, double Infidelity) best;
    private int triesLeft = MostTries;

    private PlaceSearch(List<RecordState> first, List<RecordState> second, double tolerance)
    {
        (this.first, this.second, this.tolerance) = (first, second, tolerance);
        (firstRows, secondRows) = (Rows(first), Rows(second));
    }

    /// <returns>For each qubit of the first states its place in the second, and their infidelity when so placed.</returns>
    public static (ImmutableArray<int> Places, double Infidelity) Run(
        List<RecordState> first, List<RecordState> second, double tolerance)
    {
        var search = new PlaceSearch(first, second, tolerance);
        search.Extend();
        return search.best;
    }

    private static List<Row> Rows(List<RecordState> records) => [.. records.SelectMany(Rows).Where(row => row.Weight > 1e-14)];

    private static IEnumerable<Row> Rows(RecordState record)
    {
        var (state, size) = (record.State, record.State.ModeSize);
        for (int row = 0; row < state.Amplitudes.Length / size; row++)
        {
            bool[] excited = new bool[state.QubitLevels.Length];
            for (int qubit = 0, rest = row; qubit < excited.Length; rest /= state.QubitLevels[qubit++])
            {
                excited[qubit] = rest % state.QubitLevels[qubit] > 0;
            }

            yield return new Row(record.Ones, excited, ComplexSpans.Norm(state.Amplitudes.AsSpan(row * size, size)));
        }
    }

    private static Dictionary<(string, long), double> Marginal(List<Row> rows, IEnumerable<int> qubits) => rows
        .AggregateBy(
            row => (row.Record, qubits.Aggregate(0L, (value, qubit) => (2 * value) + (row.Excited[qubit] ? 1 : 0))),
            0.0,
            (sum, row) => sum + row.Weight)
        .ToDictionary();

    private void Extend()
    {
        if (places.Count == first[0].State.QubitLevels.Length)
        {
            Try();
            return;
        }

        var wanted = Marginal(firstRows, Enumerable.Range(0, places.Count + 1));
        var options = Enumerable.Range(0, second[0].State.QubitLevels.Length).Except(places)
            .Select(place => (Place: place, Least: LeastInfidelity(wanted, place)))
            .OrderBy(option => option.Least)
            .ToList();
        foreach (var (place, least) in options)
        {
            if (!best.Places.IsDefault && (--triesLeft <= 0 || least >= Math.Min(best.Infidelity, tolerance)))
            {
                return;
            }

            places.Add(place);
            Extend();
            places.RemoveAt(places.Count - 1);
        }
    }

    private double LeastInfidelity(Dictionary<(string, long), double> wanted, int next)
    {
        double overlap = Marginal(secondRows, places.Append(next))
            .Sum(found => Math.Sqrt(found.Value * wanted.GetValueOrDefault(found.Key)));
        return 1 - (overlap * overlap);
    }

    private void Try()
    {
        double infidelity = FinalStates.Infidelity(first, second, places);
        if (best.Places.IsDefault || infidelity < best.Infidelity)
        {
            best = ([.. places], infidelity);
            triesLeft = infidelity <= tolerance ? MostTriesAfterSuccess * places.Count : triesLeft;
        }
    }

    /// <summary>The probability of one record of bits and one value of the qubits.</summary>
    private sealed record Row(string Record, bool[] Excited, double Weight);
}
