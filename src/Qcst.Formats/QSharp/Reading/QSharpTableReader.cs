using System.Text.RegularExpressions;

namespace Qcst.Formats;

/// <summary>The lists of Tables.qs, by the names of their functions.</summary>
internal sealed record QSharpLists(Dictionary<string, List<double>> Real, Dictionary<string, List<Complex>> Complex);

internal static partial class QSharpTableReader
{
    public static QSharpLists Read(QSharpTokens tokens)
    {
        var lists = new QSharpLists([], []);
        var names = new HashSet<string>();
        tokens.Expect("import Std.Math.PI;");
        while (tokens.Accept("function"))
        {
            string name = TableName().IsMatch(tokens.Next) && names.Add(tokens.Next)
                ? tokens.Then(tokens.Take(), "() :")
                : throw tokens.Unexpected("the name of a new table, such as Angles1,");
            if (tokens.Accept("Complex[] {"))
            {
                lists.Complex[name] = tokens.List(tokens.Complex);
            }
            else
            {
                tokens.Expect("Double[] {");
                lists.Real[name] = tokens.List(tokens.Number);
            }

            tokens.Expect("}");
        }

        tokens.ExpectEnd();
        return lists;
    }

    /// <summary>No such name can hide one of the library's.</summary>
    [GeneratedRegex(@"\A(Amplitudes|Angles|Weights|Values)[0-9]+\z")]
    private static partial Regex TableName();
}
