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

    /// <summary>
    /// The circuit on registers, from which the Q# is written. Qubits are reused if the construction or the target calls for it.
    /// </summary>
    public static Circuit Registers(QcstProgram program, Target? target)
    {
        var lowered = ProgramLowering.Lower(program);
        var circuit = program.Protocol switch
        {
            Protocol.RoundTrip => ProgramLowering.RoundTrip(lowered.Circuit),
            Protocol.TransferBack => ProgramLowering.TransferBack(
                lowered,
                IdealStates.BeforeSampling(program, program.Input!).Components[0].State),
            _ => lowered.Circuit,
        };
        bool reuse =
            program.Construction is not (null or Construction.Registers)
            || program.Modes > 1
            || circuit.Qubits.Length > target?.Qubits.Length;
        return circuit.Outputs.IsEmpty
            ? circuit
            : (reuse ? QubitReuse.Run(circuit) : circuit) with { OnlyOutputsMatter = IsAMeasurement(program) };
    }

    /// <summary>The register stage, then the result of each gate pass. The last is native to the target.</summary>
    public static ImmutableArray<Stage> Stages(QcstProgram program, Target target)
    {
        var registers = Registers(program, target);
        return
        [
            Stage.InPlace("registers", registers),
            .. GatePipeline.Lower(registers, target, program.Optimise, program.OptimisationBudget ?? 0),
        ];
    }

    public static Schedule Pulses(QcstProgram program, Target target, Stage native)
    {
        // A gate under test comes first, and the compiler may know only where it is expected to leave the probe.
        Complex[] centres = program is { Protocol: Protocol.Circuit, Input: { } input }
            ? [.. Enumerable.Range(0, input.Modes).Select(input.MeanAmplitude)]
            : Probe.ExpectedCentres(program);
        return PulseCompiler.Compile(native.Circuit, target, program.Calibration?.SlotNs ?? 0, centres);
    }

    /// <summary>
    /// The Q# project, whose simulator starts in the program's input. A transfer back starts with the mode empty.
    /// </summary>
    public static ImmutableSortedDictionary<string, string> QSharp(QcstProgram program, Circuit registers) =>
        QSharpProject.Emit(registers, program.Protocol == Protocol.TransferBack ? IdealStates.Emptied(program) : program.Input);

    /// <summary>The gates that the emulator puts into the schedule's slots.</summary>
    public static Dictionary<string, Operation> Slots(QcstProgram program) =>
        ProgramLowering.Source(program).Operations.Where(op => op.Slot is not null).ToDictionary(op => op.Slot!);

    /// <summary>
    /// A user's circuit may herald a state, or correct one. It is taken as a mere measurement only if it reads an oscillator, and
    /// every gate in it can affect a reading.
    /// </summary>
    private static bool IsAMeasurement(QcstProgram program) =>
        program.Circuit is not { } own || (ProgramLowering.NeedsRegisters(own) && !UnseenGates.AreIn(own));
}
