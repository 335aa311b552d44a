using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Gathers operations into readout groups. Resetting every wire at once ends a group and starts the next.</summary>
internal sealed class QasmGroups(QasmScope globals)
{
    public const int MostWires = 1024;
    public const int MostOperations = 200_000;
    private const int MostGroups = 1024;

    private readonly List<string> qubits = [];
    private readonly List<ModeDeclaration> modes = [];
    private readonly List<Register> registers = [];
    private readonly List<Circuit> finished = [];
    private readonly HashSet<QasmWire> used = [];
    private readonly Dictionary<QasmWire, QasmToken> resets = [];
    private List<Operation> operations = [];
    private int total;

    /// <summary>Counts the restarts so far.</summary>
    public int Group { get; private set; }

    public bool IsEmpty => total == 0;

    public string NameOf(QasmWire wire) => wire.IsMode ? modes[wire.Index].Name : qubits[wire.Index];

    public QasmWires Declare(QasmToken name, int? size, bool isMode)
    {
        int first = isMode ? modes.Count : qubits.Count;
        if (modes.Count + qubits.Count + (size ?? 1) > MostWires)
        {
            throw name.Error($"the file has more qubits and modes than the limit of {MostWires}", "Give a smaller circuit.");
        }

        string[] names = size is { } count ? [.. Enumerable.Range(0, count).Select(k => $"{name.Text}[{k}]")] : [name.Text];
        modes.AddRange(isMode ? names.Select(mode => new ModeDeclaration(mode, IsAncilla: false)) : []);
        qubits.AddRange(isMode ? [] : names);
        if (!isMode && size is not null)
        {
            registers.Add(new Register(name.Text, [.. names.Select((_, k) => new Qubit(first + k))]));
        }

        return new([.. names.Select((_, k) => new QasmWire(isMode, first + k))], size is not null);
    }

    /// <param name="op">The operation.</param>
    /// <param name="at">The statement that it comes from.</param>
    public void Add(Operation op, QasmToken at)
    {
        ApplyResets();
        Append(op, at);
    }

    public QasmValue Measure(Gate gate, QasmWire wire, QasmToken at)
    {
        ApplyResets();
        var op = wire.IsMode
            ? new Operation(gate, [], [new Mode(wire.Index)], gate == Gate.MeasureQuadrature ? [0] : [])
            : Operation.On(gate, new Qubit(wire.Index));
        var result = new QasmResult(Group, operations.Count, gate);
        Append(op with { Result = Unnamed(result).Name }, at);
        return new(0, result);
    }

    /// <summary>The bit that stands for a result until its group ends and the variables' names are known.</summary>
    public static Bit Unnamed(QasmResult result) => new($"#{result.Operation}");

    /// <param name="operand">What is reset.</param>
    /// <param name="at">The statement.</param>
    /// <param name="inSubroutine">
    /// Without modes, only a subroutine's reset of whole registers is a restart: any other reuses qubits.
    /// </param>
    public void Reset(QasmWires operand, QasmToken at, bool inSubroutine)
    {
        foreach (var wire in operand.Wires)
        {
            resets[wire] = at;
        }

        if (resets.Count == qubits.Count + modes.Count && (modes.Count > 0 || (inSubroutine && operand.IsRegister)))
        {
            resets.Clear();
            EndGroup(keepUnmeasured: false);
            if (finished.Count >= MostGroups)
            {
                throw at.Error(
                    $"the file has more readout groups than the limit of {MostGroups}",
                    "Split it into several files.");
            }
        }
    }

    public ImmutableArray<Circuit> Finish()
    {
        ApplyResets();
        EndGroup(keepUnmeasured: finished.Count == 0);
        return [.. finished];
    }

    private void Append(Operation op, QasmToken at)
    {
        if (++total > MostOperations)
        {
            throw at.Error($"the circuit has more operations than the limit of {MostOperations}", "Give a smaller circuit.");
        }

        operations.Add(op with { Place = at.Place });
        used.UnionWith(op.Qubits.Select(qubit => new QasmWire(false, qubit.Index)));
        used.UnionWith(op.Modes.Select(mode => new QasmWire(true, mode.Index)));
    }

    private void ApplyResets()
    {
        foreach (var (wire, at) in resets.Where(reset => used.Contains(reset.Key)).OrderBy(reset => reset.Key.Index).ToList())
        {
            if (wire.IsMode)
            {
                throw at.Error(
                    $"mode '{NameOf(wire)}' is reset while other wires keep their state", "Reset every qubit and mode together.");
            }

            Append(Operation.On(Gate.Reset, new Qubit(wire.Index)), at);
        }

        resets.Clear();
    }

    private void EndGroup(bool keepUnmeasured)
    {
        if (keepUnmeasured || operations.Exists(op => op.Result is not null))
        {
            finished.Add(Build());
        }

        operations = [];
        used.Clear();
        Group++;
    }

    private Circuit Build()
    {
        var measured = MeasuredVariables().ToList();
        var names = measured.DistinctBy(variable => variable.Bit)
            .ToDictionary(variable => variable.Bit.Name, variable => variable.Name);
        string spare = "unnamed";
        while (names.Values.Any(name => name.StartsWith(spare + "[", StringComparison.Ordinal)))
        {
            spare += "_";
        }

        var circuit = new Circuit
        {
            Qubits = [.. qubits],
            Modes = [.. modes],
            Registers = [.. registers],
            Operations = [.. operations.Select(op => op with
            {
                Result = op.Result is null ? null : Final(op.Result),
                Condition = op.Condition is { } bit ? new Bit(Final(bit.Name)) : null,
            })],
            Outputs = [.. measured.Select(variable => new Output(variable.Name, Formula.Of(new Bit(Final(variable.Bit.Name)))))],
        };
        CircuitValidator.Check(circuit);
        return circuit;

        string Final(string name) => names.GetValueOrDefault(name) ?? $"{spare}[{name[1..]}]";
    }

    private IEnumerable<(string Name, Bit Bit)> MeasuredVariables() =>
        from entry in globals.Own
        let variable = entry.Value as QasmVariable
        from cell in (variable?.Cells ?? []).Index()
        where cell.Item?.Result?.Group == Group
        select (variable!.IsArray ? $"{entry.Key}[{cell.Index}]" : entry.Key, Unnamed(cell.Item!.Value.Result!));
}
