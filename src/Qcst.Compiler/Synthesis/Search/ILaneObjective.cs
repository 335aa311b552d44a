using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Qcst.Compiler;

/// <summary>
/// A smooth cost on vectors of sixteen lanes. Each lane belongs to a start of its own, and lanes never mix, unless the cost
/// <see cref="IsOneSearch"/>. An instance holds scratch space, and serves one thread.
/// </summary>
internal interface ILaneObjective
{
    /// <summary>The number of vectors in a point.</summary>
    int Parameters { get; }

    /// <summary>Whether a vector holds sixteen parameters of a single start. Every lane then has the same cost.</summary>
    bool IsOneSearch => false;

    /// <returns>The cost of each lane.</returns>
    Lanes Evaluate(ReadOnlySpan<Lanes> point, Span<Lanes> gradient);
}
