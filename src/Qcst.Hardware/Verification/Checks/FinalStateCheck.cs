using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>
/// Checks the state that a user's circuit leaves after each record of bits. Outputs cannot show a fault in the gates that follow
/// the last measurement, such as an active reset or a correction that is fed forward.
/// </summary>
internal static class FinalStateCheck
{
    private const string Name = "final state";

    // A whole state is held for each record.
    private const int MostBits = 8, MostBitsAndQubits = 16;

    /// <returns>The check, or a note that the circuit is too large for it. Neither for other kinds of circuit.</returns>
    public static (StageCheck? Check, string? Note) Run(CompiledFolder folder, PulseEmulator pulses)
    {
        var (stages, program) = (folder.Stages, folder.Program);
        if (stages[0].Circuit is not { Outputs.IsEmpty: false, OnlyOutputsMatter: false })
        {
            return (null, null);
        }

        int bits = folder.Schedule.Bits.Length;
        if (bits > MostBits || bits + stages[^1].QubitsUsed > MostBitsAndQubits)
        {
            return (null, "Only the outputs are verified. The state that is left is checked "
                + $"for up to {MostBits} bits, and {MostBitsAndQubits} bits and qubits together.");
        }

        // Resets have become measurements here, so this is the first stage with the schedule's bits.
        var gates = (stages.FirstOrDefault(stage => stage.Name == "expanded") ?? stages[0]).Circuit;
        if (!folder.Schedule.Bits.ToHashSet().SetEquals(gates.BitNames))
        {
            return (new StageCheck(Name, "the schedule's bits are not the circuit's"), null);
        }

        double error = (program.Input ?? PureState.Vacuum).Components.Sum(part => part.Weight * RecordState.Infidelity(
            GateEmulator.FinalStates(gates, part.State), pulses.FinalStates(part.State), stages[^1].Places));
        string? fault = error <= program.PulseTolerance
            ? null
            : $"its infidelity {Verifier.Exceeds(error, "pulse_tolerance", program.PulseTolerance)}";
        return (new StageCheck(Name, fault) { Error = error }, null);
    }
}
