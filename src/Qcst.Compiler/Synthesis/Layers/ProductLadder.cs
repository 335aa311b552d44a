using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Prepares two unentangled modes one after the other. Each new layer goes to the mode that is further off.</summary>
internal sealed class ProductLadder(Isometry whole, Isometry first, Isometry second) : ILadder
{
    private readonly DepthLadder[] ladders = [new(first), new(second)];
    private readonly int[] heights = [0, 0];
    private readonly List<Layering> rungs = [];

    /// <summary>
    /// The ladder for a problem that splits this way, or null. The qubit's own state goes with the second mode.
    /// </summary>
    public static ProductLadder? For(Isometry problem)
    {
        if (problem is not { Modes: 2, StartsEmpty: true })
        {
            return null;
        }

        var second = Reduction.To([problem.Targets], new Qubit(0), [new Mode(1)]);
        if (second.Columns > 1)
        {
            return null;
        }

        var empty = new FockState(1, [1, 1, 1], [1]);
        return new(problem, new(empty, Reduction.To([problem.Targets], qubit: null, [new Mode(0)])), new(empty, second));
    }

    public Layering? Rung(int index, int deepest)
    {
        if (index < rungs.Count)
        {
            return rungs[index];
        }

        if (Present(0) is not { } lower || Present(1) is not { } upper)
        {
            return null;
        }

        if (index > 0)
        {
            var (worse, other) = lower.Infidelity >= upper.Infidelity ? (0, upper) : (1, lower);
            if (ladders[worse].Rung(heights[worse] + 1, deepest - other.Depth) is null)
            {
                return null;
            }

            heights[worse]++;
        }

        rungs.Add(whole.Judge([.. Enumerable.Range(0, 2).SelectMany(mode => Present(mode)!.On(new Qubit(0), [new Mode(mode)]))]));
        return rungs[index];
    }

    private Layering? Present(int mode) => ladders[mode].Rung(heights[mode], deepest: 0);
}
