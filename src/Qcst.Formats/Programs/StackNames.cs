using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>The words for control stacks in program files and on the command line, which are also their folders' names.</summary>
internal static class StackNames
{
    public static Dictionary<string, string> Words { get; } = Enum.GetValues<ControlStack>().ToDictionary(NameOf, NameOf);

    public static string NameOf(ControlStack stack) => stack.ToString().ToLowerInvariant();

    public static ImmutableArray<ControlStack> Parse(IEnumerable<string> names) => [.. names.Select(Parse).Distinct().Order()];

    private static ControlStack Parse(string name) => Words.ContainsKey(name)
        ? Enum.Parse<ControlStack>(name, ignoreCase: true)
        : throw new QcstException($"{Quoted.Text(name)} is not a control stack", Spelling.Suggest(name, Words.Keys))
        {
            Place = "emit",
        };
}
