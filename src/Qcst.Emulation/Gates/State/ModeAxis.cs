namespace Qcst.Emulation;

/// <summary>How a branch holds a mode: the true state is D(Offset)·exp(−i·Turn·n) applied to what is stored.</summary>
/// <param name="Mode">The mode's index in the circuit.</param>
/// <param name="Size">Grid points, or Fock levels while there is no grid.</param>
internal sealed record ModeAxis(int Mode, int Size)
{
    /// <summary>The mode whose grid size this axis takes. It differs from <see cref="Mode"/> after a swap.</summary>
    public int Owner { get; init; } = Mode;

    /// <summary>Null until a gate needs it.</summary>
    public Grid? Grid { get; init; }

    /// <summary>Whether the grid is stored in p.</summary>
    public bool Momentum { get; init; }

    /// <summary>Whether the state is known to keep clear of the guard bands that <see cref="GridPhases.Power"/> needs.</summary>
    public bool Guarded { get; init; }

    public Complex Offset { get; init; }

    public double Turn { get; init; }
}
