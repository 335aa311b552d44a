using System.Runtime.InteropServices;
using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>Turns a file's columns into a table: checks them, and decodes raw bits through a schedule's outputs.</summary>
internal sealed class ShotDecoder(ShotColumns file, Schedule? schedule)
{
    private readonly ColumnNames names = new(schedule);
    private readonly List<ShotColumn> columns = [.. file.Columns];
    private readonly ImmutableArray<string> bits = schedule?.Bits ?? [];
    private readonly ImmutableArray<Output> outputs = schedule?.Outputs ?? [];

    private IEnumerable<string> OutputNames => outputs.Select(output => output.Name);

    public ShotTable Decode()
    {
        columns.RemoveAll(column => names.IsBookkeeping(column.Name));
        if (columns.TrueForAll(column => column.Values.Length == 0))
        {
            throw new QcstException("the file holds no shots", "Check that the run finished and that its results were saved.");
        }

        var counts = columns.Find(column => names.IsCount(column.Name));
        columns.RemoveAll(column => column == counts);
        NameColumns();
        var kept = schedule is null ? columns : ThroughSchedule();
        Check(counts is null ? kept : [.. kept, counts]);
        return new ShotTable([.. kept.Select(column => column.Name!)], [.. kept.Select(Frozen)])
        {
            Counts = counts is null ? null : Counted(counts),
        };
    }

    private static ImmutableArray<double> Frozen(ShotColumn column) =>
        ImmutableCollectionsMarshal.AsImmutableArray(column.Values);

    private static bool IsBinary(ShotColumn column) => Array.TrueForAll(column.Values, value => value is 0 or 1);

    private static string Listed(IEnumerable<string?> items) => Quoted.Text(string.Join(", ", items));

    private static string Listed(params IEnumerable<ShotColumn> items) => Listed(items.Select(column => column.Name));

    private static QcstException OtherProgram(string cause) =>
        new($"these shots are from another program: {cause}", "Give the compiled program that produced them.");

    private ShotColumn? Find(string name) =>
        columns.Find(column => column.Name == name)
        ?? (columns.FindAll(column => name.Equals(column.Name, StringComparison.OrdinalIgnoreCase)) is [var only] ? only : null);

    /// <summary>
    /// Gives unnamed columns the schedule's names, and puts the others in lower case where that keeps them apart.
    /// </summary>
    private void NameColumns()
    {
        if (columns.Count == 0)
        {
            throw new QcstException("the file has counts, and nothing that they count", "Add the columns 're' and 'im'.");
        }

        var uses = columns.Select(column => column.Name).OfType<string>().CountBy(name => name);
        if (uses.FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw new QcstException($"two columns are named {Quoted.Text(twice)}", "Rename or remove one.");
        }

        // An unnamed first column that counts up from 0 or 1 numbers the rows.
        if (columns is [{ Name: null, Values: { Length: > 2 } first }, _, ..] && first[0] is 0 or 1
            && first.Index().All(row => row.Item == first[0] + row.Index))
        {
            columns.RemoveAt(0);
        }

        bool fold = columns.DistinctBy(column => column.Name?.ToLowerInvariant()).Count() == columns.Count;
        var given = columns[0].Name is null
            ? Positional()
            : [.. columns.Select(column => fold ? column.Name!.ToLowerInvariant() : column.Name!)];
        for (int k = 0; k < columns.Count; k++)
        {
            columns[k] = columns[k] with { Name = given[k] };
        }
    }

    private ImmutableArray<string> Positional()
    {
        Check(columns);
        bool binary = columns.TrueForAll(IsBinary);
        bool outputsAreBits = outputs.All(output => bits.Contains(output.Name));
        return schedule is null ? [.. columns.Select((_, k) => $"column{k + 1}")]
            : binary && columns.Count == bits.Length ? bits
            : columns.Count == outputs.Length && (!binary || outputsAreBits) ? [.. OutputNames]
            : throw OtherProgram(
                $"the file has {columns.Count} unnamed {(binary ? "bits" : "values")} a shot, " +
                $"and the schedule has {bits.Length} bits and {outputs.Length} outputs");
    }

    /// <summary>The columns that the file has of these, in this order and spelling.</summary>
    private List<ShotColumn> Present(IEnumerable<string> wanted) =>
        [.. wanted.Select(name => Find(name) is { } column ? column with { Name = name } : null).OfType<ShotColumn>()];

    private List<ShotColumn> ThroughSchedule()
    {
        if (bits.IsEmpty && outputs.IsEmpty)
        {
            throw OtherProgram("this one measures nothing");
        }

        var (given, raw) = (Present(OutputNames), Present(bits));
        var angle = names.IsScheduled(ColumnNames.Angle) ? [] : Present([ColumnNames.Angle]);
        if (raw.Count < bits.Length || raw.Count == 0)
        {
            return given.Count == outputs.Length && given.Count > 0
                ? [.. angle, .. given]
                : throw OtherProgram(
                    $"the file has {Listed(columns)}, "
                        + $"and the schedule has the bits {Listed(bits)} and the outputs {Listed(OutputNames)}");
        }

        CheckBits(raw);
        var decoded = outputs.IsEmpty ? raw : Evaluate(raw);
        given.ForEach(column => CheckAgreement(column, decoded.First(other => other.Name == column.Name)));
        return [.. angle, .. decoded];
    }

    private void CheckBits(List<ShotColumn> raw)
    {
        Check(raw);
        foreach (var column in raw)
        {
            Require(
                column,
                value => value is 0 or 1,
                "is not a bit",
                "Threshold the readout first, and keep single shots, not averages.");
        }

        var strangers = columns.Where(column => !names.IsWanted(column.Name!) && column.Values.Length == raw[0].Values.Length
            && IsBinary(column));
        if (strangers.ToList() is [_, ..] extra)
        {
            throw OtherProgram($"the file has the bits {Listed(extra)}, which the schedule does not write");
        }
    }

    private List<ShotColumn> Evaluate(List<ShotColumn> raw)
    {
        var byName = raw.ToDictionary(column => column.Name!, column => column.Values);
        int row = 0;
        Func<string, double> valueOf = bit => byName[bit][row];
        return [.. outputs.Select(output =>
        {
            double[] values = new double[raw[0].Values.Length];
            for (row = 0; row < values.Length; row++)
            {
                values[row] = output.Value.Evaluate(valueOf);
            }

            return new ShotColumn(output.Name, values);
        })];
    }

    private void CheckAgreement(ShotColumn given, ShotColumn decoded)
    {
        // Loose enough for a file that rounds to three decimals.
        const double Rounding = 1e-3;
        Check([given, decoded]);
        for (int row = 0; row < given.Values.Length && !bits.Contains(given.Name!); row++)
        {
            if (Math.Abs(given.Values[row] - decoded.Values[row]) > Rounding)
            {
                throw OtherProgram($"at {file.PlaceOf(row)}, '{given.Name}' is not what the schedule makes of the bits");
            }
        }
    }

    private ImmutableArray<double> Counted(ShotColumn counts)
    {
        Require(
            counts,
            value => value >= 0,
            "is negative",
            "Give the number of shots in each bin, with no background taken off.");
        return counts.Values.Any(count => count > 0)
            ? Frozen(counts)
            : throw new QcstException("every count is zero", "Check that the run finished.");
    }

    private void Check(List<ShotColumn> together)
    {
        foreach (var column in together)
        {
            if (column.Values.Length != together[0].Values.Length)
            {
                throw new QcstException(
                    $"{Listed(together[0])} has {together[0].Values.Length} values, "
                        + $"and {Listed(column)} has {column.Values.Length}",
                    "Save one value a shot in each, and check that the run finished.");
            }

            Require(column, double.IsFinite, "is not a finite number", "Remove the shots that failed.");
        }
    }

    private void Require(ShotColumn column, Predicate<double> rule, string fault, string remedy)
    {
        if (Array.FindIndex(column.Values, value => !rule(value)) is >= 0 and int row)
        {
            string where = column.Name is null ? "" : $" in {Listed(column)}";
            string cause = FormattableString.Invariant($"{column.Values[row]}{where} {fault}");
            throw new QcstException(cause, remedy) { Place = file.PlaceOf(row) };
        }
    }
}
