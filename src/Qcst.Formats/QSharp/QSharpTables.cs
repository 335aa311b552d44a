namespace Qcst.Formats;

/// <summary>Keeps long lists of numbers out of the circuit's text, as functions in a file of their own.</summary>
internal sealed class QSharpTables
{
    private const int LongestInline = 90;

    private readonly Dictionary<string, string> namesByList = [];
    private readonly List<string> functions = [];

    public IReadOnlyList<string> Functions => functions;

    /// <summary>An expression for the list: the list itself if it is short, and otherwise a call.</summary>
    /// <param name="kind">What the numbers are, as the start of a function's name.</param>
    /// <param name="type">The Q# type of an item.</param>
    /// <param name="items">The literals.</param>
    public string Refer(string kind, string type, IEnumerable<string> items)
    {
        string list = QSharpText.Filled([.. items]);
        if (list.Length <= LongestInline)
        {
            return list;
        }

        if (namesByList.TryAdd(list, $"{kind}{QSharpText.Integer(functions.Count + 1)}()"))
        {
            functions.Add(QSharpText.Block($"function {namesByList[list]} : {type}[]", list));
        }

        return namesByList[list];
    }
}
