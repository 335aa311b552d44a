using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>The states that an ideal circuit can be in at some point: one for each input and record of bits.</summary>
internal sealed class Reach
{
    private const int MostBranches = 4096;
    private const long MostAmplitudes = 1 << 23;

    private readonly ImmutableArray<Branch> branches;

    private Reach(IEnumerable<Branch> all)
    {
        var (kept, amplitudes) = (ImmutableArray.CreateBuilder<Branch>(), 0L);
        foreach (var branch in all.Where(branch => branch.State.Weight > FockState.Negligible))
        {
            amplitudes += branch.State.Amplitudes.Length;
            kept.Add(kept.Count < MostBranches && amplitudes <= MostAmplitudes ? branch : throw new OutOfRoomException());
        }

        branches = kept.ToImmutable();
    }

    /// <summary>
    /// At time 0. Every level up to <paramref name="maxFock"/> counts alike, and together as much as the input.
    /// </summary>
    /// <exception cref="OutOfRoomException">The states are too large.</exception>
    public static Reach AtStart(Circuit circuit, InputState? input, int? maxFock)
    {
        var given = input?.Components ?? (maxFock is null ? [(1, PureState.Vacuum)] : []);
        int levels = (maxFock ?? -1) + 1;
        var parts = given.Concat(Enumerable.Range(0, levels).Select(n => (Weight: 1.0 / levels, State: NamedStates.Number(n))));
        return new(parts.Select(part => new Branch(Starting(circuit, part.State).Scaled(_ => Math.Sqrt(part.Weight)), [])));
    }

    /// <summary>After more operations. An ancilla is followed as the oscillator that it stands for.</summary>
    /// <exception cref="OutOfRoomException">The states grow too large.</exception>
    public Reach After(IEnumerable<Operation> operations) => operations.SelectMany(GateExpansion.Parts)
        .Aggregate(this, (reach, part) => new Reach(reach.Knowing(part.BitsRead).SelectMany(branch => branch.After(part))));

    public bool CanMeet(Bit? condition) => Meeting(condition).Any();

    /// <summary>The state of a few wires, in the shots that meet a condition. There must be some.</summary>
    public FockState On(Qubit? qubit, IReadOnlyList<Mode> modes, Bit? condition = null) =>
        Reduction.To([.. Meeting(condition).Select(branch => branch.State)], qubit, modes);

    private IEnumerable<Branch> Meeting(Bit? condition) =>
        Knowing(condition is { } bit ? [bit.Name] : []).Where(branch => branch.Meets(condition));

    private static FockState Starting(Circuit circuit, PureState input)
    {
        var held = circuit.InputModes.ToList();
        if (input.Levels.Length > held.Count)
        {
            throw new QcstException("the input has more modes than the circuit", "Give a state of the circuit's modes.")
            {
                Place = "input",
            };
        }

        int LevelsOf(int mode) => Math.Max(1, input.Levels.ElementAtOrDefault(held.IndexOf(new Mode(mode))));
        var state = new FockState(
            circuit.Qubits.Length,
            [1, .. circuit.Qubits.Select(_ => 1), .. circuit.Modes.Select((_, mode) => LevelsOf(mode))],
            [.. input.Amplitudes]);
        return held.Zip(input.Offsets).Aggregate(state, (moved, mode) => moved.Displaced(moved.AxisOf(mode.First), mode.Second));
    }

    /// <summary>A bit that no measurement has written is a random one, and is drawn when it is first read.</summary>
    private IEnumerable<Branch> Knowing(IEnumerable<string> bits) => bits.Aggregate(branches.AsEnumerable(), (known, bit) =>
        known.SelectMany(branch => branch.Bits.ContainsKey(bit)
            ? [branch]
            : branch.Drawing(bit)));

    private sealed record Branch(FockState State, ImmutableDictionary<string, int> Bits)
    {
        public bool Meets(Bit? condition) => condition is not { } bit || Bits[bit.Name] == 1;

        public IEnumerable<Branch> Drawing(string bit) =>
            Enumerable.Range(0, 2).Select(value => new Branch(State.Scaled(_ => Math.Sqrt(0.5)), Bits.Add(bit, value)));

        /// <summary>Nothing uses a mode after it is read, so its reading changes nothing that matters here.</summary>
        public IEnumerable<Branch> After(Operation op) => !Meets(op.Condition) ? [this] : op.Gate switch
        {
            Gate.Barrier or Gate.Wait or Gate.Release or Gate.MeasureQuadrature or Gate.MeasurePhotons => [this],
            Gate.Measure => [new(Found(op, 0), Bits.Add(op.Result!, 0)), new(Found(op, 1), Bits.Add(op.Result!, 1))],
            Gate.Reset => [new(Found(op, 0), Bits), new(Found(op, 1).After(Operation.On(Gate.X, op.Qubits[0])), Bits)],
            Gate.FeedPhase =>
                [new(State.After(Operation.On(Gate.Phase, op.Qubits[0], op.Angle!.Evaluate(bit => Bits[bit]))), Bits)],
            Gate.Steer when op.Angle is { } choice => After(
                StateMap.Steering(op.Qubits[0], op.Modes[0], [StateMap.Of(op)[(int)choice.Evaluate(bit => Bits[bit])]])),
            _ => [new(State.After(op), Bits)],
        };

        private FockState Found(Operation op, int level) => State.Where(FockState.AxisOf(op.Qubits[0]), level);
    }
}
