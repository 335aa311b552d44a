using System.Text.RegularExpressions;

namespace Qcst.Testing;

/// <summary>Seeded fuzzing of JSON readers, a token at a time.</summary>
internal static partial class Mangler
{
    public const int Trials = 400;

    private static readonly string[] Tokens =
    [
        "",
        "null",
        "[]",
        "{}",
        "0",
        "-1",
        "0.5",
        "1e308",
        "1e999",
        "99999999999999999999999",
        "true",
        "\"\"",
        "\"q0\"",
        "[[1]]",
        ",",
        "}",
        "/*",
        "undefined",
        "new A(1)",
    ];

    /// <summary>Feeds mangled copies to a reader. Any exception but a refusal fails the test.</summary>
    public static int CountRefusals(string text, Action<string> read)
    {
        var random = new Random(20);
        var places = Token().Matches(text);
        return Enumerable.Range(0, Trials).Count(_ =>
        {
            var place = places[random.Next(Math.Min(places.Count, 600))];
            string mangled = text[..place.Index] + Tokens[random.Next(Tokens.Length)] + text[(place.Index + place.Length)..];
            var error = Record.Exception(() => read(mangled));
            Assert.True(error is null or QcstException, $"{error}\n{mangled[..Math.Min(mangled.Length, 2000)]}");
            return error is not null;
        });
    }

    [GeneratedRegex("""\[[^\[\]{}]*\]|\{[^\[\]{}]{0,30}\}|"[^"]*"|[-\d.e]+""")]
    private static partial Regex Token();
}
