using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Reads Input.qs into the state that the simulator starts in.</summary>
internal static class QSharpInputReader
{
    private const int MostAmplitudes = 1 << 22;

    public static InputState Read(QSharpTokens tokens, int modes)
    {
        tokens.Expect("import Qcst.*; @Config(Unrestricted) operation LoadInput(modes : Mode[]) : Unit {");
        var components = new List<(double Weight, PureState State)>();
        double below = 0;
        bool draws = tokens.Accept("let draw = Std.Random.DrawRandomDouble(0.0, 1.0);");
        while (draws && tokens.Accept("if draw <"))
        {
            double bound = Math.Clamp(tokens.Then(tokens.Number(), "{"), below, 1);
            components.Add((bound - below, tokens.Then(State(tokens, modes), "return (); }")));
            below = bound;
        }

        components.Add((1 - below, tokens.Then(modes == 0 ? PureState.Vacuum : State(tokens, modes), "}")));
        tokens.ExpectEnd();
        return new InputState(components.Where(part => part.Weight > 0));
    }

    /// <summary>Loads that fill the grids in order, then displacements.</summary>
    private static PureState State(QSharpTokens tokens, int modes)
    {
        var state = Load(tokens, first: 0, modes);
        while (state.Levels.Length < modes)
        {
            state = state.Beside(Load(tokens, state.Levels.Length, modes));
        }

        var offsets = new Complex[modes];
        while (tokens.Accept("Displace("))
        {
            var alpha = tokens.Then(tokens.Complex(), ", modes[");
            offsets[tokens.Then(tokens.Integer(0, modes - 1), "]);")] += alpha;
        }

        return new PureState(state.Levels, state.Amplitudes, [.. offsets]);
    }

    private static PureState Load(QSharpTokens tokens, int first, int modes)
    {
        tokens.Expect("Qcst.Grid.LoadFock(");
        var terms = tokens.Then(tokens.List(() => Term(tokens)), ",");
        int next = first;
        int count = tokens.Then(tokens.List(() => tokens.Then(next, $"modes[{next++}].Grid")), ");").Count;
        if (count == 0 || next > modes || terms.Count == 0 || terms.Exists(term => term.Levels.Count != count))
        {
            throw tokens.Fault("each term needs one level for each of the grids");
        }

        ImmutableArray<int> levels = [.. Enumerable.Range(0, count).Select(mode => 1 + terms.Max(term => term.Levels[mode]))];
        double size = levels.Aggregate(1.0, (product, one) => product * one);
        var amplitudes = size <= MostAmplitudes
            ? new Complex[(int)size]
            : throw tokens.Fault($"the state has more than the limit of {MostAmplitudes} amplitudes");
        foreach (var term in terms)
        {
            amplitudes[term.Levels.Index().Aggregate(0, (index, mode) => (index * levels[mode.Index]) + mode.Item)] += term.Value;
        }

        // The library stops on the same condition.
        return Math.Abs(amplitudes.Sum(c => c.Norm()) - 1) < 1e-6
            ? new PureState(levels, amplitudes, [.. new Complex[count]])
            : throw tokens.Fault("the state is not normalised");
    }

    private static (List<int> Levels, Complex Value) Term(QSharpTokens tokens)
    {
        tokens.Expect("(");
        var levels = tokens.Then(tokens.List(() => tokens.Integer(0, PureState.MostLevels - 1)), ",");
        return (levels, tokens.Then(tokens.Complex(), ")"));
    }
}
