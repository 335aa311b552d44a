using System.Globalization;
using System.Text.RegularExpressions;
using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>Reads the text form of a circuit from a program file, where it is a list of lines.</summary>
internal sealed partial class CircuitTextReader
{
    private static readonly Dictionary<string, GateInfo> Gates = GateInfo.All.ToDictionary(gate => gate.Name);

    /// <summary>Names from other languages, with the gate and the numbers that each stands for.</summary>
    private static readonly Dictionary<string, (Gate Gate, ImmutableArray<double> Numbers)> Synonyms = new()
    {
        ["cz"] = (Gate.CPhase, [Math.PI]),
        ["cp"] = (Gate.CPhase, []),
        ["cnot"] = (Gate.Cx, []),
        ["p"] = (Gate.Phase, []),
        ["s"] = (Gate.Phase, [Math.PI / 2]),
        ["sdg"] = (Gate.Phase, [-Math.PI / 2]),
        ["t"] = (Gate.Phase, [Math.PI / 4]),
        ["tdg"] = (Gate.Phase, [-Math.PI / 4]),
    };

    private readonly CircuitBuilder builder = new();
    private readonly Dictionary<string, Qubit> qubits = [];
    private readonly Dictionary<string, Mode> modes = [];
    private readonly List<Register> registers = [];

    public static Circuit Read(JsonField lines)
    {
        var reader = new CircuitTextReader();
        foreach (var (index, line) in lines.Items().Index())
        {
            line.Blame(() => reader.ReadLine(line.Text().Trim(), $"circuit[{index}]"));
        }

        return lines.Blame(() =>
        {
            var circuit = reader.builder.Build() with { Registers = [.. reader.registers] };
            CircuitValidator.Check(circuit);
            return circuit;
        });
    }

    private CircuitBuilder ReadLine(string line, string place)
    {
        switch (Words(line))
        {
            case []:
                break;
            case [("mode" or "ancilla") and var kind, var name]:
                modes[name] = kind == "mode" ? builder.AddMode(name) : builder.AddAncilla(name);
                break;
            case ["qubit", .. var names]:
                Array.ForEach(names, name => qubits[name] = builder.AddQubit(name));
                break;
            case ["random", .. var names]:
                Array.ForEach(names, name => builder.AddRandomBit(name));
                break;
            case ["register", var name, "=", .. var members]:
                registers.Add(new Register(name, [.. members.Select(member => Find(qubits, member, "qubit"))]));
                break;
            case ["output", var name, "=", .. var formula]:
                return builder.Output(name, ReadFormula(string.Join(' ', formula)));
            default:
                return builder.Add(ReadOperation(line) with { Place = place });
        }

        return builder;
    }

    private Operation ReadOperation(string line)
    {
        var match = OperationLine().Match(line);
        if (!match.Success)
        {
            throw new QcstException(
                $"{Quoted.Text(line)} is not a declaration or an operation",
                "Write it like 'cd(0.5, 0) q cavity'.");
        }

        string? Part(string name) => match.Groups[name].Success ? match.Groups[name].Value : null;
        bool isSynonym = Synonyms.TryGetValue(Part("gate")!, out var meant);
        var info = isSynonym ? GateInfo.Of(meant.Gate) : Find(Gates, Part("gate")!, "gate");
        string[] operands = Words(Part("operands") ?? "");
        int split = info.Modes == GateInfo.Any
            ? operands.TakeWhile(qubits.ContainsKey).Count()
            : Math.Max(0, operands.Length - info.Modes);
        var (formula, numbers) = Part("arguments")?.Split(';', 2) switch
        {
            [var first, var second] => (first, second),
            _ when info.Gate == Gate.FeedPhase => (Part("arguments"), null),
            _ => (null, Part("arguments")),
        };
        return new Operation(
            info.Gate,
            [.. operands[..split].Select(name => Find(qubits, name, "qubit"))],
            [.. operands[split..].Select(name => Find(modes, name, "mode"))],
            [.. isSynonym ? meant.Numbers : [], .. numbers?.Split(',').Select(Number) ?? []])
        {
            Condition = Part("bit") is { } bit ? new Bit(bit) : null,
            Slot = Part("slot"),
            Result = Part("result"),
            Angle = formula is null ? null : ReadFormula(formula),
            Label = info.Gate == Gate.Prepare ? "state" : null,
        };
    }

    private static Formula ReadFormula(string text)
    {
        var wrapped = Wrapped().Match(text);
        var formula = new Formula { Wrap = wrapped.Success ? Number(wrapped.Groups[2].Value) : null };
        foreach (string part in (wrapped.Success ? wrapped.Groups[1].Value : text).Split(" + "))
        {
            if (Table().Match(part) is { Success: true, Groups: [_, var bits, var values] } && formula.Table is null)
            {
                formula = formula with { Table = new([.. Words(bits.Value)], [.. Words(values.Value).Select(Number)]) };
            }
            else if (part.Split('*') is [var coefficient, var name])
            {
                formula = formula with { Linear = formula.Linear.Add(new Term(name.Trim(), Number(coefficient))) };
            }
            else
            {
                formula = formula with { Constant = formula.Constant + Number(part) };
            }
        }

        return formula;
    }

    private static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw new QcstException($"{Quoted.Text(text.Trim())} is not a finite number", "Write one like -1.5e-2.");

    private static T Find<T>(Dictionary<string, T> known, string name, string kind) => known.TryGetValue(name, out var found)
        ? found
        : throw new QcstException($"there is no {kind} {Quoted.Text(name)}", Spelling.Suggest(name, known.Keys));

    [GeneratedRegex(
        @"^(if (?<bit>[^\s:]+):\s*)?(slot (?<slot>[^\s:]+):\s*)?"
            + @"(?<gate>\w+)(\((?<arguments>.*)\))?(?<operands>(\s+[^\s()>-]+)*)(\s*->\s*(?<result>\S+))?$",
        RegexOptions.NonBacktracking)]
    private static partial Regex OperationLine();

    [GeneratedRegex(@"^wrap\((.*),([^,]*)\)$", RegexOptions.NonBacktracking)]
    private static partial Regex Wrapped();

    [GeneratedRegex(@"^table\[([^()]*)\]\(([^()]*)\)$", RegexOptions.NonBacktracking)]
    private static partial Regex Table();
}
