using Qcst.Circuits;
using static Qcst.Formats.QSharpText;

namespace Qcst.Formats;

/// <summary>
/// Writes Main.qs: the circuit, an entry point for hardware and one for the simulator, and the decoding of outputs.
/// </summary>
internal sealed class QSharpMain(Circuit circuit, QSharpTables tables, QSharpSlots slots)
{
    private readonly QSharpNames names = new(circuit);

    private IEnumerable<string> Operands =>
        [.. names.Modes, .. names.Registers.Select(register => register.Name), .. names.LooseQubits];

    private string Run => Call("RunCircuit", [.. Operands]);

    private string RecordType => names.Record.IsEmpty ? "Unit" : "Result[]";

    public IEnumerable<string> Write(InputState input)
    {
        yield return RunCircuit();
        yield return HardwareEntry();
        yield return SimulatorEntry(SimulatorGrid.Qubits(circuit, input));
        if (!circuit.Outputs.IsEmpty)
        {
            yield return Decode();
        }
    }

    private string RunCircuit()
    {
        string[] parameters =
        [
            .. names.Modes.Select(mode => $"{mode} : Mode"),
            .. names.Registers.Select(register => $"{register.Name} : Qubit[]"),
            .. names.LooseQubits.Select(qubit => $"{qubit} : Qubit"),
        ];
        List<string> body = [.. CoinFlips(), .. new QSharpStatements(names, tables, slots).Write(circuit.Operations)];
        if (!names.Record.IsEmpty)
        {
            body.Add($"return {names.Bits(names.Record)};");
        }

        return $"""
            /// The circuit. A register's first qubit is its lowest bit.
            {Block($"{Call("operation RunCircuit", parameters)} : {RecordType}", body)}
            """;
    }

    private IEnumerable<string> CoinFlips()
    {
        if (circuit.RandomBits.IsEmpty)
        {
            return [];
        }

        string coin = circuit.Qubits.IsEmpty ? names.Claim("coin") : names.Of(new Qubit(0));
        var flips = circuit.RandomBits.Select(bit => $"let {names.Bit(bit.Name)} = FlipCoin({coin});").Append("");
        return circuit.Qubits.IsEmpty ? flips.Prepend($"use {coin} = Qubit();") : flips;
    }

    private IEnumerable<string> Allocations() =>
    [
        .. names.Registers.Select(register => $"use {register.Name} = Qubit[{Integer(register.Qubits.Length)}];"),
        .. names.LooseQubits.Select(qubit => $"use {qubit} = Qubit();"),
    ];

    private string HardwareEntry()
    {
        var modes = names.Modes.Select((mode, k) => $"let {mode} = Mode({Integer(k)}, []);");
        string returns = names.Record.IsEmpty ? "" : " It returns the raw bits, in the order that `RunCircuit` lists them.";
        return $"""
            /// One shot on hardware.{returns}
            @Config(not Unrestricted)
            @EntryPoint()
            {Block($"operation Main() : {RecordType}", [.. Allocations(), .. modes, Run])}
            """;
    }

    private string SimulatorEntry(int[] gridQubits)
    {
        string[] grids = [.. names.Modes.Select(mode => names.Claim(mode + "Grid"))];
        List<string> arrays = [.. names.Registers.Select(register => register.Name), .. grids];
        if (!names.LooseQubits.IsEmpty || arrays.Count == 0)
        {
            arrays.Add(List(names.LooseQubits));
        }

        bool decodes = !circuit.Outputs.IsEmpty;
        string record = names.Record.IsEmpty ? "[]" : "bits";
        string[] result = decodes ? [$"Decode({record})"] : names.Record.IsEmpty ? [] : [record];
        string[] body =
        [
            .. Allocations(),
            .. grids.Select((grid, k) => $"use {grid} = Qubit[{Integer(gridQubits[k])}];"),
            .. names.Modes.Select((mode, k) => $"let {mode} = Mode({Integer(k)}, {grids[k]});"),
            $"LoadInput({List(names.Modes)});",
            names.Record.IsEmpty ? $"{Run};" : $"let bits = {Run};",
            "// Std.Diagnostics.DumpMachine();",
            $"ResetAll({string.Join(" + ", arrays)});",
            .. result,
        ];
        return $"""
            /// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
            @Config(Unrestricted)
            @EntryPoint()
            {Block($"operation Main() : {(decodes ? "Double[]" : RecordType)}", body)}
            """;
    }

    private string Decode()
    {
        var read = circuit.Outputs.SelectMany(output => output.Value.Variables).ToHashSet();
        string listed = Quoted.Printable(string.Join(", ", circuit.Outputs.Select(output => output.Name)));
        string[] outputs = [.. circuit.Outputs.Select(output => names.Claim(output.Name.TrimEnd(']') + "Value"))];
        string[] body =
        [
            .. names.Record.Index().Where(bit => read.Contains(bit.Item))
                .Select(bit => $"let {names.Bit(bit.Item)} = bits[{Integer(bit.Index)}];"),
            .. circuit.Outputs.Select((output, k) => $"let {outputs[k]} = {Expression(output.Value)};"),
            Filled(outputs),
        ];
        return $"""
            /// The outputs of a shot, from its raw bits: {listed}.
            @Config(Unrestricted)
            {Block("function Decode(bits : Result[]) : Double[]", body)}
            """;
    }

    private string Expression(Formula formula)
    {
        List<string> terms = formula.Constant != 0 || formula.IsConstant ? [Number(formula.Constant)] : [];
        if (!formula.Linear.IsEmpty)
        {
            string weights = tables.Refer("Weights", "Double", formula.Linear.Select(term => Number(term.Coefficient)));
            terms.Add(Call("Weigh", weights, names.Bits(formula.Linear.Select(term => term.Variable))));
        }

        if (formula.Table is { } table)
        {
            terms.Add(Call("LookUp", tables.Refer("Values", "Double", table.Values.Select(Number)), names.Bits(table.Bits)));
        }

        string sum = string.Join(" + ", terms);
        return formula.Wrap is { } period ? Call("Wrap", Number(period), sum) : sum;
    }
}
