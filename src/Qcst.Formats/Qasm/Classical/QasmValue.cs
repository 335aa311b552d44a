using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>A measurement, by its readout group and its place among that group's operations.</summary>
internal sealed record QasmResult(int Group, int Operation, Gate Gate)
{
    /// <summary>What stands for it until its group ends and the variables' names are known.</summary>
    public Bit Unnamed => new($"#{Operation}");
}

/// <summary>
/// A classical value for each outcome of the measured bits that it depends on. With no such bits, it is known while reading.
/// </summary>
internal sealed class QasmValue
{
    private QasmValue(ImmutableArray<QasmResult> bits, ImmutableArray<QasmScalar?> table) => (Bits, Table) = (bits, table);

    public static QasmValue Unassigned { get; } = new([], [null]);

    public static QasmValue True { get; } = Of(QasmScalar.Truth(true));

    public static QasmValue False { get; } = Of(QasmScalar.Truth(false));

    /// <summary>The first is the lowest bit of an index into <see cref="Table"/>.</summary>
    public ImmutableArray<QasmResult> Bits { get; }

    /// <summary>Null for the outcomes where nothing was assigned.</summary>
    public ImmutableArray<QasmScalar?> Table { get; }

    /// <summary>A mode's position or photon number, which has too many outcomes for a table. It can only be copied.</summary>
    public QasmResult? Reading { get; private init; }

    public IEnumerable<QasmResult> Results => Reading is null ? Bits : [Reading];

    public QasmScalar? Known => Bits.IsEmpty ? Table[0] : null;

    public bool IsAlways => Known is { IsTrue: true };

    public bool IsNever => Known is { IsTrue: false };

    public bool IsAssigned => Reading is not null || !Table.Contains(null);

    public static QasmValue Of(QasmScalar known) => new([], [known]);

    public static QasmValue Of(QasmResult result) => result.Gate == Gate.Measure
        ? new([result], [QasmScalar.Truth(false), QasmScalar.Truth(true)])
        : new([], [null]) { Reading = result };

    /// <summary>The value with this table, less the bits that make no difference to it.</summary>
    public static QasmValue Of(ImmutableArray<QasmResult> bits, ImmutableArray<QasmScalar?> table)
    {
        for (int place = bits.Length - 1; place >= 0; place--)
        {
            int mask = 1 << place;
            int[] whereClear = [.. Enumerable.Range(0, table.Length).Where(index => (index & mask) == 0)];
            if (Array.TrueForAll(whereClear, index => table[index] == table[index | mask]))
            {
                (bits, table) = (bits.RemoveAt(place), [.. whereClear.Select(index => table[index])]);
            }
        }

        return new QasmValue(bits, table);
    }

    /// <summary>This value's entry for each outcome of some bits, which include its own.</summary>
    public QasmScalar?[] Over(ImmutableArray<QasmResult> bits)
    {
        int[] places = [.. Bits.Select(bit => bits.IndexOf(bit))];
        int OwnIndex(int outcome) => places.Select((place, own) => ((outcome >> place) & 1) << own).Sum();
        return [.. Enumerable.Range(0, 1 << bits.Length).Select(outcome => Table[OwnIndex(outcome)])];
    }

    /// <summary>Linear where it can be, since a controller needs no lookup table for that.</summary>
    public Formula ToFormula()
    {
        if (Reading is not null)
        {
            return Formula.Of(Reading.Unnamed);
        }

        ImmutableArray<string> names = [.. Bits.Select(bit => bit.Unnamed.Name)];
        ImmutableArray<double> values = [.. Table.Select(entry => entry!.Value.Number)];
        var terms = names.Select((name, place) => new Term(name, values[1 << place] - values[0]));
        var linear = new Formula(values[0]) { Linear = [.. terms] };
        bool isLinear = LookupTable.Of(names, linear.Evaluate).Values
            .Zip(values, (fitted, value) => Math.Abs(fitted - value) <= 1e-14 * Math.Abs(value))
            .All(agrees => agrees);
        return isLinear ? linear : new Formula { Table = new(names, values) };
    }
}
