using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>The optimiser's passes, in their order.</summary>
internal static class Rewrites
{
    /// <summary>Each way of optimising an expanded circuit, as its exact stage and then its inexact one.</summary>
    public static IEnumerable<ImmutableArray<Stage>> Candidates(Stage expanded, Target? target, double errorBudget) =>
        Simplified(expanded, target).Select(stage => ImmutableArray.Create(stage, Trimmed(stage, errorBudget)));

    /// <summary>The exact rewrites: first without new controlled phases and then, if it differs, with them.</summary>
    private static IEnumerable<Stage> Simplified(Stage expanded, Target? target)
    {
        var relabelled = SwapRelabelling.Run(expanded);
        var fused = GateFusion.Run(relabelled.Circuit);
        Stage Finish(Circuit merged) => new("optimised", GateFusion.Run(UnseenGates.Drop(merged)), relabelled.Places);

        var modest = DisplacementMerging.Run(fused, target, entangling: false);
        yield return Finish(modest);

        var bold = DisplacementMerging.Run(modest, target, entangling: true);
        if (target is not null && !Stage.AreAlike(bold, modest) && RouteSearch.IsPossible(bold, target))
        {
            yield return Finish(bold);
        }
    }

    private static Stage Trimmed(Stage stage, double budget)
    {
        var (circuit, spent) = SmallRotations.Drop(stage.Circuit, budget);
        return spent == 0 ? stage : new Stage("trimmed", GateFusion.Run(circuit), stage.Places) { Allowance = spent };
    }
}
