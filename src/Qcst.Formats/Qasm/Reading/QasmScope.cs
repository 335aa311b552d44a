using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>What a name can stand for.</summary>
internal abstract record QasmSymbol;

/// <summary>A qubit or a mode.</summary>
internal readonly record struct QasmWire(bool IsMode, int Index);

/// <summary>One wire, or a register of them.</summary>
internal sealed record QasmWires(ImmutableArray<QasmWire> Wires, bool IsRegister) : QasmSymbol;

/// <summary>A number that is known while reading, or the result of a measurement in some readout group.</summary>
internal readonly record struct QasmValue(double Number, QasmResult? Result = null);

/// <summary>A measurement, by its group and its place among that group's operations.</summary>
internal sealed record QasmResult(int Group, int Operation, Gate Gate);

/// <summary>
/// A classical variable. Only an array of bits has more than one cell, and a cell is null until it is assigned.
/// </summary>
internal sealed record QasmVariable(string Type, QasmValue?[] Cells, bool IsArray = false, bool IsConstant = false) : QasmSymbol
{
    public static QasmVariable Constant(double value) => new("float", [new QasmValue(value)], IsConstant: true);
}

/// <summary>A parameter of a gate or subroutine. A gate's operands may have no type.</summary>
internal sealed record QasmParameter(QasmToken Name, string? Type, int? Size);

/// <summary>A gate or subroutine that the file defines. <c>Body</c> is the position of its opening brace.</summary>
internal sealed record QasmDefinition(
    bool IsGate, List<QasmParameter> Parameters, List<QasmParameter> Operands, int Body) : QasmSymbol;

/// <summary>The names that can be seen from one block.</summary>
internal sealed class QasmScope(QasmScope? outer)
{
    private readonly OrderedDictionary<string, QasmSymbol> symbols = [];

    public IEnumerable<KeyValuePair<string, QasmSymbol>> Own => symbols;

    public IEnumerable<string> Names => symbols.Keys.Concat(outer?.Names ?? []);

    public QasmSymbol? Find(string name) => symbols.GetValueOrDefault(name) ?? outer?.Find(name);

    public T Get<T>(QasmToken name, string kind)
        where T : QasmSymbol => Find(name.Text) switch
        {
            T symbol => symbol,
            null => throw name.Error(
                $"{name.Shown} is not declared", Spelling.Suggest(name.Text, Names.Where(known => Find(known) is T).Take(1000))),
            _ => throw name.Error($"{name.Shown} is not {kind}", $"Give {kind} here."),
        };

    public void Declare(QasmToken name, QasmSymbol symbol)
    {
        if (!symbols.TryAdd(name.Text, symbol))
        {
            throw name.Error($"{name.Shown} is declared twice", "Give each its own name.");
        }
    }
}
