namespace Qcst.Circuits;

internal static class Substitution
{
    /// <summary>The output with each of these readings replaced by its formula.</summary>
    public static Output Apply(Output output, IReadOnlyDictionary<string, Formula> readings)
    {
        var result = output.Value with { Linear = [] };
        foreach (var term in output.Value.Linear)
        {
            var part = readings.TryGetValue(term.Variable, out var reading)
                ? reading.Scaled(term.Coefficient)
                : new Formula { Linear = [term] };
            if (part is { Wrap: null, Table: null })
            {
                result = result with { Constant = result.Constant + part.Constant, Linear = result.Linear.AddRange(part.Linear) };
            }
            else if (output.Value is { Linear.Length: 1, Table: null, Wrap: null })
            {
                result = Shifted(part, result.Constant);
            }
            else
            {
                throw new QcstException(
                    $"output '{output.Name}' mixes an adaptive reading with other terms", "Report that reading alone.");
            }
        }

        return output with { Value = result };
    }

    /// <summary>
    /// A formula's constant lies inside its wrap. To add one outside, the wrapped values are spelled out as a table.
    /// </summary>
    private static Formula Shifted(Formula wrapped, double shift) =>
        shift == 0 ? wrapped : new Formula(shift) { Table = LookupTable.Of([.. wrapped.Variables], wrapped.Evaluate) };
}
