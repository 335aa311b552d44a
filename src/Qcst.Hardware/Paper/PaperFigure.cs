using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Hardware;

/// <summary>One of the paper's numerical figures, made afresh on the emulator.</summary>
public sealed class PaperFigure
{
    private static readonly OrderedDictionary<string, Func<bool, PaperFigure>> Makers = new()
    {
        ["windows"] = quick => new RegisterFigures(quick).Windows(),
        ["stored-amplitudes"] = quick => new RegisterFigures(quick).Stored(),
        ["transfer-error"] = quick => new RegisterFigures(quick).TransferError(),
        ["squeezing"] = quick => new CalibrationFigures(quick).Squeezing(),
        ["single-shot"] = quick => new CalibrationFigures(quick).SingleShot(),
        ["tomography-comparison"] = quick => new TomographyFigures(quick).Comparison(),
        ["tomography-error"] = quick => new TomographyFigures(quick).Scaling(),
    };

    internal PaperFigure(string name, string svg, string csv) => (Name, Svg, Csv) = (name, svg, csv);

    /// <summary>The figures that there are.</summary>
    public static ImmutableArray<string> Names { get; } = [.. Makers.Keys];

    /// <summary>The stem of its files' names.</summary>
    public string Name { get; }

    /// <summary>The picture.</summary>
    public string Svg { get; }

    /// <summary>The data that it shows.</summary>
    public string Csv { get; }

    /// <summary>Fitted exponents and other figures, in words.</summary>
    public ImmutableArray<(string Name, string Value)> Results { get; internal init; } = [];

    /// <summary>The paper's test state, (|0⟩ + |4⟩)/2 + i|2⟩/√2.</summary>
    internal static PureState TestState { get; } = PureState.FromFock(0.5, 0, new Complex(0, Math.Sqrt(0.5)), 0, 0.5);

    /// <summary>Data that does not fit the main table's columns, by the ending of its file's stem.</summary>
    internal ImmutableArray<(string Ending, string Csv)> MoreData { get; init; } = [];

    /// <summary>Works out one figure.</summary>
    /// <param name="name">One of <see cref="Names"/>.</param>
    /// <param name="quick">Uses small sizes and few trials, to finish in seconds.</param>
    /// <exception cref="QcstException">There is no such figure.</exception>
    public static PaperFigure Make(string name, bool quick = false) => Makers.TryGetValue(name, out var make)
        ? make(quick)
        : throw new QcstException($"there is no figure {Quoted.Text(name)}", Spelling.Suggest(name, Names));

    /// <summary>Writes the picture as SVG and its data as CSV.</summary>
    public void WriteTo(string folder)
    {
        (string Ending, string Text)[] files =
            [(".svg", Svg), (".csv", Csv), .. MoreData.Select(table => ($"-{table.Ending}.csv", table.Csv))];
        AtomicFile.WriteAll(files.Select(file => (Path.Combine(folder, Name + file.Ending), Writing(file.Text))));

        static Action<TextWriter> Writing(string text) => writer => writer.Write(text);
    }

    internal static string Table(string header, IEnumerable<IEnumerable<double>> rows)
    {
        var lines = rows.Select(row => string.Join(',', row.Select(value => Figures.Number(value + 0.0))));
        return string.Concat(lines.Prepend(header).Select(line => line + "\n"));
    }

    /// <summary>A row for each point of some fields on one lattice.</summary>
    internal static string Table(string header, params Field[] fields) => Table(header, fields[0].Points.Select((alpha, index) =>
        (double[])[alpha.Real, alpha.Imaginary, .. fields.Select(field => field.Values[index])]));
}
