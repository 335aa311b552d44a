namespace Qcst.Formats;

// Steps over what is not run, and looks ahead.
internal sealed partial class QasmTokens
{
    /// <summary>Steps over a block in braces, and returns where it opens.</summary>
    public int SkipBlock()
    {
        int start = Position;
        var opening = Expect("{");
        for (int open = 1; open > 0;)
        {
            open += AtEnd
                ? throw opening.Error("this '{' is never closed", "Add the '}'.")
                : Take().Text switch { "{" => 1, "}" => -1, _ => 0 };
        }

        return start;
    }

    /// <summary>Steps to the first of some symbols that is not inside brackets opened on the way.</summary>
    public void SkipUntil(params string[] ends)
    {
        for (int open = 0; open > 0 || !ends.Contains(Next.Text);)
        {
            open += Take().Text switch { "(" or "[" or "{" => 1, ")" or "]" or "}" => -1, _ => 0 };
        }
    }

    /// <summary>Which of some symbols <see cref="SkipUntil"/> would stop at.</summary>
    public QasmToken AheadOf(params string[] ends)
    {
        int start = Position;
        SkipUntil(ends);
        var found = Next;
        Position = start;
        return found;
    }

    /// <summary>Whether the next name, with its index or arguments, is a whole expression.</summary>
    public bool NextStandsAlone()
    {
        int start = Position;
        Take();
        SkipBrackets();
        bool alone = Next.Text is ";" or "," or ")" or "->";
        Position = start;
        return alone;
    }

    public void SkipStatement() => Nested(() =>
    {
        if (Next.Text == "{")
        {
            return SkipBlock();
        }

        string word = Take().Text;
        switch (word)
        {
            case "if" or "while" or "switch":
                SkipBrackets();
                SkipStatement();
                break;
            case "for":
                SkipUntil("in");
                Take();
                Position += Next.Kind == QasmTokenKind.Name ? 1 : 0;
                SkipBrackets(braces: Previous.Text == "in");
                SkipStatement();
                break;
            case not ";":
                SkipUntil(";", "}");
                Expect(";");
                break;
        }

        if (word == "if" && Accept("else"))
        {
            SkipStatement();
        }

        return Position;
    });

    private void SkipBrackets(bool braces = false)
    {
        if (Next.Text is "(" or "[" || (braces && Next.Text == "{"))
        {
            Take();
            SkipUntil(")", "]", "}");
            Take();
        }
    }
}
