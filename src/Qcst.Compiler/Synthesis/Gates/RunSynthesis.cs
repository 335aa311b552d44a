using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>What stands in for some gates.</summary>
/// <param name="Gates">Gates that the target can play.</param>
/// <param name="Layers">The synthesised parts of them, on the circuit's wires.</param>
internal sealed record Replacement(ImmutableArray<Operation> Gates, ImmutableArray<Layering> Layers)
{
    /// <summary>The parts' errors are unrelated, so their infidelities add.</summary>
    public double Infidelity => Layers.Sum(layers => layers.Infidelity);

    public int Depth => Layers.Sum(layers => layers.Depth);

    public static Replacement Joining(IReadOnlyCollection<Replacement> parts) =>
        new([.. parts.SelectMany(part => part.Gates)], [.. parts.SelectMany(part => part.Layers)]);
}

/// <summary>
/// Synthesises one of the <see cref="GateRuns"/> in whichever way is shortest: whole, without the playable gates at its end or at
/// both ends, or one gate at a time.
/// </summary>
internal sealed class RunSynthesis
{
    private readonly List<List<(Operation[] Gates, Piece? Piece)>> ways = [];
    private readonly GateTimes times;

    /// <param name="run">The gates.</param>
    /// <param name="reach">The states before them, of which some meet their condition.</param>
    /// <param name="needsSynthesis">Which gates the target cannot play.</param>
    /// <param name="helpers">The qubits that can serve gates on modes alone.</param>
    /// <param name="times">How long gates take.</param>
    public RunSynthesis(Operation[] run, Reach reach, Predicate<Operation> needsSynthesis, Qubit[] helpers, GateTimes times)
    {
        (this.times, Hard) = (times, Array.FindAll(run, needsSynthesis));
        int first = Array.FindIndex(run, needsSynthesis), end = Array.FindLastIndex(run, needsSynthesis) + 1;
        Range[] singles = [.. Enumerable.Range(0, run.Length).Where(index => needsSynthesis(run[index])).Select(k => k..(k + 1))];
        Range[][] cuts = [[0..run.Length], [0..end], [first..end], singles];
        foreach (var cut in cuts.DistinctBy(ranges => string.Join(' ', ranges)))
        {
            try
            {
                ways.Add(Way(run, reach, cut, helpers));
            }
            catch (OutOfRoomException)
            {
                // Another way may meet smaller states. With none, there is no replacement.
            }
        }
    }

    /// <summary>The gates of the run that the target cannot play.</summary>
    public Operation[] Hard { get; }

    /// <summary>The shortest replacement that meets the goal, or else the most faithful. Null if none could be sought.</summary>
    public Replacement? For(DepthGoal goal)
    {
        // Where χ calls for an optimised pulse, the plain gates beside it are poor too, so it takes in as many as it can.
        if (goal.ByControl && ways.Find(way => way.TrueForAll(part => part.Piece?.Modes.Length is null or 1)) is { } widest)
        {
            return Along(widest, goal, double.PositiveInfinity);
        }

        // The smallest problems go first, so that their length can cut short the search of the larger ones.
        Replacement? shortest = null, closest = null;
        foreach (var way in ways.OrderBy(way => way.Sum(part => part.Piece?.Search.Size)))
        {
            double limit = shortest is null ? double.PositiveInfinity : times.Of(shortest.Gates);
            if (Along(way, goal, limit) is { } found)
            {
                shortest = found.Infidelity <= goal.Infidelity && times.Of(found.Gates) < limit ? found : shortest;
                closest = closest is null || found.Infidelity < closest.Infidelity ? found : closest;
            }
        }

        return shortest ?? closest;
    }

    private static List<(Operation[], Piece?)> Way(Operation[] run, Reach reach, Range[] cut, Qubit[] helpers)
    {
        var (parts, followed, done) = (new List<(Operation[], Piece?)>(), 0, 0);
        foreach (var range in cut)
        {
            (reach, followed) = (reach.After(run[followed..range.Start]), range.Start.Value);
            parts.Add((run[done..range.Start], null));
            parts.Add((run[range], new Piece(run[range], reach, helpers)));
            done = range.End.Value;
        }

        return [.. parts, (run[done..], null)];
    }

    /// <summary>Null if a piece is too large to search, or the way has already taken longer than the limit.</summary>
    private Replacement? Along(List<(Operation[] Gates, Piece? Piece)> way, DepthGoal goal, double limit)
    {
        var share = goal with { Infidelity = goal.Infidelity / way.Count(part => part.Piece is not null) };
        double left = limit - way.Where(part => part.Piece is null).Sum(part => times.Of(part.Gates));
        var parts = new List<Replacement>();
        foreach (var (gates, piece) in way)
        {
            if (piece is null)
            {
                parts.Add(new([.. gates], []));
                continue;
            }

            var placed = piece.For(share, rung => times.Of(rung) >= left);
            if (placed is null || (placed.Infidelity > goal.Infidelity && double.IsFinite(limit)))
            {
                return null;
            }

            parts.Add(new(placed.Gates, [placed]));
            left -= times.Of(placed.Gates);
        }

        return Replacement.Joining(parts);
    }
}
