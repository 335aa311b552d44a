using System.Globalization;
using System.Text.RegularExpressions;
using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>Finds the columns that an estimator needs, under the names that people give them, and checks their values.</summary>
internal sealed partial class CheckedShots
{
    // Far past any amplitude, and small enough that sums of fourth powers stay finite.
    private const double LargestValue = 1e15;

    private const int FewestTellingBits = 16;

    // No density or probability of a state reaches this, and any useful histogram does.
    private const double LeastPeakCount = 2;

    private readonly ShotTable table;
    private readonly string[] keys;

    public CheckedShots(ShotTable table)
    {
        ArgumentNullException.ThrowIfNull(table);
        if (table.Names.Length != table.Columns.Length || table.Columns.Any(column => column.Length != table.Rows)
            || (table.Counts?.Length ?? table.Rows) != table.Rows)
        {
            throw new QcstException(
                "the columns of the shots differ in length", "Give each name a column, and each column every row.");
        }

        (this.table, keys) = (table, [.. table.Names.Select(Key)]);
        if (table.Counts is { } counts)
        {
            Check("count", counts);
            if (counts.Any(count => count < 0))
            {
                throw new QcstException(
                    "the histogram has a negative count",
                    "Give the raw counts, with no background taken off. If they are not counts, give --measurement.");
            }
        }

        Weights = table.Counts?.ToArray() ?? [.. Enumerable.Repeat(1.0, table.Rows)];
        Shots = Weights.Sum();
    }

    /// <summary>How many shots each row stands for.</summary>
    public double[] Weights { get; }

    public double Shots { get; }

    public bool HasAmplitudes => keys.Any(AmplitudeName().IsMatch);

    public bool IsHistogram => table.Counts is not null;

    private bool HasWholeCounts => !IsHistogram || Array.TrueForAll(Weights, weight => double.IsInteger(Math.Round(weight, 6)));

    /// <summary>Whether there is a column of this name, in any letter case and with any punctuation.</summary>
    public bool Has(string name) => keys.Contains(Key(name));

    /// <summary>The column of this name, or null.</summary>
    public ImmutableArray<double>? Column(string name) => Find(key => key == Key(name)) is { } index ? Column(index) : null;

    /// <summary>Refuses a table whose rows are not samples: one of points, or a density in place of counts.</summary>
    public void RequireSamples()
    {
        if (HasAmplitudes && PointTable.Mark(this) is { } mark)
        {
            throw new QcstException(
                $"the column '{mark}' makes these values at chosen points, and not samples",
                "Use 'estimate state', or leave that column out with --columns.");
        }

        if (!HasWholeCounts && Weights.Max() < LeastPeakCount)
        {
            throw new QcstException(
                "the histogram's values are fractions, so they do not count shots",
                "Give it as counts, not as a density, or say what it holds with 'estimate state --measurement'.");
        }
    }

    public void RequireShots(double least, string work)
    {
        if (Shots < least - 1e-9)
        {
            throw new QcstException(
                Invariant($"too few shots: {work} needs at least {least:0}, and the data has {Shots:0.###}"),
                "Take more shots.");
        }
    }

    /// <summary>Re α and Im α of the first mode, then of the second, and so on. Two unnamed columns are one mode.</summary>
    public ImmutableArray<double>[] Amplitudes(bool mayBeBinary = false)
    {
        var columns = keys is ["column1", "column2"] ? [Column(0), Column(1)] : NamedAmplitudes();

        // A schedule's bits may be called re_0, re_1 and so on, as the amplitudes of several modes are.
        bool binary = table.Rows * columns.Length >= FewestTellingBits
            && columns.All(column => column.All(value => value is 0 or 1));
        return binary && !mayBeBinary
            ? throw new QcstException(
                "every value is 0 or 1, so these are raw bits and not amplitudes", "Give the program, so that they are decoded.")
            : columns;
    }

    /// <summary>The same, for an estimator that takes a fixed number of modes.</summary>
    public ImmutableArray<double>[] Amplitudes(int modes, string work, bool mayBeBinary = false)
    {
        var columns = Amplitudes(mayBeBinary);
        return columns.Length == 2 * modes
            ? columns
            : throw new QcstException(
                Invariant($"{work} takes shots of {modes} mode{(modes == 1 ? "" : "s")}, and these are of {columns.Length / 2}"),
                modes == 1 ? "Give the columns re and im alone." : "Give the columns re_1, im_1, re_2 and im_2.");
    }

    public ImmutableArray<double> Quadratures() =>
        Find(QuadratureName().IsMatch) is { } column ? Column(column) : throw WrongColumns("'re' and 'im', or 'angle' and 'x'");

    /// <summary>The angle of each quadrature sample in radians, or null if there is no such column.</summary>
    public ImmutableArray<double>? Angles()
    {
        if (Find(AngleName().IsMatch) is not { } column)
        {
            return null;
        }

        bool degrees = AngleName().Match(keys[column]).Groups["degrees"].Success;
        return degrees ? [.. Column(column).Select(double.DegreesToRadians)] : Column(column);
    }

    /// <summary>The columns that hold a program's outputs.</summary>
    public ImmutableArray<double>[] Named(ImmutableArray<string> outputs) =>
    [
        .. outputs.Select(name => Find(key => key == Key(name)) is { } column
            ? Column(column)
            : throw new QcstException(
                $"the shots are from another program: it has the output {Quoted.Text(name)}, and their columns are {Listing()}",
                "Give the program that made these shots.")),
    ];

    /// <summary>
    /// A warning if a histogram's counts are not whole, or if counting its shots at the centres of its bins adds more variance
    /// than the error bars allow for.
    /// </summary>
    public IEnumerable<string> BinWarnings(ImmutableArray<double> column)
    {
        if (!HasWholeCounts)
        {
            yield return Invariant($"The counts are not whole numbers. The error bars take them for {Shots:0} shots, ")
                + "and are wrong if the histogram was scaled.";
        }

        double[] centres = table.Counts is null ? [] : [.. column.Distinct().Order()];
        double width = centres.Zip(centres.Skip(1), (a, b) => b - a).DefaultIfEmpty().Min(), added = width * width / 12;
        if (added > 0.5 * Math.Sqrt(2 / Shots))
        {
            yield return Invariant(
                $"The histogram's bins are {width:G3} wide. Shots count at the centres, which adds about {added:G2} ")
                + "to each variance: more than the error bars allow for. Use narrower bins.";
        }
    }

    private static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static void Check(string name, ImmutableArray<double> values)
    {
        int[] bad = [.. Enumerable.Range(0, values.Length).Where(row => !(Math.Abs(values[row]) <= LargestValue))];
        if (bad.Length > 0)
        {
            string fault = double.IsNaN(values[bad[0]]) ? "NaN" : "infinite or absurdly large";
            throw new QcstException(
                Invariant($"{Quoted.Text(name)} is {fault} ({bad.Length} of {values.Length} rows cannot be used)"),
                "Remove those rows, if they are failed shots.")
            { Place = Invariant($"shot {bad[0] + 1}") };
        }
    }

    private ImmutableArray<double>[] NamedAmplitudes()
    {
        var modes = keys.Select((key, column) => (Match: AmplitudeName().Match(key), Column: column))
            .Where(found => found.Match.Success)
            .GroupBy(found =>
                found.Match.Groups["mode"] is { Length: > 0 } mode ? int.Parse(mode.Value, CultureInfo.InvariantCulture) : -1)
            .OrderBy(mode => mode.Key)
            .Select(mode => mode.Select(found => (Imaginary: found.Match.Groups["im"].Success, found.Column)).Order().ToArray())
            .ToList();
        return modes.Count > 0 && modes.All(parts => parts is [(false, _), (true, _)])
            ? [.. modes.SelectMany(parts => parts).Select(part => Column(part.Column))]
            : throw WrongColumns("one 're' and one 'im' for each mode (re_1, im_1, re_2, im_2 for two)");
    }

    private int? Find(Func<string, bool> wanted) => Enumerable.Range(0, keys.Length).Where(k => wanted(keys[k])).ToArray() switch
    {
        [] => null,
        [int only] => only,
        var several => throw new QcstException(
            $"the columns {Quoted.Text(table.Names[several[0]])} and {Quoted.Text(table.Names[several[1]])} mean the same",
            "Remove or rename one."),
    };

    private ImmutableArray<double> Column(int index)
    {
        Check(table.Names[index], table.Columns[index]);
        return table.Columns[index];
    }

    private QcstException WrongColumns(string wanted) => new(
        $"the shots have the columns {Listing()}, and this estimate needs {wanted}",
        keys is ["column1", ..]
            ? "Name them with --columns (such as re,im or angle,x) or in a header line, or give --measurement or the program."
            : "Rename the columns with --columns, or give the program so that raw bits can be decoded.");

    private string Listing() =>
        keys.Length == 0
            ? "(none)"
            : string.Join(", ", table.Names.Take(8).Select(Quoted.Text)) + (keys.Length > 8 ? ", ..." : "");

    [GeneratedRegex("^(alpha|beta)?(re|real|(?<im>im|imag))(alpha|beta)?(?<mode>[0-9]{0,4})$")]
    private static partial Regex AmplitudeName();

    [GeneratedRegex("^(x|quadrature)$")]
    private static partial Regex QuadratureName();

    [GeneratedRegex("^(angle|theta|phase|phi|lophase|θ|φ)(rad|radians|(?<degrees>deg|degrees))?$")]
    private static partial Regex AngleName();
}
