using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>The words for control stacks in program files and on the command line, which are also their folders' names.</summary>
internal static class StackNames
{
    public static Dictionary<string, string> Words { get; } = ControlStack.All.ToDictionary(NameOf, NameOf);

    public static string NameOf(ControlStack stack) => stack.Key;

    public static ImmutableArray<ControlStack> Parse(IEnumerable<string> names) =>
        [.. ControlStack.All.Intersect([.. names.Select(Parse)])];

    public static ControlStack Parse(string name) => ControlStack.All.FirstOrDefault(stack => stack.Key == name)
        ?? throw new QcstException($"{Quoted.Text(name)} is not a control stack", Spelling.Suggest(name, Words.Keys))
        {
            Place = "emit",
        };
}
