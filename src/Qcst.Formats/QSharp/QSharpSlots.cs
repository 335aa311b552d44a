using Qcst.Circuits;
using static Qcst.Formats.QSharpText;

namespace Qcst.Formats;

/// <summary>Gates under test: an open intrinsic for hardware, and the program's own gate for the simulator.</summary>
internal sealed class QSharpSlots
{
    private readonly HashSet<string> taken = [];
    private readonly List<string> declarations = [];

    public IReadOnlyList<string> Declarations => declarations;

    /// <returns>The name of the operation to call with the slot's modes.</returns>
    public string Declare(Operation op)
    {
        // The name reaches QIR, so it is kept to ASCII.
        string stem = string.Concat(op.Slot!.TrimEnd(']').Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'));
        while (!taken.Add(stem))
        {
            stem += "_";
        }

        string[] modes = [.. "ab".Take(op.Modes.Length).Select(letter => letter.ToString())];
        string head = $"operation Slot_{stem}({string.Join(", ", modes.Select(mode => $"{mode} : Mode"))}) : Unit";
        string title = $"The gate under test '{Quoted.Printable(op.Slot)}'";
        declarations.Add($$"""
            /// {{title}}. The lab supplies it; the arguments are the indices of its modes.
            @Config(not Unrestricted)
            operation qcst_slot_{{stem}}({{string.Join(", ", modes.Select(mode => $"{mode} : Int"))}}) : Unit { body intrinsic; }

            @Config(not Unrestricted)
            {{Block(head, Call($"qcst_slot_{stem}", [.. modes.Select(mode => $"{mode}.Index")]) + ";")}}

            /// What the simulator puts in its place.
            @Config(Unrestricted)
            {{Block(head, StandIn(op, modes) + ";")}}
            """);
        return $"Slot_{stem}";
    }

    private static string StandIn(Operation op, string[] modes) => op.Gate switch
    {
        Gate.Displace => Call("Displace", Complex(op.Alpha), modes[0]),
        Gate.Rotate => Call("Rotate", Angle(op.Arguments[0]), modes[0]),
        Gate.Squeeze or Gate.BeamSplitter =>
            Call($"Qcst.Grid.{op.Gate}", [.. op.Arguments.Select(Angle), .. modes.Select(mode => $"{mode}.Grid")]),
        _ => $"fail \"The simulator has no model of '{op.Info.Name}'. Write the gate under test here.\"",
    };
}
