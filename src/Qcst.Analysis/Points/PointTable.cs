using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>Data taken point by point, told from its columns and checked.</summary>
/// <param name="Operators">What was measured where.</param>
/// <param name="Readings">What was read.</param>
internal sealed record PointTable(PointOperators Operators, PointReadings Readings)
{
    private const int FewestPoints = 3;
    private const double FarthestPoint = 30;

    // Noise, or a contrast that has been divided out, takes a mean a little past its range.
    private const double LargestMean = 2;

    // Each column of means, and what turns it into the mean of a shot.
    private static readonly (string Name, PointKind Kind, double Scale)[] MeanColumns =
    [
        ("parity", PointKind.Parity, 1), ("wigner", PointKind.Parity, Math.PI / 2), ("w", PointKind.Parity, Math.PI / 2),
        ("c_re", PointKind.Characteristic, 1), ("c_im", PointKind.Characteristic, 1), ("q", PointKind.Vacuum, Math.PI),
    ];

    // Each column that counts the shots of one result, and what such a shot reads.
    private static readonly (string Name, PointKind Kind, bool ReadsHigh)[] CountColumns =
    [
        ("even", PointKind.Parity, true), ("odd", PointKind.Parity, false),
        ("minus", PointKind.Characteristic, false), ("empty", PointKind.Vacuum, true),
    ];

    /// <summary>The number of shots, or 0 if the data does not say.</summary>
    public double Shots => Readings.AreCounted ? Readings.Shots.Sum() : 0;

    /// <summary>Whether rows at one point differ from each other by more than counting explains.</summary>
    public bool RepeatsDisagree { get; private init; }

    /// <summary>The first column that marks a table as points and not as samples, or null.</summary>
    public static string? Mark(CheckedShots shots) => Marks(shots).FirstOrDefault().Name;

    public static PointTable Read(CheckedShots shots)
    {
        var columns = shots.Amplitudes(1, "point-by-point tomography", mayBeBinary: true);
        Complex[] places = [.. columns[0].Zip(columns[1], (re, im) => new Complex(re, im))];
        Require([.. places.Select(place => place.Magnitude)], "the point's distance from the origin", 0, FarthestPoint,
            "Check the units, in which the vacuum's Q function is exp(−|α|²)/π.");

        var kind = KindOf(shots);
        double low = kind == PointKind.Vacuum ? 0 : -1;
        var rows = (Counts(shots, places, low) ?? Means(shots, places, low)).Where(row => row.Shots != 0).ToList();
        bool counted = rows.TrueForAll(row => row.Shots is not null);
        bool disagree = counted && Disagree(rows, low);
        rows = counted ? Pooled(rows) : rows;
        double[] means = [.. rows.Select(row => row.Mean)];
        if (rows.Count < FewestPoints || means.All(mean => mean == 0))
        {
            throw new QcstException(
                rows.Count < FewestPoints ? Invariant($"the data has only {rows.Count} points") : "every value is zero",
                "Measure at more points, round where the state lies.");
        }

        return new(
            new PointOperators(kind, [.. rows.Select(row => row.Point)]),
            counted ? new(means, [.. rows.Select(row => row.Shots!.Value)], low, true) : PointNoise.Guessed(means, low))
        { RepeatsDisagree = disagree };
    }

    /// <summary>Beside a column 'i', a column 'q' is the other quadrature of a readout.</summary>
    private static bool Has(CheckedShots shots, string name) => shots.Has(name) && !(name == "q" && shots.Has("i"));

    private static IEnumerable<(string Name, PointKind Kind)> Marks(CheckedShots shots) =>
        CountColumns.Select(column => (column.Name, column.Kind)).Concat(MeanColumns.Select(column => (column.Name, column.Kind)))
            .Where(column => Has(shots, column.Name));

    private static PointKind KindOf(CheckedShots shots)
    {
        var marks = Marks(shots).DistinctBy(column => column.Kind).ToList();
        return marks is [var only] ? only.Kind : throw new QcstException(
            $"the columns '{marks[0].Name}' and '{marks[1].Name}' are of different measurements", "Choose with --measurement.");
    }

    /// <summary>
    /// Rows that count the shots of one result, or that are single shots. Null if the table has no such column.
    /// </summary>
    private static IEnumerable<Row>? Counts(CheckedShots shots, Complex[] places, double low)
    {
        if (CountColumns.FirstOrDefault(column => shots.Has(column.Name)) is not ({ } name, _, bool readsHigh))
        {
            return null;
        }

        var (counts, parts) = (shots.Column(name)!.Value, shots.Column("part"));
        var totals = ShotsAtEach(shots)
            ?? (name == "even" && shots.Column("odd") is { } odd ? [.. counts.Zip(odd, (a, b) => a + b)] : null);
        string remedy = totals is null ? "Add the column 'shots'." : $"Give the number of shots that read {name}, not a share.";
        for (int row = 0; row < counts.Length; row++)
        {
            if (counts[row] < 0 || counts[row] > (totals?[row] ?? 1) || !double.IsInteger(Math.Round(counts[row], 6)))
            {
                string fault = Invariant($"'{name}' is {counts[row]:G6}, which is not a count from 0 to {totals?[row] ?? 1}");
                throw new QcstException(fault, remedy) { Place = Invariant($"point {row + 1}") };
            }
        }

        return places.Select((place, row) =>
        {
            double total = totals?[row] ?? 1, share = readsHigh ? counts[row] / total : 1 - (counts[row] / total);
            var point = new PhasePoint(place, Imaginary: name == "minus" && parts?[row] == 1);
            return new Row(point, low + ((1 - low) * share), total * shots.Weights[row]);
        });
    }

    private static IEnumerable<Row> Means(CheckedShots shots, Complex[] places, double low)
    {
        double[]? totals = ShotsAtEach(shots) ?? (shots.IsHistogram ? shots.Weights : null);

        // One column is read, and beside it the imaginary part of a characteristic function.
        var columns = MeanColumns.Where(column => Has(shots, column.Name)).DistinctBy(column => column.Name == "c_im");
        foreach (var (name, _, scale) in columns)
        {
            var values = shots.Column(name)!.Value;
            Require(
                values,
                $"'{name}'",
                -LargestMean / scale,
                LargestMean / scale,
                "Check its units: it is not a count or a percentage.");
            if (totals is not null)
            {
                Require(values, $"'{name}'", (low - 1e-3) / scale, (1 + 1e-3) / scale,
                    "Give the raw means, or leave the shots out, so that the errors are taken from the data's scatter.");
            }

            for (int row = 0; row < values.Length; row++)
            {
                double mean = totals is null ? scale * values[row] : Math.Clamp(scale * values[row], low, 1);
                yield return new(new(places[row], Imaginary: name == "c_im"), mean, totals?[row]);
            }
        }
    }

    private static double[]? ShotsAtEach(CheckedShots shots)
    {
        if (shots.Column("shots") is not { } totals)
        {
            return null;
        }

        Require(totals, "'shots'", 0, 1e12, "Give the number of shots at each point.");
        return [.. totals];
    }

    private static List<Row> Pooled(List<Row> rows) =>
    [
        .. rows.GroupBy(row => row.Point).Select(same =>
        {
            double total = same.Sum(row => row.Shots!.Value);
            return new Row(same.Key, same.Sum(row => row.Mean * row.Shots!.Value) / total, total);
        }),
    ];

    private static bool Disagree(List<Row> rows, double low)
    {
        const double LeastVariance = 10;
        var (statistic, freedom) = (0.0, 0);
        foreach (var same in rows.GroupBy(row => row.Point).Where(same => same.Count() > 1))
        {
            double mean = Pooled([.. same])[0].Mean, variance = (1 - mean) * (mean - low);
            if (same.All(row => row.Shots * variance >= LeastVariance))
            {
                statistic += same.Sum(row => row.Shots!.Value * Math.Pow(row.Mean - mean, 2)) / variance;
                freedom += same.Count() - 1;
            }
        }

        return ChiSquare.TooLarge(statistic, freedom);
    }

    private static void Require(ImmutableArray<double> values, string what, double least, double most, string remedy)
    {
        for (int row = 0; row < values.Length; row++)
        {
            if (values[row] < least || values[row] > most)
            {
                throw new QcstException(Invariant($"{what} is {values[row]:G6}, outside {least:0.##} to {most:0.##}"), remedy)
                {
                    Place = Invariant($"point {row + 1}"),
                };
            }
        }
    }

    private sealed record Row(PhasePoint Point, double Mean, double? Shots);
}
