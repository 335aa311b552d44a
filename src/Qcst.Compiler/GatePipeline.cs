using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>An older name, for callers that have yet to move to <see cref="Pipeline"/>.</summary>
internal static class GatePipeline
{
    public static ImmutableArray<Stage> Lower(Circuit registers, Target? target, bool optimise, double errorBudget) =>
        Pipeline.Gates(registers, target, optimise, errorBudget);
}
