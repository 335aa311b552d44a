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
    private bool spareIsDirty;

    /// <summary>Stands for one more qubit, in |0⟩, which a group gets after the file's own if it uses it.</summary>
    public static Qubit Spare { get; } = new(-1);

    /// <summary>Counts the restarts so far.</summary>
    public int Group { get; private set; }

    public bool IsEmpty => total == 0;

    public IEnumerable<QasmWire> Wires =>
        qubits.Select((_, index) => new QasmWire(false, index)).Concat(modes.Select((_, index) => new QasmWire(true, index)));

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

    /// <summary>Adds an operation of the statement at a token, after the resets that are due.</summary>
    public void Add(Operation op, QasmToken at)
    {
        ApplyResets();
        if (spareIsDirty && op.Qubits.Contains(Spare))
        {
            Append(Operation.On(Gate.Reset, Spare), at);
            spareIsDirty = false;
        }

        Append(op, at);
    }

    public QasmResult Measure(Gate gate, QasmWire wire, QasmToken at)
    {
        ApplyResets();
        var op = wire.IsMode
            ? new Operation(gate, [], [new Mode(wire.Index)], gate == Gate.MeasureQuadrature ? [0] : [])
            : Operation.On(gate, new Qubit(wire.Index));
        var result = new QasmResult(Group, operations.Count, gate);
        Append(op with { Result = result.Unnamed.Name }, at);
        return result;
    }

    public QasmResult MeasureSpare(QasmToken at)
    {
        spareIsDirty = true;
        return Measure(Gate.Measure, new QasmWire(false, Spare.Index), at);
    }

    /// <summary>A reset waits for the next operation, since more resets may yet make it the end of the group.</summary>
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
            var wires = new Circuit { Qubits = [.. qubits], Modes = [.. modes], Registers = [.. registers] };
            finished.Add(QasmCircuit.Build(wires with { Operations = [.. operations] }, MeasuredVariables()));
        }

        operations = [];
        used.Clear();
        spareIsDirty = false;
        Group++;
    }

    private List<(string Name, QasmValue Value)> MeasuredVariables() =>
    [
        .. from variable in globals.Own.Select(entry => entry.Value).OfType<QasmVariable>()
           from cell in variable.Cells.Index()
           where cell.Item.Results.Any(result => result.Group == Group)
           let name = variable.Name
           select cell.Item.IsAssigned
               ? (variable.Type.IsRegister ? $"{name.Text}[{cell.Index}]" : name.Text, cell.Item)
               : throw name.Error($"the output {name.Shown} has a value only for some outcomes", "Give it a first value."),
    ];
}
