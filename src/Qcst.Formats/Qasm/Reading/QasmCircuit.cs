using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Finishes a readout group: names its results after their variables, and adds outputs and the spare qubit.</summary>
internal static class QasmCircuit
{
    /// <param name="draft">The wires and operations, with results still unnamed.</param>
    /// <param name="variables">Those that depend on the group's measurements.</param>
    public static Circuit Build(Circuit draft, List<(string Name, QasmValue Value)> variables)
    {
        var outputs = variables.ConvertAll(variable => new Output(variable.Name, variable.Value.ToFormula()));
        var names = outputs.Where(output => output.Value is { Constant: 0, Linear: [{ Coefficient: 1 }] })
            .DistinctBy(output => output.Value.Linear[0].Variable)
            .ToDictionary(output => output.Value.Linear[0].Variable, output => output.Name);
        string stem = Unused("unnamed", outputs.Select(output => output.Name));
        string Final(string result) => names.GetValueOrDefault(result) ?? $"{stem}[{result[1..]}]";

        var spare = new Qubit(draft.Qubits.Length);
        bool usesSpare = draft.Operations.Any(op => op.Qubits.Contains(QasmGroups.Spare));
        string spareName = Unused("spare", draft.Qubits.Concat(draft.Modes.Select(mode => mode.Name)));
        var circuit = draft with
        {
            Qubits = usesSpare ? draft.Qubits.Add(spareName) : draft.Qubits,
            Operations = [.. draft.Operations.Select(op => op with
            {
                Qubits = [.. op.Qubits.Select(qubit => qubit == QasmGroups.Spare ? spare : qubit)],
                Result = op.Result is null ? null : Final(op.Result),
                Condition = op.Condition is { } bit ? new Bit(Final(bit.Name)) : null,
                Angle = op.Angle?.Renamed(Final),
            })],
            Outputs = [.. outputs.Select(output => output with { Value = output.Value.Renamed(Final) })],
        };
        CircuitValidator.Check(circuit);
        return circuit;
    }

    private static string Unused(string wanted, IEnumerable<string> names)
    {
        var stems = names.Select(name => name.Split('[')[0]).ToHashSet();
        while (stems.Contains(wanted))
        {
            wanted += "_";
        }

        return wanted;
    }
}
