namespace Qcst.Formats;

/// <summary>
/// Turns names into distinct Q# identifiers. Folders are read back by the same rule, so it must not change.
/// </summary>
internal sealed class QSharpIdentifiers
{
    private const string Reserved =
        "_ adjoint and apply as auto body break continue controlled distribute elif else export fail false fixup for function if "
        + "import in internal intrinsic invert is let mutable namespace new newtype not open operation or repeat return self set "
        + "size struct true until use borrow while within bits";

    private readonly HashSet<string> taken = [.. Reserved.Split(' ')];

    /// <summary>An unused identifier like the name: re[0] becomes re_0, and a keyword or a repeat gets a number.</summary>
    public string For(string name)
    {
        string stem = string.Concat(name.TrimEnd(']').Select(c => char.IsLetterOrDigit(c) ? c : '_'));
        stem = char.IsLetter(stem.FirstOrDefault()) ? char.ToLowerInvariant(stem[0]) + stem[1..] : "v" + stem;
        string identifier = stem;
        for (int repeat = 2; taken.Contains(identifier); repeat++)
        {
            identifier = $"{stem}_{QSharpText.Integer(repeat)}";
        }

        return identifier;
    }

    public string Claim(string name)
    {
        string identifier = For(name);
        taken.Add(identifier);
        return identifier;
    }
}
