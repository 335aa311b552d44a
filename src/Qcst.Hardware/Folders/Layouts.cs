using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Hardware;

/// <summary>Turns <see cref="Stage.Places"/> into the names that a user reads, and back.</summary>
internal static class Layouts
{
    /// <summary>Empty where only the outputs matter, since the passes then keep no qubit's state.</summary>
    public static ImmutableArray<(string Name, ImmutableArray<string> Qubits)> Of(
        Circuit registers, ImmutableArray<int> places, Target target) => registers.OnlyOutputsMatter ? [] :
    [
        .. Groups(registers).Select(group =>
            (group.Name, group.Qubits.Select(qubit => target.Qubits[places[qubit.Index]].Name).ToImmutableArray())),
    ];

    public static JObject? ToJson(ImmutableArray<(string Name, ImmutableArray<string> Qubits)> layout) =>
        layout.IsEmpty ? null : new JObject(layout.Select(held => new JProperty(held.Name, new JArray(held.Qubits))));

    /// <exception cref="QcstException">The layout does not give each qubit a place of its own.</exception>
    public static ImmutableArray<int> Read(JsonField layout, Circuit registers, Target target)
    {
        const string Remedy = "Undo the edit, or compile the program again.";
        var onDevice = target.Qubits.Index().ToDictionary(qubit => qubit.Item.Name, qubit => qubit.Index);
        int[] places = new int[registers.Qubits.Length];
        foreach (var group in Groups(registers))
        {
            var held = layout[group.Name].Items();
            if (held.Count != group.Qubits.Length)
            {
                throw layout[group.Name].Error($"this lists {held.Count} qubits, and the Q# has {group.Qubits.Length}", Remedy);
            }

            group.Qubits.Zip(held).ToList().ForEach(pair => places[pair.First.Index] = pair.Second.Choice(onDevice));
        }

        return places.Distinct().Count() == places.Length
            ? [.. places]
            : throw layout.Error("two qubits end in one place", Remedy);
    }

    private static IEnumerable<Register> Groups(Circuit circuit) => circuit.Registers.Concat(circuit.Qubits
        .Select((name, index) => new Register(name, [new Qubit(index)]))
        .Where(lone => !circuit.Registers.Any(register => register.Qubits.Contains(lone.Qubits[0]))));
}
