namespace Qcst.Circuits;

/// <summary>Finds what a user probably meant to type.</summary>
public static class Spelling
{
    /// <summary>A remedy for an unknown word: the nearest valid one, and the rest where they are few.</summary>
    public static string Suggest(string word, IEnumerable<string> valid)
    {
        var choices = valid.ToList();
        if (choices.Count == 0)
        {
            return "Remove it.";
        }

        string start = word[..Math.Min(word.Length, 100)].ToUpperInvariant();
        string nearest = choices.MinBy(choice => EditDistance(start, choice.ToUpperInvariant()))!;
        string rest = choices.Count is > 1 and <= 12 ? $" The choices are {Quoted.Printable(string.Join(", ", choices))}." : "";
        bool isClose = 2 * EditDistance(start, nearest.ToUpperInvariant()) <= Math.Max(start.Length, nearest.Length);
        return isClose
            ? $"Did you mean {Quoted.Text(nearest)}?{rest}"
            : $"The nearest valid one is {Quoted.Text(nearest)}.{rest}";
    }

    private static int EditDistance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                int best = Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (a[i - 1] == b[j - 1] ? 0 : 1));
                (diagonal, row[j]) = (row[j], best);
            }
        }

        return row[^1];
    }
}
