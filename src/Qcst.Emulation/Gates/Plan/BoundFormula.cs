using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>A formula whose names are replaced by places in a branch's record. It can be summed in two halves.</summary>
internal sealed class BoundFormula(Formula formula, IReadOnlyDictionary<string, int> variables)
{
    private readonly (int Variable, double Coefficient)[] terms =
        [.. formula.Linear.Select(term => (variables[term.Variable], term.Coefficient))];

    private readonly int[] tableBits = [.. (formula.Table?.Bits ?? []).Select(bit => variables[bit])];

    public IEnumerable<int> Reads => terms.Select(term => term.Variable).Concat(tableBits);

    public double Evaluate(double[] record)
    {
        var (sum, index) = Half(record, null);
        return Finish(sum, index);
    }

    /// <summary>
    /// What some of the variables contribute: a sum, and bits of the table's index. If they decide the whole index, the entry
    /// goes into the sum and the index is −1, so that halves with the same effect are equal.
    /// </summary>
    /// <param name="record">The variables' values.</param>
    /// <param name="chosen">Which variables count, or null for all.</param>
    public (double Sum, int Index) Half(double[] record, bool[]? chosen)
    {
        double sum = 0;
        foreach (var (variable, coefficient) in terms)
        {
            sum += chosen?[variable] == false ? 0 : coefficient * record[variable];
        }

        int index = 0, known = 0;
        for (int k = 0; k < tableBits.Length; k++)
        {
            if (chosen?[tableBits[k]] != false)
            {
                (index, known) = (index | (record[tableBits[k]] != 0 ? 1 << k : 0), known + 1);
            }
        }

        return known > 0 && known == tableBits.Length ? (sum + formula.Table!.Values[index], -1) : (sum, index);
    }

    /// <summary>The value, from the halves' sums added and their indices joined by OR.</summary>
    public double Finish(double sum, int index)
    {
        sum += formula.Constant + (index >= 0 && formula.Table is { } table ? table.Values[index] : 0);
        return formula.Wrap is { } period ? Formula.Fold(sum, period) : sum;
    }
}
