namespace Qcst.Hardware;

/// <summary>A finished sweep: a row for each point and seed, in the grid's order.</summary>
public sealed class SweepResults
{
    internal SweepResults(ImmutableArray<string> columns, ImmutableArray<ImmutableArray<string>> rows, string folder)
    {
        (Columns, Rows) = (columns, rows);
        (TablePath, PlotPath) = (Path.Combine(folder, "results.csv"), Path.Combine(folder, "plot.svg"));
    }

    /// <summary>Each varied field, then "seed", "status" and the figures.</summary>
    public ImmutableArray<string> Columns { get; }

    /// <summary>The cells as the CSV file has them. A figure that was not measured is empty.</summary>
    public ImmutableArray<ImmutableArray<string>> Rows { get; }

    /// <summary>The CSV file.</summary>
    public string TablePath { get; }

    /// <summary>The SVG picture.</summary>
    public string PlotPath { get; }

    /// <summary>One cell of every row.</summary>
    public IEnumerable<string> Column(string name)
    {
        int column = Columns.IndexOf(name);
        return column < 0 ? throw new ArgumentException($"There is no column '{name}'.", nameof(name))
            : Rows.Select(row => row[column]);
    }
}
