using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>
/// The states that a circuit or a schedule leaves, one for each record of bits, in a form that can be compared.
/// </summary>
internal static class FinalStates
{
    /// <summary>Each reset is played as a measurement and a flip, so that every record leaves a pure state.</summary>
    public static List<RecordState> Of(Circuit circuit, PureState start)
    {
        var operations = circuit.Operations.SelectMany((op, index) => op.Gate == Gate.Reset ? Measured(op, $"#{index}") : [op]);
        return OnlyNamedBits(GateEmulator.FinalStates(circuit with { Operations = [.. operations] }, start), circuit);
    }

    /// <summary>
    /// Forgets the bits that a circuit does not name: those of resets and heralds, which differ between stages.
    /// </summary>
    public static List<RecordState> OnlyNamedBits(IEnumerable<RecordState> records, Circuit circuit)
    {
        var named = circuit.BitNames.ToHashSet();
        return [.. records.Select(
            record => record with { Ones = string.Join(' ', record.Ones.Split(' ').Where(named.Contains)) })];
    }

    /// <summary>
    /// 1 − (Σ |⟨first|second⟩|)², the infidelity of the bits and the state together. States that share a record are paired off
    /// by their largest overlaps, and any pairing gives an upper bound.
    /// </summary>
    public static double Infidelity(List<RecordState> first, List<RecordState> second, IReadOnlyList<int> places)
    {
        var others = second.ToLookup(record => record.Ones);
        var pairs =
            from ours in first
            from theirs in others[ours.Ones]
            select (Ours: ours, Theirs: theirs, Overlap: Math.Sqrt(ours.State.Fidelity(theirs.State, places)));
        var (pairedFirst, pairedSecond) = (NewSet(), NewSet());
        double overlap = 0;
        foreach (var pair in pairs.OrderByDescending(pair => pair.Overlap))
        {
            if (!pairedFirst.Contains(pair.Ours) && pairedSecond.Add(pair.Theirs))
            {
                pairedFirst.Add(pair.Ours);
                overlap += pair.Overlap;
            }
        }

        return Math.Max(0, 1 - (overlap * overlap));

        static HashSet<RecordState> NewSet() => new(ReferenceEqualityComparer.Instance);
    }

    /// <summary>The infidelity that the optimiser and the pulses may put between the two. Their trace distances add.</summary>
    public static double Tolerance(QcstProgram program) =>
        Math.Pow(Math.Sqrt(program.PulseTolerance) + (program.OptimisationBudget ?? 0), 2);

    /// <summary>What a folder's Q# and its schedule leave of one state, or null if there are too many records.</summary>
    public static (List<RecordState> Gates, List<RecordState> Pulses)? Pair(CompiledFolder folder)
    {
        var (program, registers) = (folder.Program, folder.Circuits.QSharp.Circuit);
        if (!registers.Outputs.IsEmpty && !FinalStateCheck.Fits(folder))
        {
            return null;
        }

        // The brightest component of a mixture shows most of what the gates do.
        InputState probe = program.MaxFock is { } top ? MeasurementProbes.Lopsided(top) : program.Input ?? PureState.Vacuum;
        var start = IdealStates.Start(program, probe.Components.MaxBy(part => part.Weight * part.State.Amplitudes.Length).State);
        ScheduleRules.Require(folder.Schedule, folder.Target, Path.Combine(folder.Root, CompiledFolder.ScheduleName));
        var pulses = new PulseEmulator(folder.Schedule, folder.Target, NoiseSources.None, program.Slots());
        return (Of(registers, start), OnlyNamedBits(pulses.FinalStates(start), registers));
    }

    private static Operation[] Measured(Operation reset, string name)
    {
        var (qubit, bit) = (reset.Qubits[0], new Bit(name));
        var measure = Operation.On(Gate.Measure, qubit) with { Result = name };
        if (reset.Condition is null)
        {
            return [measure, Operation.On(Gate.X, qubit) with { Condition = bit }];
        }

        // A conditional reset compiles only on a measured qubit. H Z H flips that if both bits are 1, and Z alone does nothing.
        var turn = Operation.On(Gate.H, qubit) with { Condition = reset.Condition };
        return [measure, turn, Operation.On(Gate.Z, qubit) with { Condition = bit }, turn];
    }
}
