using System.Globalization;

namespace Qcst.Circuits;

/// <summary>Compares and names the lists of values that tell a scan's settings apart.</summary>
internal sealed class SettingValues : IEqualityComparer<ImmutableArray<double>>
{
    public static SettingValues Comparer { get; } = new();

    /// <summary>Such as "re = 0.5, im = -1".</summary>
    public static string Describe(IEnumerable<string> columns, IEnumerable<double> values) => string.Join(
        ", ",
        columns.Zip(values, (column, value) =>
            string.Create(CultureInfo.InvariantCulture, $"{Quoted.Printable(column)} = {value + 0.0:G6}")));

    public bool Equals(ImmutableArray<double> x, ImmutableArray<double> y) => x.AsSpan().SequenceEqual(y.AsSpan());

    public int GetHashCode(ImmutableArray<double> values)
    {
        var hash = default(HashCode);
        foreach (double value in values)
        {
            hash.Add(value);
        }

        return hash.ToHashCode();
    }
}
