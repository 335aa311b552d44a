using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Turns each reset into a flip that depends on a measurement, reusing the last one where it still holds.</summary>
internal sealed class ResetExpansion
{
    private readonly HashSet<string> names;
    private readonly HashSet<Qubit> disturbed = [];
    private readonly Dictionary<Qubit, Bit> measured = [];
    private int serial;

    private ResetExpansion(Circuit circuit) =>
        names = [.. circuit.RandomBits.Select(bit => bit.Name), .. circuit.Operations.Select(op => op.Result).OfType<string>()];

    /// <summary>A conditional reset of an unmeasured qubit stays, since a measurement cannot be conditional.</summary>
    public static Circuit Run(Circuit circuit)
    {
        var pass = new ResetExpansion(circuit);
        var lastUse = new int[circuit.Qubits.Length];
        foreach (var (index, op) in circuit.Operations.Index().Where(entry => entry.Item.Gate != Gate.Reset))
        {
            foreach (var qubit in op.Qubits)
            {
                lastUse[qubit.Index] = index;
            }
        }

        var result = ImmutableArray.CreateBuilder<Operation>();
        foreach (var (index, op) in circuit.Operations.Index())
        {
            // A reset that nothing follows cannot change an output, and would cost a measurement.
            Operation[] parts = op.Gate != Gate.Reset ? [op]
                : circuit.OnlyOutputsMatter && index > lastUse[op.Qubits[0].Index] ? []
                : [.. pass.Expand(op).Select(part => part with { Place = op.Place })];
            Array.ForEach(parts, pass.Track);
            result.AddRange(parts);
        }

        return circuit with { Operations = result.ToImmutable() };
    }

    private Operation[] Expand(Operation reset)
    {
        var qubit = reset.Qubits[0];
        if (!disturbed.Contains(qubit))
        {
            return [];
        }

        if (!measured.TryGetValue(qubit, out var bit))
        {
            if (reset.Condition is not null)
            {
                return [reset];
            }

            bit = FreshBit();
            return [Operation.On(Gate.Measure, qubit) with { Result = bit.Name }, .. Flip(qubit, bit)];
        }

        if (reset.Condition is null || reset.Condition == bit)
        {
            return Flip(qubit, bit);
        }

        // H Z H flips the qubit only if both bits are 1, and Z alone does nothing to a measured qubit.
        var turn = Operation.On(Gate.H, qubit) with { Condition = reset.Condition };
        return [turn, Operation.On(Gate.FeedPhase, qubit) with { Angle = Formula.Of(bit, Math.PI) }, turn];
    }

    private static Operation[] Flip(Qubit qubit, Bit bit) =>
        [Operation.On(Gate.X, qubit) with { Condition = bit }, Operation.On(Gate.Release, qubit)];

    private Bit FreshBit()
    {
        while (!names.Add($"reset{serial}"))
        {
            serial++;
        }

        return new Bit($"reset{serial}");
    }

    private void Track(Operation op)
    {
        if (op.Gate == Gate.Measure)
        {
            measured[op.Qubits[0]] = new Bit(op.Result!);
            return;
        }

        foreach (var qubit in op.KeepsBits() ? [] : op.Qubits)
        {
            bool undoesMeasurement = measured.Remove(qubit, out var bit) && op.Gate == Gate.X && op.Condition == bit;
            if (undoesMeasurement || op is { Gate: Gate.Release, Condition: null })
            {
                disturbed.Remove(qubit);
            }
            else
            {
                disturbed.Add(qubit);
            }
        }
    }
}
