using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>What a name can stand for.</summary>
internal abstract record QasmSymbol;

/// <summary>A qubit or a mode.</summary>
internal readonly record struct QasmWire(bool IsMode, int Index);

/// <summary>One wire, or a register of them.</summary>
internal sealed record QasmWires(ImmutableArray<QasmWire> Wires, bool IsRegister) : QasmSymbol;

/// <summary>A classical variable. A bit register has a cell for each bit, and any other type has one.</summary>
internal sealed record QasmVariable(QasmToken Name, QasmType Type, QasmValue[] Cells, bool IsConstant = false) : QasmSymbol
{
    /// <summary>How many bits an index can choose from, or null if the type takes no index.</summary>
    public int? IndexableBits => Type.Kind == QasmKind.Float ? null : Type.Width;
}

/// <summary>A parameter of a gate or subroutine. Wires have no classical type, nor have a gate's numbers.</summary>
internal sealed record QasmParameter(QasmToken Name, QasmType? Type = null, int? Size = null, bool IsMode = false);

/// <summary>A gate or subroutine that the file defines. <c>Body</c> is the position of its opening brace.</summary>
internal sealed record QasmDefinition(
    bool IsGate, List<QasmParameter> Parameters, List<QasmParameter> Operands, QasmType? Returns, int Body) : QasmSymbol;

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
