using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>What a pulse is to do on one qubit and one mode.</summary>
/// <param name="Map">The states that go in and come out.</param>
internal sealed record ControlProblem(StateMap Map)
{
    private const double Absent = 1e-18;

    /// <summary>Whether the qubit is read next, so that the phase between its levels does not matter.</summary>
    public bool IsRead { get; init; }

    /// <summary>Whether the map acts at the pulse's middle, and the device idles for the rest of its time.</summary>
    public bool ActsMidway { get; init; }

    /// <summary>Whether each state has one photon number and keeps it. The mode then needs no drive.</summary>
    public bool KeepsPhotons => Map.Pairs.All(pair =>
        Enumerable.Range(0, 2 * Map.Levels)
            .Where(index => pair.From[index].Norm() + pair.To[index].Norm() > Absent)
            .DistinctBy(index => index % Map.Levels)
            .Count() == 1);

    /// <summary>The mean photon number of the states at both ends.</summary>
    public double Photons => PhotonsIn(Map.Pairs.SelectMany(pair => new[] { pair.From, pair.To }));

    /// <summary>The mean photon number of some states, each by its weight.</summary>
    public static double PhotonsIn(IEnumerable<Complex[]> states)
    {
        var terms = states
            .SelectMany(state => state.Select((amplitude, index) => (Weight: amplitude.Norm(), N: index % (state.Length / 2))))
            .ToList();
        return terms.Sum(term => term.Weight * term.N) / terms.Sum(term => term.Weight);
    }

    /// <summary>
    /// The pairs to propagate, with weights that add up to 1. With no drive on the mode, photon numbers never mix, and can share
    /// a column.
    /// </summary>
    public ImmutableArray<StatePair> Columns()
    {
        int PhotonsOf(StatePair pair) => Array.FindIndex(pair.From, amplitude => amplitude.Norm() > Absent) % Map.Levels;
        static Complex[] Sum(IEnumerable<Complex[]> states) => states.Aggregate((a, b) => [.. a.Zip(b, Complex.Add)]);
        double total = Map.Pairs.Sum(pair => StateMap.Weight(pair.From));
        ImmutableArray<StatePair> pairs = [.. Map.Pairs.Select(pair =>
        {
            double size = Math.Sqrt(StateMap.Weight(pair.From) / StateMap.Weight(pair.To) / total);
            return new StatePair([.. pair.From.Select(c => c / Math.Sqrt(total))], [.. pair.To.Select(c => c * size)]);
        })];
        return !KeepsPhotons ? pairs :
        [
            .. pairs.GroupBy(PhotonsOf)
                .SelectMany(alike => alike.Index())
                .GroupBy(entry => entry.Index, entry => entry.Item)
                .Select(apart => new StatePair(Sum(apart.Select(pair => pair.From)), Sum(apart.Select(pair => pair.To)))),
        ];
    }
}
