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

    public static Report AddTo(Report report, CompiledFolder folder, PulseEmulator pulses)
    {
        // Resets have become measurements here, so this is the first stage with the schedule's bits.
        var gates = (folder.Stages.FirstOrDefault(stage => stage.Name == "expanded") ?? folder.Stages[0]).Circuit;
        int bits = folder.Schedule.Bits.Length;
        if (bits > MostBits || bits + report.Qubits > MostBitsAndQubits)
        {
            string note = "Only the outputs are verified. The state that is left is checked "
                + $"for up to {MostBits} bits, and {MostBitsAndQubits} bits and qubits together.";
            return report with { Notes = report.Notes.Add(note) };
        }

        if (!folder.Schedule.Bits.ToHashSet().SetEquals(gates.BitNames))
        {
            return With(report, new StageCheck(Name, "the schedule's bits are not the circuit's"));
        }

        double error = (folder.Program.Input ?? PureState.Vacuum).Components.Sum(part => part.Weight * RecordState.Infidelity(
            GateEmulator.FinalStates(gates, part.State), pulses.FinalStates(part.State), folder.Stages[^1].Places));
        string? fault = error <= folder.Program.PulseTolerance ? null : FormattableString.Invariant(
            $"its infidelity {error:G3} is above the pulse_tolerance of {folder.Program.PulseTolerance}");
        return With(report, new StageCheck(Name, fault) { Error = error });
    }

    private static Report With(Report report, StageCheck check) => report with { Stages = report.Stages.Add(check) };
}
