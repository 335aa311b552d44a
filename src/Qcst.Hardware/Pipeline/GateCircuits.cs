using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Older names, for callers that have yet to move.</summary>
internal static class GateCircuits
{
    public static Target Constrained(QcstProgram program, Target device) => device.For(program);

    public static Circuit Registers(QcstProgram program, Target? target) => Pipeline.Registers(program, target);

    public static ImmutableArray<Stage> Stages(QcstProgram program, Target target) => Pipeline.Stages(program, target);

    public static Schedule Pulses(QcstProgram program, Target target, Stage native) => Pipeline.Pulses(program, target, native);

    public static Dictionary<string, Operation> Slots(QcstProgram program) => program.Slots();
}
