using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Qubits and bits for what synthesis adds to a user's circuit.</summary>
internal static class SpareWires
{
    /// <summary>A qubit that no operation uses. It is declared under this name if the circuit has none.</summary>
    public static (Circuit Circuit, Qubit Idle) WithIdleQubit(this Circuit circuit, string name)
    {
        var used = circuit.Operations.SelectMany(op => op.Qubits).Select(qubit => qubit.Index);
        int idle = Enumerable.Range(0, circuit.Qubits.Length + 1).Except(used).First();
        name = Free(name, circuit.Qubits.Concat(circuit.Modes.Select(mode => mode.Name)));
        return (idle < circuit.Qubits.Length ? circuit : circuit with { Qubits = circuit.Qubits.Add(name) }, new Qubit(idle));
    }

    public static string FreeBitName(this Circuit circuit, string name) =>
        Free(name, circuit.BitNames.Concat(circuit.Operations.Select(op => op.Result)));

    private static string Free(string wanted, IEnumerable<string?> taken) =>
        taken.Contains(wanted) ? Free(wanted + "_", taken) : wanted;
}
