using Qcst.Circuits;
using static Qcst.Formats.QSharpText;

namespace Qcst.Formats;

/// <summary>Writes the operation that gives the simulator's modes their input state.</summary>
internal static class QSharpInput
{
    public static string Write(InputState input, int modes)
    {
        if (modes > 0 && input.Modes > modes)
        {
            throw new QcstException(
                $"the input has {input.Modes} modes, and the circuit has {modes}", "Give a state of fewer modes.");
        }

        var body = modes == 0 ? [] : input.Components.Length == 1 ? Load(input.Components[0].State, modes) : Draw(input, modes);
        return $"""
            /// Puts the simulator's empty grids into the state that the modes hold at the start. On hardware the lab prepares it.
            @Config(Unrestricted)
            {Block("operation LoadInput(modes : Mode[]) : Unit", body)}
            """;
    }

    private static IEnumerable<string> Draw(InputState input, int modes)
    {
        yield return "// A mixed state: each shot draws one of its components.";
        yield return "let draw = Std.Random.DrawRandomDouble(0.0, 1.0);";
        double below = 0;
        foreach (var (weight, state) in input.Components.SkipLast(1))
        {
            below += weight;
            yield return Block($"if draw < {Number(below)}", Load(state, modes).Append("return ();"));
        }

        foreach (string statement in Load(input.Components[^1].State, modes))
        {
            yield return statement;
        }
    }

    private static IEnumerable<string> Load(PureState state, int modes)
    {
        var terms = state.Amplitudes.Index().Where(term => term.Item.Magnitude > 1e-12)
            .Select(term => $"({List(Levels(state, term.Index).Select(Integer))}, {Complex(term.Item)})");
        var grids = Enumerable.Range(0, modes).Select(k => $"modes[{Integer(k)}].Grid").ToList();
        yield return Call("Qcst.Grid.LoadFock", Filled([.. terms]), List(grids.Take(state.Levels.Length))) + ";";
        foreach (string grid in grids.Skip(state.Levels.Length))
        {
            yield return $"Qcst.Grid.LoadFock([([0], {Complex(1)})], [{grid}]);";
        }

        foreach (var (k, offset) in state.Offsets.Index().Where(offset => offset.Item != 0))
        {
            yield return $"Displace({Complex(offset)}, modes[{Integer(k)}]);";
        }
    }

    private static int[] Levels(PureState state, int index)
    {
        int[] levels = new int[state.Levels.Length];
        for (int k = levels.Length - 1; k >= 0; k--)
        {
            (index, levels[k]) = Math.DivRem(index, state.Levels[k]);
        }

        return levels;
    }
}
