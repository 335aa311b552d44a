using System.Globalization;
using System.Text.RegularExpressions;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// Picks a variable for each bit and reading: the name of an output that is just that result, or else its own name.
/// </summary>
internal sealed partial class QasmVariables
{
    private const string Keywords =
        "OPENQASM angle array barrier bit bool box break cal case complex const continue creg ctrl def defcal defcalgrammar " +
        "default delay duration durationof else end extern float for gate if im in include input int inv let m measure " +
        "measure_n measure_x mutable negctrl nop output pow pragma q qreg qubit qumode readonly reset return state_prep " +
        "stretch switch uint void while";

    private readonly HashSet<string> taken =
        [.. Keywords.Split(' '), .. QasmGates.All.Keys, .. QasmBuiltIns.Constants.Keys, .. QasmBuiltIns.Functions.Keys];

    private readonly Dictionary<string, string> variables = [];
    private readonly OrderedDictionary<string, (string Name, int Length)> arrays = [];
    private readonly List<string> singles = [];

    public QasmVariables(Circuit circuit)
    {
        var results = circuit.RandomBits.Select(bit => (bit.Name, IsBit: true))
            .Concat(circuit.Operations.Where(op => op.Result is not null)
                .Select(op => (Name: op.Result!, IsBit: op.Gate == Gate.Measure)));
        var plain = circuit.Outputs.Where(IsPlain).DistinctBy(output => output.Value.Linear[0].Variable).ToList();
        var outputNames = plain.ToDictionary(output => output.Value.Linear[0].Variable, output => output.Name);
        foreach (var (result, isBit) in results.OrderBy(result => !outputNames.ContainsKey(result.Name)))
        {
            variables[result] = Variable(outputNames.GetValueOrDefault(result, result), isBit);
        }

        Computed = [.. circuit.Outputs.Except(plain)];
    }

    /// <summary>The outputs that no variable holds.</summary>
    public ImmutableArray<Output> Computed { get; }

    public IEnumerable<string> BitDeclarations =>
        arrays.Values.Select(array => $"bit[{array.Length}] {array.Name};").Concat(singles.Select(name => $"bit {name};"));

    public string this[string result] => variables[result];

    private static bool IsPlain(Output output) =>
        output.Value is { Constant: 0, Linear: [{ Coefficient: 1 }], Table: null, Wrap: null };

    private string Variable(string name, bool isBit)
    {
        if (isBit && Indexed().Match(name) is { Success: true, Groups: [_, { Value: var stem }, var digits] })
        {
            int index = int.Parse(digits.Value, CultureInfo.InvariantCulture);
            var array = arrays.TryGetValue(stem, out var known) ? known : (Name: Claim(stem), Length: 0);
            arrays[stem] = (array.Name, Math.Max(array.Length, index + 1));
            if (taken.Add($"{array.Name}[{index}]"))
            {
                return $"{array.Name}[{index}]";
            }
        }

        string single = Claim(name);
        singles.AddRange(isBit ? [single] : []);
        return single;
    }

    private string Claim(string name)
    {
        string identifier = string.Concat(name.TrimEnd(']').Select(c => char.IsLetter(c) || char.IsAsciiDigit(c) ? c : '_'));
        identifier = identifier is [] or [>= '0' and <= '9', ..] ? "_" + identifier : identifier;
        while (!taken.Add(identifier))
        {
            identifier += "_";
        }

        return identifier;
    }

    [GeneratedRegex(@"\A(\w+)\[([0-9]{1,3})\]\z")]
    private static partial Regex Indexed();
}
