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
    public static QcstException Refusal(Operation op, Target target, string cause, string remedy)
    {
        string place = op.Place is null ? "" : $" at {op.Place}";
        return new($"'{op.Info.Name}'{place} cannot run on {Quoted.Text(target.Name)}: {cause}", remedy) { File = target.File };
    }

    private static void RequireRoom(Circuit circuit, Target target)
    {
        QcstException TooFew(string field, int needed, string has, string remedy) =>
            new(
                $"the circuit needs {needed} {(needed == 1 ? field[..^1] : field)}, and {Quoted.Text(target.Name)} has {has}",
                remedy)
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
            throw TooFew(
                "qubits",
                circuit.Qubits.Length,
                $"{target.Qubits.Length}",
                "Use fewer bits, or a target with more qubits.");
        }

        var undriven = target.Qubits.Where((_, qubit) => target.QubitDrive(qubit) is null)
            .Select(qubit => Quoted.Text(qubit.Name)).ToList();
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
        if (Service.Of(op) is { } service && !target.DrivenQubits.Any(qubit => service.IsGivenBy(target, qubit)))
        {
            var (ability, remedy) = service.Describe(target);
            return ($"no qubit with a drive {ability}", remedy);
        }

        return op.Gate is Gate.Displace or Gate.AcdStar && target.ModeDrive(op.Modes[0].Index) is null
            ? ($"mode {Quoted.Text(target.Modes[op.Modes[0].Index].Name)} has no drive", "Add to 'channels' one of kind 'mode'.")
            : null;
    }

    private static (string Cause, string Remedy)? BeyondAnyTarget(Circuit circuit, Operation op) => op switch
    {
        { Gate: Gate.Reset } => (
            "a conditional 'reset' needs a measurement, and a schedule's measurements cannot be conditional",
            "Measure the qubit just before the reset."),
        _ when op.Modes.IsEmpty || op.Gate is Gate.Displace or Gate.Rotate or Gate.Wait || Service.Of(op) is not null => null,
        { Info.WritesResult: true } => (
            $"{OnMode(circuit, op)} cannot be compiled, as only qubits have a readout",
            "Read the mode through an ancilla or a register, or emulate the circuit without a target."),
        _ => (
            $"{OnMode(circuit, op)} cannot be compiled, as pulses only displace and rotate a mode",
            (op.Qubits.IsEmpty ? "Make it a gate under test, which the lab fills in" : "Write it with CDs")
                + ", or emulate the circuit without a target."),
    };

    private static string OnMode(Circuit circuit, Operation op) =>
        $"'{op.Info.Name}' on mode '{circuit.Modes[op.Modes[0].Index].Name}'";
}
