using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>Reads and writes gates.json: the circuit on a device's own qubits, from which its schedule was made.</summary>
internal static class GatesFile
{
    private const string Format = "qcst-gates";

    public static string Write(Circuit native)
    {
        var json = JsonFile.Header(Format);
        json["circuit"] = new JArray(native.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries));
        return JsonFile.Write(json);
    }

    /// <summary>A release is a promise that the emulator would rely on, so none is taken from a file.</summary>
    public static Circuit Read(JsonField root)
    {
        var circuit = CircuitTextReader.Read(JsonFile.Open(root, Format, "circuit")["circuit"]);
        return circuit with { Operations = circuit.Operations.RemoveAll(op => op.Gate == Gate.Release) };
    }
}
