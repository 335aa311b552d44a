using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>Takes a circuit of registers down to the gates of a target.</summary>
internal static class GatePipeline
{
    /// <summary>
    /// A stage for each pass that changed the circuit. The last is native to the target; with no target it has CDs and gates on
    /// one or two qubits in place of the register gates, and is there even if nothing changed.
    /// </summary>
    /// <param name="registers">A circuit with no ancilla modes.</param>
    /// <param name="target">The device, or null.</param>
    /// <param name="optimise">False keeps the circuit as written.</param>
    /// <param name="errorBudget">The trace distance that the inexact steps may spend between them.</param>
    /// <exception cref="QcstException">The target cannot run the circuit.</exception>
    public static ImmutableArray<Stage> Lower(Circuit registers, Target? target, bool optimise, double errorBudget)
    {
        if (target is not null)
        {
            TargetAbilities.Require(registers, target);
        }

        var input = Stage.InPlace("registers", registers);

        // Padding reads the windows and the ACDs, so it comes before they are taken apart.
        var padded = optimise ? ZeroPadding.Run(input, errorBudget) : input;
        var gates = GateExpansion.Run(ResetExpansion.Run(padded.Circuit), optimise, keepEcd: target is not null && !optimise);
        var expanded = Stage.InPlace("expanded", gates);

        IEnumerable<Stage[]> endings = optimise
            ? Simplified(expanded, target).Select(stage => new[] { stage, Trimmed(stage, errorBudget - padded.Allowance) })
            : [[expanded]];
        var ending = target is null ? endings.First() : CheapestRouted(endings, target, optimise);

        Stage[] all = [input, padded, expanded, .. ending];
        ImmutableArray<Stage> changed = [.. all.Skip(1).Where((stage, before) => !Same(stage.Circuit, all[before].Circuit))];
        return changed.IsEmpty ? [all[^1]] : changed;
    }

    /// <summary>The exact rewrites: first without new controlled phases and then, if it differs, with them.</summary>
    private static IEnumerable<Stage> Simplified(Stage expanded, Target? target)
    {
        var relabelled = SwapRelabelling.Run(expanded);
        var fused = GateFusion.Run(relabelled.Circuit);
        Stage Finish(Circuit merged) => new("optimised", GateFusion.Run(UnseenGates.Drop(merged)), relabelled.Places);

        var modest = DisplacementMerging.Run(fused, target, entangling: false);
        yield return Finish(modest);

        var bold = DisplacementMerging.Run(modest, target, entangling: true);
        if (target is not null && !Same(bold, modest) && RouteSearch.IsPossible(bold, target))
        {
            yield return Finish(bold);
        }
    }

    private static Stage Trimmed(Stage stage, double budget)
    {
        var (circuit, spent) = SmallRotations.Drop(stage.Circuit, budget);
        return spent == 0 ? stage : new Stage("trimmed", GateFusion.Run(circuit), stage.Places) { Allowance = spent };
    }

    /// <summary>
    /// Two ACDs for three trades displacements for controlled phases, whose price is known only once they are routed.
    /// </summary>
    private static Stage[] CheapestRouted(IEnumerable<Stage[]> endings, Target target, bool optimise) => endings
        .Select(stages => (Stage[])[.. stages, Routed(stages[^1], target, optimise)])
        .MinBy(stages => DurationEstimate.After(stages[^1].Circuit, target).Cost)!;

    private static Stage Routed(Stage stage, Target target, bool optimise)
    {
        var (native, places) = RouteSearch.Run(stage.Circuit, target, optimise);
        var circuit = optimise ? GateFusion.Run(UnseenGates.DropPhases(native)) : native;
        return new Stage("routed", circuit, [.. stage.Places.Select(qubit => places[qubit])]);
    }

    /// <summary>Passes hand on the operations that they leave alone, so comparing them costs little.</summary>
    private static bool Same(Circuit first, Circuit second) =>
        first.Qubits == second.Qubits && first.Operations.SequenceEqual(second.Operations);
}
