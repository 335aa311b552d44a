using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>
/// Checks the state that a user's circuit leaves after each record of bits. Outputs cannot show a fault in the gates that follow
/// the last measurement, such as an active reset or a correction that is fed forward.
/// </summary>
internal static class FinalStateCheck
{
    public const string Name = "final state";

    // A whole state is held for each record.
    private const int MostBits = 8, MostBitsAndQubits = 16;

    public static bool Fits(CompiledFolder folder) =>
        folder.Schedule.Bits.Length is <= MostBits and var bits && bits + Resources.Qubits(folder) <= MostBitsAndQubits;

    /// <returns>The check, or a note that the circuit is too large for it. Neither for other kinds of circuit.</returns>
    public static (StageCheck? Check, string? Note) Run(CompiledFolder folder, PulseEmulator pulses)
    {
        var (program, registers) = (folder.Program, folder.Circuits.QSharp.Circuit);
        if (registers is not { Outputs.IsEmpty: false, OnlyOutputsMatter: false })
        {
            return (null, null);
        }

        if (!Fits(folder))
        {
            return (null, "Only the outputs are verified. The state that is left is checked "
                + $"for up to {MostBits} bits, and {MostBitsAndQubits} bits and qubits together.");
        }

        if (!folder.Schedule.Bits.ToHashSet().IsSupersetOf(registers.BitNames))
        {
            return (new StageCheck(Name, "the schedule's bits are not the circuit's"), null);
        }

        double Worst(Func<PureState, double> infidelity) =>
            MeasurementProbes.For(program).Max(probe => probe.Components.Sum(part => part.Weight * infidelity(part.State)));
        double error = Worst(input => FinalStates.Infidelity(
            FinalStates.Of(registers, IdealStates.Start(program, input)),
            FinalStates.OnlyNamedBits(pulses.FinalStates(IdealStates.Start(program, input)), registers),
            folder.Circuits.Places));

        // What a reading leaves in its mode is no part of what the program asks for.
        bool readsAMode = program.NeedsRegisters || program.Circuit?.Operations.Any(op => op.Gate == Gate.MeasurePhotons) == true;
        double fromSource = readsAMode ? 0 : Worst(input => FromSource(program, registers, input));
        string? fault =
            fromSource > program.Tolerance
                ? $"its infidelity to the program's circuit {Verifier.Exceeds(fromSource, "tolerance", program.Tolerance)}"
            : error > program.PulseTolerance
                ? $"its infidelity {Verifier.Exceeds(error, "pulse_tolerance", program.PulseTolerance)}"
            : null;
        return (new StageCheck(Name, fault) { Error = error }, null);
    }

    /// <summary>The infidelity between the states that the program's circuit and the Q# leave.</summary>
    private static double FromSource(QcstProgram program, Circuit registers, PureState input)
    {
        var (source, start) = (program.Definition.Source(program).OnDeviceModes(), IdealStates.Start(program, input));
        if (registers.Qubits.Take(source.Qubits.Length).SequenceEqual(source.Qubits))
        {
            return FinalStates.Infidelity(
                FinalStates.Of(source, input), FinalStates.Of(registers, start), [.. Enumerable.Range(0, source.Qubits.Length)]);
        }

        // Qubits have been reused. Those that end in a measurement are cleared on both sides, and the rest are looked for.
        var (wanted, found) = (FinalStates.Of(Cleared(source), input), FinalStates.Of(Cleared(registers), start));
        return registers.Qubits.Length <= source.Qubits.Length
            ? PlaceSearch.Run(found, wanted, program.Tolerance).Infidelity
            : PlaceSearch.Run(wanted, found, program.Tolerance).Infidelity;
    }

    private static Circuit Cleared(Circuit circuit)
    {
        var flips = Enumerable.Range(0, circuit.Qubits.Length)
            .Select(index => circuit.Operations.LastOrDefault(op => op.Qubits.Contains(new Qubit(index))))
            .Where(last => last?.Gate == Gate.Measure)
            .Select(last => Operation.On(Gate.X, last!.Qubits[0]) with { Condition = new Bit(last.Result!) });
        return circuit with { Operations = [.. circuit.Operations, .. flips] };
    }
}
