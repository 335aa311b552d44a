using Qcst.Circuits;

namespace Qcst.Formats;

internal static class PhaseFormulas
{
    private const int MostTableBits = 16;

    /// <summary>
    /// The same phase as a formula whose terms can be applied one by one. Wrapping by whole turns changes no phase; any other
    /// wrap is worked out into a table.
    /// </summary>
    public static Formula WithoutWrap(this Formula angle)
    {
        if (angle.Wrap is not { } period || Math.Abs(Math.IEEERemainder(period, Math.Tau)) < 1e-12 * period)
        {
            return angle with { Wrap = null };
        }

        ImmutableArray<string> bits = [.. angle.Variables];
        if (bits.Length > MostTableBits)
        {
            throw new QcstException(
                $"a phase that wraps at other than whole turns reads {bits.Length} bits, and the limit is {MostTableBits}",
                "Wrap it at 2π, or not at all.");
        }

        var values = Enumerable.Range(0, 1 << bits.Length)
            .Select(index => angle.Evaluate(bit => (index >> bits.IndexOf(bit)) & 1));
        return bits.IsEmpty ? new Formula(values.Single()) : new Formula { Table = new(bits, [.. values]) };
    }
}
