using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>An operation in a drawing.</summary>
/// <param name="Operation">What it stands for.</param>
/// <param name="Labels">By wire.</param>
internal sealed record Glyph(Operation Operation, SortedList<int, string> Labels)
{
    public int Top => Labels.Keys[0];

    public int Bottom => Labels.Keys[^1];
}

/// <summary>A circuit as wires and columns, with each operation as far left as it can stand. Modes come above qubits.</summary>
internal sealed class CircuitLayout
{
    private readonly List<List<Glyph>> columns = [];

    public CircuitLayout(Circuit circuit)
    {
        var used = circuit.Operations.SelectMany(op => op.Qubits).Select(qubit => qubit.Index).Distinct().Order().ToList();
        var names = circuit.Modes.Select(mode => mode.Name).Concat(used.Select(qubit => circuit.Qubits[qubit]));
        (Modes, Wires) = (circuit.Modes.Length, [.. names.Select(Quoted.Printable)]);
        IEnumerable<int> WiresOf(Operation op) =>
            op.Qubits.Select(qubit => Modes + used.BinarySearch(qubit.Index)).Concat(op.Modes.Select(mode => mode.Index));

        // The first column where each wire is free, and where each bit is known.
        int[] free = new int[Wires.Length];
        var known = new Dictionary<string, int>();
        foreach (var op in circuit.Operations.Where(_ => !Wires.IsEmpty))
        {
            var labels = op.Gate == Gate.Barrier
                ? Wires.Select((_, wire) => (wire, GateLabels.Barrier))
                : WiresOf(op).Zip(GateLabels.Of(op, circuit.RandomBits));
            var glyph = new Glyph(op, new(labels.ToDictionary()));
            var crossed = free.AsSpan(glyph.Top..(glyph.Bottom + 1));
            int column = op.BitsRead.Select(bit => known.GetValueOrDefault(bit)).Concat(crossed.ToArray()).Max();
            crossed.Fill(column + 1);
            if (op.Result is { } result)
            {
                known[result] = column + 1;
            }

            if (column == columns.Count)
            {
                columns.Add([]);
            }

            columns[column].Add(glyph);
        }
    }

    public ImmutableArray<string> Wires { get; }

    /// <summary>How many of the wires are modes.</summary>
    public int Modes { get; }

    /// <summary>
    /// The columns with their widths, cut into bands that each fit in some room. A band has one column at least.
    /// </summary>
    public IEnumerable<List<(List<Glyph> Glyphs, double Width)>> Bands(double room, Func<string, double> widthOf)
    {
        var (band, taken) = (new List<(List<Glyph>, double)>(), 0.0);
        foreach (var column in columns)
        {
            double width = column.SelectMany(glyph => glyph.Labels.Values).Max(widthOf);
            if (band.Count > 0 && taken + width > room)
            {
                yield return band;
                (band, taken) = ([], 0);
            }

            band.Add((column, width));
            taken += width;
        }

        yield return band;
    }
}
