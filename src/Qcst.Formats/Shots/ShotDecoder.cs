using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Turns a file's columns into a table: checks them, and decodes raw bits through a schedule's outputs.</summary>
internal sealed partial class ShotDecoder(ShotColumns file, ColumnNames names)
{
    private readonly ImmutableArray<string> bits = names.Schedule?.Bits ?? [];
    private readonly ImmutableArray<Output> outputs = names.Schedule?.Outputs ?? [];
    private List<ShotColumn> columns = [.. file.Columns];

    private IEnumerable<string> OutputNames => outputs.Select(output => output.Name);

    public LoadedShots Decode()
    {
        if (columns.TrueForAll(column => column.Values.Length == 0))
        {
            throw new QcstException("the file holds no shots", "Check that the run finished and that its results were saved.");
        }

        var counts = columns.Find(column => names.IsCount(column.Name));
        columns.RemoveAll(column => column == counts);
        NameColumns();
        columns = Thresholds.Apply(columns, names);
        var used = names.Schedule is null ? WithoutFaultyExtras() : ThroughSchedule();
        Check(counts is null ? used : [.. used, counts]);
        if (counts is not null)
        {
            CheckCounts(counts);
        }

        var table = Tabled(Units.Convert(used, names), counts);
        var loaded = new LoadedShots(table) { Notes = [.. Notes(used)] };
        if (names.Options.Keep.IsEmpty)
        {
            return loaded;
        }

        int[] rows = Selection.Rows([.. columns, .. used], names, table.Rows);
        ImmutableArray<double> Kept(ImmutableArray<double> values) => [.. rows.Select(row => values[row])];
        double[]? weights = counts?.Values ?? used.Find(column => column.Name == "shots")?.Values;
        return loaded with
        {
            Table = new(table.Names, [.. table.Columns.Select(Kept)]) { Counts = table.Counts is { } all ? Kept(all) : null },
            KeptShare = weights is null ? (double)rows.Length / table.Rows : rows.Sum(row => weights[row]) / weights.Sum(),
        };
    }

    private static ShotTable Tabled(List<ShotColumn> used, ShotColumn? counts) =>
        new([.. used.Select(column => column.Name!)], [.. used.Select(Frozen)])
        {
            Counts = counts is null ? null : Frozen(counts),
        };

    private static ImmutableArray<double> Frozen(ShotColumn column) =>
        ImmutableCollectionsMarshal.AsImmutableArray(column.Values);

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

        var uses = columns.Select(column => column.Name).Where(names.IsWanted).OfType<string>().CountBy(name => name);
        if (uses.FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw new QcstException($"two columns are named {Quoted.Text(twice)}", "Rename or remove one.");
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
        bool binary = columns.TrueForAll(column => column.IsBinary);
        bool outputsAreBits = outputs.All(output => bits.Contains(output.Name));
        return names.Schedule is null ? [.. columns.Select((_, k) => $"column{k + 1}")]
            : (binary || names.Options.Threshold is not null) && columns.Count == bits.Length ? bits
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
                "Give --threshold if it is an analogue readout value, and keep single shots, not averages.");
        }

        // Any other column is left out. One that carries on the schedule's own numbering is a bit of a larger program.
        var stems = bits.Where(bit => Number().IsMatch(bit)).Select(Stem).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var strangers = columns.FindAll(column => !names.IsWanted(column.Name) && stems.Contains(Stem(column.Name!))
            && column.Values.Length == raw[0].Values.Length && column.IsBinary);
        if (strangers.Count > 0)
        {
            throw new QcstException(
                $"these shots are from another program: the file has the bits {Listed(strangers)}, "
                    + "which the schedule does not write",
                "Give the compiled program that produced them. If those columns mean something else, rename them.");
        }

        static string Stem(string name) => Number().Replace(name, "#");
    }

    /// <summary>Beside columns that an estimator knows, one that it does not know may be incomplete.</summary>
    private List<ShotColumn> WithoutFaultyExtras() => columns.Find(column => names.IsWanted(column.Name)) is { } known
        ? columns.FindAll(column => names.IsWanted(column.Name)
            || (column.Values.Length == known.Values.Length && Array.TrueForAll(column.Values, double.IsFinite)))
        : columns;

    private IEnumerable<string> Notes(List<ShotColumn> used)
    {
        bool IsHerald(ShotColumn column) => column.Name!.StartsWith("herald", StringComparison.OrdinalIgnoreCase);
        var extra = columns.FindAll(column => !names.IsWanted(column.Name) && !used.Contains(column) && !IsHerald(column));
        if (extra.Count > 0)
        {
            yield return $"The file's other columns are left out: {Listed(extra)}.";
        }

        if (columns.Find(column => IsHerald(column) && column.IsBinary && !names.IsSelecting(column.Name)) is { } herald)
        {
            yield return $"Every shot is used, whatever {Listed(herald)} read. To select by it, give --keep {herald.Name}=0.";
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

    private void CheckCounts(ShotColumn counts)
    {
        Require(
            counts,
            value => value >= 0,
            "is negative",
            "Give the number of shots in each bin, with no background taken off. If these are not counts, give --measurement.");
        if (!counts.Values.Any(count => count > 0))
        {
            throw new QcstException("every count is zero", "Check that the run finished.");
        }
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

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Number();
}
