namespace Qcst.Circuits;

/// <summary>
/// A state of a qubit and a mode, and what it is to become. Each lists the Fock amplitudes with the qubit in |0⟩, then those in
/// |1⟩. Their squared norm is the pair's weight: how much it matters.
/// </summary>
internal sealed record StatePair(Complex[] From, Complex[] To);

/// <summary>The reflection 1 − factor · |axis⟩⟨axis|, which is unitary.</summary>
internal sealed record Reflection(Complex[] Axis, Complex Factor)
{
    public void Apply(Span<Complex> state)
    {
        var share = Factor * StateMap.Inner(Axis, state);
        for (int k = 0; k < Axis.Length; k++)
        {
            state[k] -= share * Axis[k];
        }
    }
}

/// <summary>One alternative of a <see cref="Gate.Steer"/>: orthogonal states, and what each becomes.</summary>
internal sealed record StateMap(ImmutableArray<StatePair> Pairs)
{
    /// <summary>A state nearer than this to its goal needs no reflection, whose axis would be rounding error.</summary>
    private const double Arrived = 1e-6;

    public int Levels => Pairs[0].From.Length / 2;

    private bool IsOrthogonal => Pairs.Index().All(first => Norm(first.Item.From) > Arrived && Norm(first.Item.To) > Arrived
        && Pairs[..first.Index].All(second => AreApart(first.Item.From, second.From) && AreApart(first.Item.To, second.To)));

    /// <summary>A gate with one map for each pattern of some bits, the lowest first. The maps have the same shape.</summary>
    public static Operation Steering(Qubit qubit, Mode mode, IReadOnlyList<StateMap> maps, params IReadOnlyList<string> bits)
    {
        var numbers = maps.SelectMany(map => map.Pairs)
            .SelectMany(pair => pair.From.Concat(pair.To))
            .SelectMany(amplitude => new[] { amplitude.Real, amplitude.Imaginary });
        return new Operation(Gate.Steer, [qubit], [mode], [maps[0].Levels, .. numbers])
        {
            Angle = bits.Count == 0 ? null : new Formula { Linear = [.. bits.Select((bit, place) => new Term(bit, 1 << place))] },
        };
    }

    /// <summary>The bits that choose among a gate's maps, the lowest first.</summary>
    public static ImmutableArray<string> Selectors(Operation op) => [.. op.Angle?.Linear.Select(term => term.Variable) ?? []];

    /// <summary>The maps of a valid gate.</summary>
    public static ImmutableArray<StateMap> Of(Operation op)
    {
        var pairs = op.Arguments.Skip(1).Chunk(2).Select(parts => new Complex(parts[0], parts[1]))
            .Chunk(2 * (int)op.Arguments[0]).Chunk(2).Select(states => new StatePair(states[0], states[1])).ToList();
        return [.. pairs.Chunk(pairs.Count >> Selectors(op).Length).Select(some => new StateMap([.. some]))];
    }

    /// <summary>What is wrong with a gate's numbers, or null.</summary>
    public static string? Fault(Operation op)
    {
        const int MostSelectors = 8;
        var terms = op.Angle?.Linear ?? [];
        bool isBinary = op.Angle is null or { Constant: 0, Table: null, Wrap: null }
            && terms.Length <= MostSelectors && terms.Index().All(term => term.Item.Coefficient == 1 << term.Index);
        return op switch
        {
            { Condition: not null } or { Slot: not null } => "cannot be conditional or under test. Let a bit choose its map",
            _ when !isBinary => $"needs the binary number of at most {MostSelectors} bits to choose its map, such as 1*a + 2*b",
            _ when op.Arguments is not [>= 1 and var levels, _, ..] || !double.IsInteger(levels)
                || (op.Arguments.Length - 1) % (8 * levels * (1 << terms.Length)) != 0 =>
                "takes a number of levels, and then equally many pairs of whole states for each map",
            _ when !Of(op).All(map => map.IsOrthogonal) => "needs states that are orthogonal and not zero, and goals likewise",
            _ => null,
        };
    }

    /// <summary>⟨state|state⟩.</summary>
    public static double Weight(Complex[] state) => Inner(state, state).Real;

    /// <summary>⟨a|b⟩.</summary>
    public static Complex Inner(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        Complex sum = 0;
        for (int k = 0; k < a.Length; k++)
        {
            sum += Complex.Conjugate(a[k]) * b[k];
        }

        return sum;
    }

    /// <summary>
    /// The whole unitary, in time order. Each reflection takes one more state to its goal, and leaves alone those that are there.
    /// </summary>
    public List<Reflection> Reflections()
    {
        List<Reflection> reflections = [];
        foreach (var pair in Pairs)
        {
            var state = Unit(pair.From);
            reflections.ForEach(reflection => reflection.Apply(state));
            Complex[] axis = [.. state.Zip(Unit(pair.To), Complex.Subtract)];
            if (Norm(axis) > Arrived)
            {
                axis = Unit(axis);

                // This is |d|/⟨axis|state⟩ for the difference d, in a form that rounding leaves unitary.
                reflections.Add(new(axis, 1 + Phasor.Of(-2 * Inner(axis, state).Phase)));
            }
        }

        return reflections;
    }

    /// <summary>Whether every goal has the qubit in |0⟩.</summary>
    public bool EndsInGround => Pairs.All(pair => pair.To.Skip(Levels).All(amplitude => amplitude.Magnitude < Arrived));

    /// <summary>The same states, with each amplitude of the goals multiplied by a function of the qubit's level and n.</summary>
    public StateMap Followed(Func<int, int, Complex> factor) => new(
        [.. Pairs.Select(pair => pair with { To = [.. pair.To.Select((c, at) => c * factor(at / Levels, at % Levels))] })]);

    private static bool AreApart(Complex[] a, Complex[] b) => Inner(a, b).Magnitude <= 1e-3 * Norm(a) * Norm(b);

    private static double Norm(Complex[] state) => Math.Sqrt(Weight(state));

    private static Complex[] Unit(Complex[] state)
    {
        double norm = Norm(state);
        return [.. state.Select(amplitude => amplitude / norm)];
    }
}
