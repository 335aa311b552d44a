using Qcst.Circuits;

namespace Qcst.Formats;

internal enum QasmTokenKind
{
    Name,
    Number,
    Text,
    Symbol,
    End,
}

internal readonly record struct QasmToken(QasmTokenKind Kind, string Text, int Line, int Column)
{
    public string Place => $"line {Line}, column {Column}";

    public string Shown => Kind == QasmTokenKind.End ? "the end of the file" : Quoted.Text(Text);

    public bool IsClassicalType => QasmType.Keywords.ContainsKey(Text);

    public bool IsMeasurement => Text is "measure" or "measure_x" or "measure_n";

    public QcstException Error(string cause, string remedy) => new(cause, remedy) { Place = Place };

    /// <summary>Does some work, and gives this place to any refusal that has none.</summary>
    public T Blame<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (QcstException error) when (error.Place is null)
        {
            throw Error(error.Cause, error.Remedy);
        }
    }

    public void RequireCount(string what, int needed, int given)
    {
        if (needed != given)
        {
            throw Error($"{Shown} takes {needed} {what}{(needed == 1 ? "" : "s")}, not {given}", "Correct the statement.");
        }
    }
}
