using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>What compiling, verifying and running must all take from a program in the same way.</summary>
internal static class ProgramNeeds
{
    /// <summary>
    /// A device with the limits of the control stacks that the program exports to, so that what is exported is what is verified.
    /// </summary>
    public static Target For(this Target device, QcstProgram program) =>
        Exporters.Constrain(device, StackNames.Parse(program.Emit));

    /// <summary>The gates that the emulator puts into the schedule's slots.</summary>
    public static Dictionary<string, Operation> Slots(this QcstProgram program) =>
        program.Definition.Source(program).Operations.Where(op => op.Slot is not null).ToDictionary(op => op.Slot!);
}
