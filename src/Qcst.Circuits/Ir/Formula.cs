using System.Globalization;

namespace Qcst.Circuits;

/// <summary>A number computed from bits and readings: a constant, plus linear terms, plus a table entry, then wrapped.</summary>
/// <param name="Constant">The constant term.</param>
public sealed record Formula(double Constant = 0)
{
    /// <summary>The coefficient of each bit or reading.</summary>
    public ImmutableArray<Term> Linear { get; init; } = [];

    /// <summary>A value looked up by bits.</summary>
    public LookupTable? Table { get; init; }

    /// <summary>When set to P, the sum is folded into [−P/2, P/2).</summary>
    public double? Wrap { get; init; }

    /// <summary>The names that the formula reads, each once.</summary>
    internal IEnumerable<string> Variables => Linear.Select(term => term.Variable).Concat(Table?.Bits ?? []).Distinct();

    internal bool IsConstant => Linear.IsEmpty && Table is null;

    /// <summary>The value of one bit.</summary>
    public static Formula Of(Bit bit) => Of(bit, 1);

    /// <summary>The value of one reading.</summary>
    public static Formula Of(Reading reading) => Of(reading, 1);

    /// <summary>A multiple of one bit.</summary>
    public static Formula Of(Bit bit, double coefficient) => new() { Linear = [new(bit.Name, coefficient)] };

    /// <summary>A multiple of one reading.</summary>
    public static Formula Of(Reading reading, double coefficient) => new() { Linear = [new(reading.Name, coefficient)] };

    /// <summary>The formula's value, given the value of each name that it reads.</summary>
    public double Evaluate(Func<string, double> valueOf)
    {
        ArgumentNullException.ThrowIfNull(valueOf);
        double sum = Constant;
        foreach (var term in Linear)
        {
            sum += term.Coefficient * valueOf(term.Variable);
        }

        if (Table is { } table)
        {
            int index = 0;
            for (int k = 0; k < table.Bits.Length; k++)
            {
                index |= (valueOf(table.Bits[k]) != 0 ? 1 : 0) << k;
            }

            sum += table.Values[index];
        }

        return Wrap is { } period ? Fold(sum, period) : sum;
    }

    /// <summary>The formula as text, such as <c>wrap(0.5 + 2*m0 + table[m1 m2](0 1 2 3), 8)</c>.</summary>
    public override string ToString()
    {
        var parts = Linear.Select(term => $"{Text(term.Coefficient)}*{term.Variable}").ToList();
        if (Table is { } table)
        {
            parts.Add($"table[{string.Join(' ', table.Bits)}]({string.Join(' ', table.Values.Select(Text))})");
        }

        if (Constant != 0 || parts.Count == 0)
        {
            parts.Insert(0, Text(Constant));
        }

        string sum = string.Join(" + ", parts);
        return Wrap is { } period ? $"wrap({sum}, {Text(period)})" : sum;
    }

    /// <summary>Folds into [−P/2, P/2). A sum that rounding left just under +P/2 goes to −P/2, as the exact sum would.</summary>
    internal static double Fold(double value, double period) => value - (period * Math.Floor((value / period) + 0.5 + 1e-9));

    /// <summary>The formula times a number.</summary>
    internal Formula Scaled(double factor) => new(Constant * factor)
    {
        Linear = [.. Linear.Select(term => term with { Coefficient = term.Coefficient * factor })],
        Table = Table is { } table ? table with { Values = [.. table.Values.Select(value => value * factor)] } : null,
        Wrap = Wrap * Math.Abs(factor),
    };

    /// <summary>The same formula, of variables with other names.</summary>
    internal Formula Renamed(Func<string, string> rename) => this with
    {
        Linear = [.. Linear.Select(term => term with { Variable = rename(term.Variable) })],
        Table = Table is { } table ? table with { Bits = [.. table.Bits.Select(rename)] } : null,
    };

    private static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);
}

/// <summary>A linear term of a <see cref="Formula"/>.</summary>
/// <param name="Variable">The name of a bit or reading.</param>
/// <param name="Coefficient">What its value is multiplied by.</param>
public readonly record struct Term(string Variable, double Coefficient);

/// <summary>A value for every pattern of some bits.</summary>
/// <param name="Bits">The names of the bits, the index's lowest bit first.</param>
/// <param name="Values">2^n values.</param>
public sealed record LookupTable(ImmutableArray<string> Bits, ImmutableArray<double> Values)
{
    /// <summary>The table of a function that is given the value of each bit.</summary>
    internal static LookupTable Of(ImmutableArray<string> bits, Func<Func<string, double>, double> value) =>
        new(bits, [.. Enumerable.Range(0, 1 << bits.Length).Select(index => value(bit => (index >> bits.IndexOf(bit)) & 1))]);
}

/// <summary>A named result of each shot.</summary>
/// <param name="Name">The column name in shot files.</param>
/// <param name="Value">How it follows from the shot's bits and readings.</param>
public sealed record Output(string Name, Formula Value);
