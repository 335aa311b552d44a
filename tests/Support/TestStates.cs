namespace Qcst.Testing;

internal static class TestStates
{
    /// <summary>The paper's test state, (|0> + |4>)/2 + i|2>/√2.</summary>
    public static PureState Paper { get; } = PureState.FromFock(0.5, 0, new Complex(0, Math.Sqrt(0.5)), 0, 0.5);

    /// <summary>A state with no symmetry, so that a wrong sign or a conjugation shows.</summary>
    public static PureState Skew { get; } = PureState.FromFock(0.6, 0.48, new Complex(0, 0.64));
}
