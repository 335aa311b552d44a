using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>The part of some phase shifts that depends on bits: linear terms and tables, in turns.</summary>
internal sealed class BitPhase
{
    private const int MostFoldedBits = 12;
    private readonly SortedDictionary<string, double> linear = new(StringComparer.Ordinal);
    private readonly List<LookupTable> tables = [];

    public IEnumerable<Term> Linear =>
        linear.Select(term => new Term(term.Key, Reduce(term.Value))).Where(term => Math.Abs(term.Coefficient) > 1e-12);

    public IReadOnlyList<LookupTable> Tables => tables;

    public IEnumerable<string> Bits =>
        Linear.Select(term => term.Variable).Concat(tables.SelectMany(table => table.Bits)).Distinct();

    /// <summary>The same angle within half a turn of 0.</summary>
    public static double Reduce(double turns) => turns - Math.Round(turns);

    /// <summary>Adds a shift given in radians, times a sign, and returns its constant part in turns.</summary>
    public double Add(Formula radians, int sign, StackLimits limits)
    {
        var turns = Unwrapped(radians, limits).Scaled(sign / Math.Tau);
        foreach (var term in turns.Linear)
        {
            AddTerm(term.Variable, term.Coefficient);
        }

        switch (turns.Table)
        {
            case null:
                return turns.Constant;
            case { Bits.Length: > 1 } table:
                tables.Add(table with { Values = [.. table.Values.Select(Reduce)] });
                return turns.Constant;
            case var table:
                table.Bits.ToList().ForEach(bit => AddTerm(bit, table.Values[1] - table.Values[0]));
                return turns.Constant + table.Values[0];
        }
    }

    /// <summary>A wrap by whole turns changes no phase. Any other is not linear, and takes a table.</summary>
    private static Formula Unwrapped(Formula formula, StackLimits limits)
    {
        if (formula.WrapsByWholeTurns())
        {
            return formula with { Wrap = null };
        }

        int bits = formula.Variables.Count();
        return bits <= MostFoldedBits
            ? formula.Tabulated()
            : throw limits.Refusal(
                $"a phase that wraps at {formula.Wrap} rad needs a table of {bits} bits, and the limit is {MostFoldedBits}",
                "Wrap at whole turns.");
    }

    private void AddTerm(string bit, double turns) => linear[bit] = linear.GetValueOrDefault(bit) + turns;
}
