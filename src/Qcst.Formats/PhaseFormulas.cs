using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Takes the wrap out of a phase, because emitted code applies a phase one term at a time.</summary>
internal static class PhaseFormulas
{
    private const int MostTableBits = 16;

    /// <summary>
    /// The same phase as a formula whose terms can be applied one by one. Wrapping by whole turns changes no phase; any other
    /// wrap is worked out into a table.
    /// </summary>
    public static Formula WithoutWrap(this Formula angle)
    {
        if (angle.WrapsByWholeTurns())
        {
            return angle with { Wrap = null };
        }

        int bits = angle.Variables.Count();
        return bits <= MostTableBits
            ? angle.Tabulated()
            : throw new QcstException(
                $"a phase that wraps at other than whole turns reads {bits} bits, and the limit is {MostTableBits}",
                "Wrap it at 2π, or not at all.");
    }

    /// <summary>Whether a phase is the same without its wrap, if it has one. A file may have rounded the period.</summary>
    public static bool WrapsByWholeTurns(this Formula angle) =>
        angle.Wrap is not { } period || (period > Math.PI && Math.Abs(Math.IEEERemainder(period / Math.Tau, 1)) < 1e-9);

    /// <summary>The same values as one table over the formula's bits, or as a constant if it reads none.</summary>
    public static Formula Tabulated(this Formula formula)
    {
        var table = LookupTable.Of([.. formula.Variables], formula.Evaluate);
        return table.Bits.IsEmpty ? new Formula(table.Values.Single()) : new Formula { Table = table };
    }
}
