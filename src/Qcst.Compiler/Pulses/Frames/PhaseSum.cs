using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// An angle that depends on bits, modulo 2π. Unlike a <see cref="Formula"/> it can hold several tables, so that sums stay exact.
/// Whatever is linear in a bit is kept out of the tables, because a lookup costs a controller more than a multiplication.
/// </summary>
internal sealed record PhaseSum(
    double Constant, ImmutableSortedDictionary<string, double> Linear, ImmutableArray<LookupTable> Tables)
{
    private const double Negligible = 1e-11;
    private const int MostTabulatedBits = 20;

    public static PhaseSum Zero { get; } = new(0, ImmutableSortedDictionary.Create<string, double>(StringComparer.Ordinal), []);

    public bool IsConstant => Linear.IsEmpty && Tables.IsEmpty;

    public IEnumerable<string> Bits => Linear.Keys.Concat(Tables.SelectMany(table => table.Bits));

    public static implicit operator PhaseSum(double angle) => Zero with { Constant = Reduce(angle) };

    public static PhaseSum operator +(PhaseSum a, PhaseSum b)
    {
        var sum = a with { Constant = Reduce(a.Constant + b.Constant) };
        sum = b.Linear.Aggregate(sum, (total, term) => total.Plus(term.Key, term.Value));
        return b.Tables.Aggregate(sum, (total, table) => total.Plus(table));
    }

    public static PhaseSum operator -(PhaseSum a) => new(
        -a.Constant,
        a.Linear.SetItems(a.Linear.Select(term => KeyValuePair.Create(term.Key, -term.Value))),
        [.. a.Tables.Select(table => table with { Values = [.. table.Values.Select(value => -value)] })]);

    /// <summary>The angle when the bit is 1 or there is no bit, and otherwise 0.</summary>
    public static PhaseSum When(string? bit, double angle) => bit is null ? angle : Zero.Plus(bit, angle);

    /// <summary>The formula's value when the bit is 1 or there is no bit, and otherwise 0.</summary>
    public static PhaseSum When(string? bit, Formula angle)
    {
        if (angle.Wrap is { } period && Reduce(period) != 0)
        {
            return Tabulated(bit, angle);
        }

        var sum = When(bit, angle.Constant);
        sum = angle.Linear.Aggregate(sum, (total, term) => total + Tabulated(bit, new Formula { Linear = [term] }));
        return angle.Table is null ? sum : sum + Tabulated(bit, new Formula { Table = angle.Table });
    }

    /// <summary>The fewest formulas that add up to this angle: none if it is zero, and otherwise one for each table.</summary>
    public IEnumerable<Formula> ToFormulas()
    {
        var first = new Formula(Constant)
        {
            Linear = [.. Linear.Select(term => new Term(term.Key, term.Value))],
            Table = Tables.FirstOrDefault(),
        };
        return IsConstant && Constant == 0 ? [] : [first, .. Tables.Skip(1).Select(table => new Formula { Table = table })];
    }

    private static double Reduce(double angle)
    {
        double reduced = Math.IEEERemainder(angle, Math.Tau);
        return Math.Abs(reduced) < Negligible ? 0 : reduced;
    }

    private static PhaseSum Tabulated(string? condition, Formula angle) => Zero.Plus(Tabulate(
        [.. angle.Variables.Concat(condition is null ? [] : [condition]).Distinct()],
        valueOf => condition is null || valueOf(condition) != 0 ? angle.Evaluate(valueOf) : 0));

    private static LookupTable Tabulate(ImmutableArray<string> bits, Func<Func<string, double>, double> angle) =>
        bits.Length <= MostTabulatedBits
            ? LookupTable.Of(bits, angle)
            : throw new QcstException(
                $"a wrapped or conditional phase needs a table of {bits.Length} bits, and the limit is {MostTabulatedBits}",
                "Make it read fewer bits.");

    private PhaseSum Plus(string bit, double coefficient)
    {
        double total = Reduce(Linear.GetValueOrDefault(bit) + coefficient);
        return this with { Linear = total == 0 ? Linear.Remove(bit) : Linear.SetItem(bit, total) };
    }

    private PhaseSum Plus(LookupTable table)
    {
        var (bits, values) = table;
        for (int place = 0; place < bits.Length; place++)
        {
            int mask = 1 << place;
            double step = values[mask] - values[0];
            var cleared = Enumerable.Range(0, values.Length).Where(index => (index & mask) == 0);
            if (cleared.All(index => Reduce(values[index | mask] - values[index] - step) == 0))
            {
                return Plus(bits[place], step)
                    .Plus(new LookupTable(bits.RemoveAt(place), [.. cleared.Select(index => values[index])]));
            }
        }

        if (bits.IsEmpty)
        {
            return this + values[0];
        }

        // Tables merge only where one's bits include the other's, so that no lookup is wider than the circuit's own.
        if (Tables.FirstOrDefault(held => held.Bits.All(bits.Contains) || bits.All(held.Bits.Contains)) is not { } other)
        {
            return this with { Tables = Tables.Add(table with { Values = [.. values.Select(Reduce)] }) };
        }

        Formula first = new() { Table = other }, second = new() { Table = table };
        return (this with { Tables = Tables.Remove(other) })
            .Plus(Tabulate([.. other.Bits.Union(bits)], valueOf => first.Evaluate(valueOf) + second.Evaluate(valueOf)));
    }
}
