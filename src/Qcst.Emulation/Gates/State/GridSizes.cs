using System.Collections.Concurrent;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// The size of each mode's grid in one emulation. Passes report what they see at the edges, and too much means a retry.
/// </summary>
internal sealed class GridSizes
{
    /// <summary>Weight beyond this share of the half-width counts as lost.</summary>
    public const double UsableShare = 0.95;

    private const int FirstPoints = 64;
    private const double Tolerance = 1e-16, ForcedTolerance = 1e-12;

    // Branches lighter than this are judged as if they weighed this much, so that rounding in them grows no grid.
    private const double LightestBranch = 1e-4;

    private readonly Circuit circuit;
    private readonly bool forced;
    private readonly double edgeLoss;
    private readonly int[] points;
    private readonly ConcurrentDictionary<(int Points, int Levels), Amplitudes> fockStates = new();
    private readonly Lock guard = new();

    /// <param name="circuit">The circuit, for its modes.</param>
    /// <param name="forcedPoints">The size of every grid, or null to find the sizes.</param>
    /// <param name="edgeLoss">The share of the weight that a pass may lose, if not the usual one.</param>
    public GridSizes(Circuit circuit, int? forcedPoints, double? edgeLoss = null)
    {
        if (forcedPoints is { } size && (!int.IsPow2(size) || size is < Grid.FewestPoints or > Grid.MostPoints))
        {
            throw new QcstException(
                FormattableString.Invariant($"a grid cannot have {size} points"),
                $"Give a power of two from {Grid.FewestPoints} to {Grid.MostPoints}.");
        }

        (this.circuit, forced) = (circuit, forcedPoints is not null);
        this.edgeLoss = edgeLoss ?? (forced ? ForcedTolerance : Tolerance);
        points = [.. circuit.Modes.Select(_ => forcedPoints ?? FirstPoints)];
    }

    /// <inheritdoc cref="Distribution.EdgeWeight"/>
    public double EdgeWeight { get; private set; }

    public int this[int mode] => points[mode];

    /// <summary>Sizes that start as these and grow on their own.</summary>
    public GridSizes Copy()
    {
        var copy = new GridSizes(circuit, forced ? points.DefaultIfEmpty(FirstPoints).First() : null, edgeLoss);
        points.CopyTo(copy.points, 0);
        return copy;
    }

    public static bool IsNegligible(Overhang seen) => seen.Lost <= Tolerance * seen.Total;

    /// <summary>A weight that no grid may lose, with room for the errors of the passes before.</summary>
    public static double TellingWeight(double total) => 100 * Tolerance * Math.Max(total, LightestBranch);

    /// <summary>Makes attempts, on larger and larger grids, until one fits.</summary>
    public T Fit<T>(Func<T> attempt)
    {
        while (true)
        {
            try
            {
                return attempt();
            }
            catch (GridTooSmallException small)
            {
                Grow(small.Mode, small.Reach);
            }
        }
    }

    /// <summary>
    /// Ends the attempt if too much weight lies at the edge of an axis. The next grid then has at least the reach.
    /// </summary>
    public void Check(ModeAxis axis, Overhang seen, double reach = 0)
    {
        if (seen.Lost <= edgeLoss * Math.Max(seen.Total, LightestBranch))
        {
            if (seen.Lost > EdgeWeight)
            {
                lock (guard)
                {
                    EdgeWeight = Math.Max(EdgeWeight, seen.Lost);
                }
            }

            return;
        }

        throw forced
            ? new QcstException(
                FormattableString.Invariant(
                    $"{100 * seen.Lost / seen.Total:G4}% of the state of mode '{Name(axis.Mode)}' ")
                    + $"does not fit a grid of {axis.Size} points",
                "Give a larger grid, or let the emulator choose.")
            : new GridTooSmallException(axis.Owner, reach);
    }

    /// <summary>Ends the attempt at once if a half-width is known to be needed, which saves the attempts in between.</summary>
    public void Foresee(ModeAxis axis, double halfWidth)
    {
        if (!forced && Grid.PointsFor(halfWidth) > points[axis.Owner])
        {
            throw new GridTooSmallException(axis.Owner, halfWidth);
        }
    }

    /// <summary><see cref="Grid.FockStates"/>, kept for the length of an attempt.</summary>
    public RowBlock FockStates(Grid grid, int levels) =>
        RowBlock.Of(fockStates.GetOrAdd((grid.Points, levels), _ => grid.FockStates(levels)), grid.Points);

    private string Name(int mode) => circuit.Modes[mode].Name;

    private void Grow(int mode, double reach)
    {
        double needed = Math.Max(2.0 * points[mode], Grid.PointsFor(reach));
        if (!(needed <= Grid.MostPoints))
        {
            throw new QcstException(
                $"mode '{Name(mode)}' spreads beyond the largest grid, of {Grid.MostPoints} points",
                "Use smaller displacements or less squeezing.");
        }

        points[mode] = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(needed));
        EdgeWeight = 0;
        fockStates.Clear();
    }

    private sealed class GridTooSmallException(int mode, double reach) : Exception
    {
        public int Mode { get; } = mode;

        public double Reach { get; } = reach;
    }
}
