using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>The way from a program with every choice made to native gates and pulses. It is the same every time.</summary>
internal static class GateCircuits
{
    /// <summary>
    /// A device with the limits of the control stacks that the program exports to, so that what is exported is what is verified.
    /// </summary>
    public static Target Constrained(QcstProgram program, Target device) =>
        Exporters.Constrain(device, StackNames.Parse(program.Emit));

    public static Circuit Registers(QcstProgram program, Target? target) => Pipeline.Registers(program, target);

    public static ImmutableArray<Stage> Stages(QcstProgram program, Target target) => Pipeline.Stages(program, target);

    public static Schedule Pulses(QcstProgram program, Target target, Stage native) => Pipeline.Pulses(program, target, native);

    /// <summary>
    /// The Q# project, whose simulator starts in the program's input. A transfer back starts with the mode empty.
    /// </summary>
    public static ImmutableSortedDictionary<string, string> QSharp(QcstProgram program, Circuit registers) =>
        QSharpProject.Emit(registers, program.StartsEmpty ? IdealStates.Emptied(program) : program.Input);

    /// <summary>The gates that the emulator puts into the schedule's slots.</summary>
    public static Dictionary<string, Operation> Slots(QcstProgram program) =>
        program.Definition.Source(program).Operations.Where(op => op.Slot is not null).ToDictionary(op => op.Slot!);
}
