namespace Qcst.Circuits;

/// <summary>Shots, emulated or measured, held column by column.</summary>
/// <param name="Names">The name of each column.</param>
/// <param name="Columns">One array a name, all of one length.</param>
public sealed record ShotTable(ImmutableArray<string> Names, ImmutableArray<ImmutableArray<double>> Columns)
{
    /// <summary>For a histogram, how many shots each row stands for. Otherwise null, and a row is one shot.</summary>
    public ImmutableArray<double>? Counts { get; init; }

    /// <summary>The number of rows.</summary>
    public int Rows => Columns.IsEmpty ? 0 : Columns[0].Length;

    /// <summary>Gathers emulated shots.</summary>
    public static ShotTable From(ImmutableArray<string> names, IEnumerable<Shot> shots)
    {
        ArgumentNullException.ThrowIfNull(shots);
        var columns = names.Select(_ => ImmutableArray.CreateBuilder<double>()).ToArray();
        foreach (var shot in shots)
        {
            for (int k = 0; k < columns.Length; k++)
            {
                columns[k].Add(shot.Values[k]);
            }
        }

        return new ShotTable(names, [.. columns.Select(column => column.DrainToImmutable())]);
    }
}
