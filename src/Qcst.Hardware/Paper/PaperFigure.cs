using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>One of the paper's numerical figures, made afresh.</summary>
/// <param name="Name">The stem of its files' names.</param>
/// <param name="Svg">The picture.</param>
/// <param name="Csv">The data that it shows.</param>
internal sealed record PaperFigure(string Name, string Svg, string Csv)
{
    /// <summary>The paper's test state, (|0⟩ + |4⟩)/2 + i|2⟩/√2.</summary>
    public static PureState TestState { get; } = PureState.FromFock(0.5, 0, new Complex(0, Math.Sqrt(0.5)), 0, 0.5);

    /// <summary>Data that does not fit the main table's columns, by the ending of its file's stem.</summary>
    public ImmutableArray<(string Ending, string Csv)> MoreData { get; init; } = [];

    /// <summary>What to print: fitted exponents and other figures.</summary>
    public ImmutableArray<(string Name, string Value)> Results { get; init; } = [];

    public IEnumerable<(string Name, string Text)> Files =>
        [($"{Name}.svg", Svg), ($"{Name}.csv", Csv), .. MoreData.Select(table => ($"{Name}-{table.Ending}.csv", table.Csv))];

    public static string Table(string header, IEnumerable<IEnumerable<double>> rows) =>
        header
        + "\n"
        + string.Concat(rows.Select(row => string.Join(',', row.Select(value => Figures.Number(value + 0.0))) + "\n"));

    /// <summary>A row for each point of some fields on one lattice.</summary>
    public static string Table(string header, params Field[] fields) => Table(header, fields[0].Points.Select((alpha, index) =>
        (double[])[alpha.Real, alpha.Imaginary, .. fields.Select(field => field.Values[index])]));
}
