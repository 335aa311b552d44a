using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>The states that stand for "any state up to max_fock" in a measurement.</summary>
internal static class MeasurementProbes
{
    /// <summary>
    /// Every Fock state, and eight sums of the levels with steadily advancing phase in each of two shapes: equal weights, and
    /// weights that rise to the top level. Those reach furthest out along each axis and diagonal, where a lattice folds.
    /// Four sums of opposite pairs of the latter have the finest fringes.
    /// </summary>
    public static IEnumerable<PureState> UpTo(int top)
    {
        PureState Sum(Func<int, double> size, double turn) =>
            PureState.FromFock([.. Enumerable.Range(0, top + 1).Select(n => size(n) * Phasor.Of(n * turn))]);
        double Rising(int n) => Math.Exp((n - top) / Math.Sqrt(top));
        var turns = Enumerable.Range(0, top == 0 ? 0 : 8).Select(k => k * Math.PI / 4).ToList();
        return Enumerable.Range(0, top + 1).Select(NamedStates.Number)
            .Concat(turns.Select(turn => Sum(_ => 1, turn)))
            .Concat(turns.Select(turn => Sum(Rising, turn)))
            .Concat(turns.Take(4).Select(turn => Sum(n => (top - n) % 2 == 0 ? Rising(n) : 0, turn)));
    }

    /// <summary>Every level, with phases that no turn or reflection of phase space leaves alone.</summary>
    public static PureState Lopsided(int top) =>
        PureState.FromFock([.. Enumerable.Range(0, top + 1).Select(n => Phasor.Of(n * (n + 0.7)))]);

    public static IEnumerable<InputState> For(QcstProgram program) => program.MaxFock is not { } top
        ? [program.Input ?? PureState.Vacuum]
        : [.. program.Input is { } input ? [input] : Array.Empty<InputState>(), .. UpTo(top)];
}
