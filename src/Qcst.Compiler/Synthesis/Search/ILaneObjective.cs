using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Qcst.Compiler;

/// <summary>
/// A smooth cost, evaluated at sixteen points at once: each lane of a vector belongs to a start of its own. Lanes never mix, so
/// a start's result does not depend on its neighbours. An instance holds scratch space, and serves one thread.
/// </summary>
internal interface ILaneObjective
{
    int Parameters { get; }

    /// <returns>The cost of each lane.</returns>
    Lanes Evaluate(ReadOnlySpan<Lanes> point, Span<Lanes> gradient);
}
