using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>Makes bits of analogue readout values: those in a column named bit_i, or in the bit's own column.</summary>
internal static class Thresholds
{
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    public static List<ShotColumn> Apply(List<ShotColumn> columns, ColumnNames names)
    {
        var options = names.Options;
        if (options is { Threshold: null, Thresholds.IsEmpty: true })
        {
            return columns;
        }

        var measures = (names.Schedule?.Instructions.OfType<Measure>() ?? options.Measures)
            .DistinctBy(measure => measure.Bit).ToList();
        if (measures.Count == 0)
        {
            throw new QcstException("a threshold makes bits, and only the program says what they mean", "Give --program.");
        }

        if (options.Thresholds.Keys.FirstOrDefault(name => !measures.Exists(measure => Covers(name, measure))) is { } stranger)
        {
            throw new QcstException(
                $"there is a threshold for {Quoted.Text(stranger)}, which is no bit or qubit that the program measures",
                $"Name one of {Quoted.Text(string.Join(", ", measures.Select(measure => measure.Qubit).Distinct()))}, or a bit.");
        }

        var made = measures.Select(measure => Bit(measure, columns, options)).OfType<ShotColumn>().ToList();
        bool IsReplaced(ShotColumn column) => made.Exists(bit => IsNamed(column, bit.Name!) || IsAnalogueOf(column, bit.Name!));
        return made.Count > 0
            ? [.. columns.Where(column => !IsReplaced(column)), .. made]
            : throw new QcstException(
                "the file has no analogue readout values for the threshold",
                $"Leave it out, or save each bit's value in a column named after it with {ColumnNames.AnalogueEnding} added.");
    }

    private static bool Covers(string name, Measure measure) =>
        name.Equals(measure.Bit, AnyCase) || name.Equals(measure.Qubit, AnyCase);

    private static bool IsNamed(ShotColumn column, string name) => name.Equals(column.Name, AnyCase);

    private static bool IsAnalogueOf(ShotColumn column, string bit) => IsNamed(column, bit + ColumnNames.AnalogueEnding);

    private static ShotColumn? Bit(Measure measure, List<ShotColumn> columns, ShotFileOptions options)
    {
        // A bit's own threshold comes before its qubit's.
        double? threshold = options.Thresholds.Where(given => Covers(given.Key, measure))
            .OrderByDescending(given => given.Key.Equals(measure.Bit, AnyCase))
            .Select(given => (double?)given.Value).FirstOrDefault() ?? options.Threshold;
        var analogue = columns.Find(column => IsAnalogueOf(column, measure.Bit))
            ?? columns.Find(column => IsNamed(column, measure.Bit) && !column.IsBinary);

        // A missing value stays missing, so that it is reported with its row.
        double Read(double value) => !double.IsFinite(value) ? value : value > threshold ? 1 : 0;
        return threshold is null || analogue is null ? null : new(measure.Bit, Array.ConvertAll(analogue.Values, Read));
    }
}
