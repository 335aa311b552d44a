using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Reads Slots.qs. On hardware each slot must pass its modes to its intrinsic, and do nothing else.</summary>
internal static class QSharpSlotReader
{
    private const string Intrinsic = "qcst_slot_";

    /// <returns>For each slot's operation, the gate that the simulator puts in its place.</returns>
    public static Dictionary<string, Operation> Read(QSharpTokens tokens)
    {
        var slots = new Dictionary<string, Operation>();
        tokens.Expect("import Std.Math.PI, Qcst.*;");
        while (tokens.Accept("@Config(not Unrestricted) operation"))
        {
            string stem = tokens.Next.StartsWith(Intrinsic, StringComparison.Ordinal)
                ? tokens.Take()[Intrinsic.Length..]
                : throw tokens.Unexpected("a slot's intrinsic");
            string[] modes = tokens.Accept("(a : Int)") ? ["a"] : tokens.Then<string[]>(["a", "b"], "(a : Int, b : Int)");
            string Each(string suffix) => string.Join(", ", modes.Select(mode => mode + suffix));

            string head = $"operation Slot_{stem}({Each(" : Mode")}) : Unit";
            tokens.Expect(": Unit { body intrinsic; }");
            tokens.Expect($"@Config(not Unrestricted) {head} {{ {Intrinsic}{stem}({Each(".Index")}); }}");
            tokens.Expect($"@Config(Unrestricted) {head} {{");
            slots[$"Slot_{stem}"] = tokens.Then(StandIn(tokens, modes.Length), "; }") with { Slot = stem };
        }

        tokens.ExpectEnd();
        return slots;
    }

    private static Operation StandIn(QSharpTokens tokens, int modes)
    {
        double Number() => tokens.Then(tokens.Number(), ",");
        Operation Ending(string operands, Gate gate, params ImmutableArray<double> arguments) =>
            tokens.Then(new Operation(gate, [], [], arguments), operands + ")");

        if (modes == 2)
        {
            tokens.Expect("Qcst.Grid.BeamSplitter(");
            return Ending("a.Grid, b.Grid", Gate.BeamSplitter, Number(), Number());
        }

        if (tokens.Accept("Displace("))
        {
            var alpha = tokens.Complex();
            return Ending(", a", Gate.Displace, alpha.Real, alpha.Imaginary);
        }

        return tokens.Accept("Rotate(") ? Ending("a", Gate.Rotate, Number())
            : tokens.Accept("Qcst.Grid.Squeeze(") ? Ending("a.Grid", Gate.Squeeze, Number(), Number())
            : throw tokens.Unexpected("a displacement, a rotation or a squeeze");
    }
}
