using MathNet.Numerics.LinearAlgebra;
using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>
/// Checks a folder's synthesised layers on the gate engine: the infidelity of the state that they lead to, where the preparation
/// ends, or where a user's circuit first reads a mode, or else at its end. Outputs alone would miss a wrong phase.
/// </summary>
internal static class SynthesisCheck
{
    public const string Name = "synthesis";

    // A whole state is held for each record of bits, and where qubits are traced out, for each of their values.
    private const int MostBitsAndQubits = 10;

    /// <returns>Null if nothing was synthesised, or if the states cannot be compared and the outputs have to serve.</returns>
    public static StageCheck? Run(QcstProgram program, Circuit registers)
    {
        double? error = program.Circuit is { } own && HasReplacedGates(own, registers) ? OfGates(program, own, registers)
            : program.Prepares ? OfPreparation(program, registers)
            : null;
        string? fault = error > program.Tolerance
            ? FormattableString.Invariant($"its infidelity {error:G3} is above the tolerance of {program.Tolerance}")
                + (program.Prepares ? ". Raise 'prepare_layers', or leave it to the compiler" : "")
            : null;
        return error is null ? null : new StageCheck(Name, fault) { Error = error, Size = registers.Operations.Count(IsEcd) };
    }

    private static bool IsEcd(Operation op) => op.Gate == Gate.Ecd;

    private static bool IsReplaced(Circuit own, Operation op, Circuit registers) => own.HasNoPulse(op)
        || (op.Gate == Gate.ConditionalRotate && registers.Operations.All(played => played.Gate != Gate.ConditionalRotate));

    private static bool HasReplacedGates(Circuit own, Circuit registers) =>
        own.Operations.Any(op => IsReplaced(own, op, registers));

    private static double OfPreparation(QcstProgram program, Circuit registers)
    {
        using var final = GateEmulator.FinalState(UpToBarrier(registers, 0), PureState.Vacuum);
        return Math.Max(0, 1 - final.ToJointState().Project(program.Input!.Components[0].State)[0].Norm());
    }

    private static double? OfGates(QcstProgram program, Circuit own, Circuit registers)
    {
        int cut = own.BeforeReadout();
        bool isWhole = cut == own.Operations.Length;
        int barriers = own.Operations[..cut].Count(op => op.Gate == Gate.Barrier) + (program.Prepares ? 1 : 0);
        var ideal = Part(own, own.Operations[..cut]).OnDeviceModes();
        var made = isWhole ? registers : UpToBarrier(registers, barriers);
        bool swapsAreRelabelled = registers.OnlyOutputsMatter && own.Operations.Any(op => op.Gate == Gate.ModeSwap);
        if (swapsAreRelabelled || own.Operations[cut..].Any(op => IsReplaced(own, op, registers)) || !Fits(ideal) || !Fits(made))
        {
            return null;
        }

        // Where qubits are reused, they no longer line up, and the modes are compared alone.
        bool linesUp = isWhole && own.Qubits.SequenceEqual(made.Qubits);
        return MeasurementProbes.For(program).Max(probe => probe.Components.Sum(part =>
        {
            var wanted = FinalStates.Of(ideal, part.State);
            var found = FinalStates.Of(made, program.Prepares ? PureState.Vacuum : part.State);
            return part.Weight * (linesUp
                ? FinalStates.Infidelity(wanted, found, [.. Enumerable.Range(0, own.Qubits.Length)])
                : ModeInfidelity(wanted, found));
        }));
    }

    private static bool Fits(Circuit circuit)
    {
        int bits = circuit.BitNames.Count() + circuit.Operations.Count(op => op.Gate == Gate.Reset);
        return bits + circuit.Operations.SelectMany(op => op.Qubits).Distinct().Count() <= MostBitsAndQubits;
    }

    /// <summary>What comes before a barrier, counting them from 0.</summary>
    private static Circuit UpToBarrier(Circuit circuit, int barrier)
    {
        int seen = 0;
        return Part(circuit, circuit.Operations.TakeWhile(op => op.Gate != Gate.Barrier || seen++ < barrier));
    }

    private static Circuit Part(Circuit circuit, IEnumerable<Operation> operations)
    {
        ImmutableArray<Operation> kept = [.. operations];
        var read = kept.SelectMany(op => op.BitsRead).ToHashSet();
        int qubits = kept.SelectMany(op => op.Qubits).Select(qubit => qubit.Index + 1).DefaultIfEmpty().Max();
        return circuit with
        {
            Qubits = circuit.Qubits[..qubits],
            Registers = [],
            RandomBits = [.. circuit.RandomBits.Where(bit => read.Contains(bit.Name))],
            Operations = kept,
            Outputs = [],
            OnlyOutputsMatter = false,
        };
    }

    /// <summary>
    /// By Uhlmann's theorem, the fidelity of Σ|a⟩⟨a| and Σ|b⟩⟨b| is the squared sum of the singular values of ⟨a|b⟩.
    /// There is one a or b for each record and value of the qubits.
    /// </summary>
    private static double ModeInfidelity(List<RecordState> wanted, List<RecordState> found)
    {
        var overlaps = wanted
            .SelectMany(record => record.State.Amplitudes.Chunk(record.State.ModeSize).Select(row => (record.State, Row: row)))
            .Select(part => (part.State, part.Row, Norm: Math.Sqrt(part.Row.Sum(amplitude => amplitude.Norm()))))
            .Where(part => part.Norm > 1e-8)
            .Select(part =>
            {
                var modes = new PureState(part.State.ModeLevels, part.Row, part.State.Offsets);
                return found.SelectMany(record => record.State.Project(modes)).Select(overlap => overlap * part.Norm);
            });
        double root = Matrix<Complex>.Build.DenseOfRows(overlaps).Svd(computeVectors: false).S.Sum().Real;
        return Math.Max(0, 1 - (root * root));
    }
}
