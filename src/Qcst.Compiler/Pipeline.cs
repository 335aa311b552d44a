using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>What the compiler made of a program.</summary>
/// <param name="Stages">
/// The circuit on registers, from which the Q# is written, then each later stage. The last is native.
/// </param>
/// <param name="Schedule">The pulses.</param>
internal sealed record Compiled(ImmutableArray<Stage> Stages, Schedule Schedule);

/// <summary>The way from a program with every size chosen to its schedule. Each step is a pass in a file of its own.</summary>
internal static class Pipeline
{
    /// <exception cref="QcstException">The target cannot run the program.</exception>
    public static Compiled Run(QcstProgram program, Target target)
    {
        var stages = Stages(program, target);
        return new Compiled(stages, Pulses(program, target, stages[^1]));
    }

    /// <summary>The register stage, then the result of each gate pass.</summary>
    public static ImmutableArray<Stage> Stages(QcstProgram program, Target? target)
    {
        var registers = Registers(program, target);
        var gates = Gates(registers, target, program.Optimise, program.OptimisationBudget ?? 0);
        return [Stage.InPlace(Stage.RegistersName, registers), .. gates];
    }

    /// <summary>Step 1: qubits stand in for the ancilla oscillators, and any synthesised layers take their places.</summary>
    public static Circuit Registers(QcstProgram program, Target? target) =>
        PreparationLayers.Before(OnRegisters(program, target), program.Preparation);

    private static Circuit OnRegisters(QcstProgram program, Target? target)
    {
        if (program.Build.IsPolar)
        {
            return PolarLowering.Run(program);
        }

        var lowered = AncillaLowering.Run(program with { Circuit = program.Playable ?? program.Circuit });
        var whole = program.Definition.Completed(program, lowered);
        if (whole.Outputs.IsEmpty)
        {
            return whole;
        }

        bool reuses = program.Build.ReadsInTurn || program.Modes > 1 || whole.Qubits.Length > target?.Qubits.Length;
        var packed = reuses ? QubitReuse.Run(whole, target?.Qubits.Length ?? int.MaxValue) : whole;
        return packed with { OnlyOutputsMatter = program.Definition.OnlyOutputsMatter(program) };
    }

    /// <summary>
    /// Step 2: a stage for each gate pass that changed the circuit. The last is native to the target; with no target it has CDs
    /// and gates on one or two qubits in place of the register gates, and is there even if nothing changed.
    /// </summary>
    /// <param name="registers">A circuit with no ancilla modes.</param>
    /// <param name="target">The device, or null.</param>
    /// <param name="optimise">False keeps the circuit as written.</param>
    /// <param name="errorBudget">The trace distance that the inexact steps may spend between them.</param>
    public static ImmutableArray<Stage> Gates(Circuit registers, Target? target, bool optimise, double errorBudget)
    {
        if (target is not null)
        {
            TargetAbilities.Require(registers, target);
        }

        var input = Stage.InPlace(Stage.RegistersName, registers);

        // Padding reads the windows and the ACDs, so it comes before they are taken apart.
        var padded = optimise ? ZeroPadding.Run(input, errorBudget) : input;
        var gates = GateExpansion.Run(ResetExpansion.Run(padded.Circuit), optimise, keepEcd: target is not null && !optimise);
        var expanded = Stage.InPlace("expanded", gates);
        var endings = optimise ? Rewrites.Candidates(expanded, target, errorBudget - padded.Allowance) : [[expanded]];

        // Two ACDs for three trades displacements for controlled phases, whose price is known only once they are routed.
        var ending = target is null
            ? endings.First()
            : endings
                .Select(stages => stages.Add(Routed(stages[^1], target, optimise)))
                .MinBy(stages => DurationEstimate.After(stages[^1].Circuit, target).Cost);
        return Stage.ThoseThatDiffer([input, padded, expanded, .. ending]);
    }

    /// <summary>Step 3: waveforms, frames and times for the native gates.</summary>
    public static Schedule Pulses(QcstProgram program, Target target, Stage native)
    {
        var schedule =
            PulseCompiler.Compile(native.Circuit, target, program.Calibration?.SlotNs ?? 0, ModeStart.Of(program, target));
        schedule = ParityReadout.Sharpened(schedule, program, target);
        return program.Herald ? Herald.Before(schedule, target) : schedule;
    }

    private static Stage Routed(Stage stage, Target target, bool optimise)
    {
        var (native, places) = RouteSearch.Run(stage.Circuit, target, optimise);
        var circuit = optimise ? GateFusion.Run(UnseenGates.DropPhases(native)) : native;
        return new Stage("routed", circuit, [.. stage.Places.Select(qubit => places[qubit])]);
    }
}
