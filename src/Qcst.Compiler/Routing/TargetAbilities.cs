using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>Refuses what no placement could run on a target, while the circuit still has the user's own gates to name.</summary>
internal static class TargetAbilities
{
    public static void Require(Circuit circuit, Target target)
    {
        RequireRoom(circuit, target);
        foreach (var op in ResetExpansion.Run(circuit).Operations.Where(op => op.Slot is null))
        {
            if (MissingField(op, target) is var (lack, addition))
            {
                throw Refusal(op, target, lack, addition);
            }

            if (BeyondAnyTarget(circuit, op) is var (cause, remedy))
            {
                throw new QcstException(cause, remedy) { Place = op.Place };
            }
        }
    }

    /// <summary>An operation that fails for want of something in the target file.</summary>
    public static QcstException Refusal(Operation op, Target target, string cause, string remedy) =>
        new($"'{op.Info.Name}'{(op.Place is null ? "" : $" at {op.Place}")} cannot run on {Quoted.Text(target.Name)}: {cause}", remedy)
        {
            File = target.File,
        };

    private static void RequireRoom(Circuit circuit, Target target)
    {
        QcstException TooFew(string field, int needed, string has, string remedy) =>
            new($"the circuit needs {needed} {(needed == 1 ? field[..^1] : field)}, and {Quoted.Text(target.Name)} has {has}", remedy)
            {
                File = target.File,
                Place = field,
            };

        if (circuit.Modes.Length > target.Modes.Length)
        {
            throw TooFew("modes", circuit.Modes.Length, $"{target.Modes.Length}", "Choose a target with more modes.");
        }

        if (circuit.Qubits.Length > target.Qubits.Length)
        {
            throw TooFew("qubits", circuit.Qubits.Length, $"{target.Qubits.Length}", "Use fewer bits, or a target with more qubits.");
        }

        var undriven = target.Qubits.Where((_, qubit) => target.QubitDrive(qubit) is null).Select(qubit => Quoted.Text(qubit.Name)).ToList();
        if (circuit.Qubits.Length > target.Qubits.Length - undriven.Count)
        {
            throw TooFew(
                "qubits",
                circuit.Qubits.Length,
                $"{target.Qubits.Length - undriven.Count} with a drive",
                $"Add to 'channels' one of kind 'qubit' for {string.Join(" or ", undriven)}.");
        }
    }

    private static (string Cause, string Remedy)? MissingField(Operation op, Target target)
    {
        var driven = Enumerable.Range(0, target.Qubits.Length).Where(qubit => target.QubitDrive(qubit) is not null);
        int mode = op.Modes.IsEmpty ? -1 : op.Modes[0].Index;
        return op.Gate switch
        {
            Gate.Measure when driven.All(qubit => target.Qubits[qubit].Readout is null) =>
                ("no qubit with a drive has a 'readout'", "Add one to the qubit's entry in 'qubits'."),
            Gate.Cd or Gate.Ecd or Gate.Acd or Gate.AcdStar when !driven.Any(qubit => target.CanDisplace(qubit, mode)) => (
                $"no qubit can displace mode {Quoted.Text(target.Modes[mode].Name)}",
                "It needs a channel of kind 'longitudinal', or a 'chi_hz' in 'dispersive' with channels for the mode and the qubit."),
            Gate.Displace or Gate.AcdStar when target.ModeDrive(mode) is null =>
                ($"mode {Quoted.Text(target.Modes[mode].Name)} has no drive", "Add to 'channels' one of kind 'mode'."),
            _ => null,
        };
    }

    private static (string Cause, string Remedy)? BeyondAnyTarget(Circuit circuit, Operation op) => op switch
    {
        { Gate: Gate.Reset } => (
            "a conditional 'reset' needs a measurement, and a schedule's measurements cannot be conditional",
            "Measure the qubit just before the reset."),
        { Modes.IsEmpty: true } or { Gate: Gate.Displace or Gate.Rotate or Gate.Cd or Gate.Ecd or Gate.Acd or Gate.AcdStar } => null,
        { Info.WritesResult: true } => (
            $"'{op.Info.Name}' on mode '{circuit.Modes[op.Modes[0].Index].Name}' cannot be compiled, as only qubits have a readout",
            "Read the mode through an ancilla or a register, or emulate the circuit without a target."),
        _ => (
            $"'{op.Info.Name}' on mode '{circuit.Modes[op.Modes[0].Index].Name}' cannot be compiled, as drives only displace a mode",
            $"{(op.Qubits.IsEmpty ? "Make it a gate under test, which the lab fills in" : "Use CDs")}, or emulate the circuit without a target."),
    };
}
