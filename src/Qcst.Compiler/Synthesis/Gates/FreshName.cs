using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Names for what synthesis adds to a user's circuit.</summary>
internal static class FreshName
{
    public static string For(string wanted, IEnumerable<string?> taken) => taken.Contains(wanted) ? For(wanted + "_", taken) : wanted;

    public static string ForWire(string wanted, Circuit circuit) =>
        For(wanted, circuit.Qubits.Concat(circuit.Modes.Select(mode => mode.Name)));
}
