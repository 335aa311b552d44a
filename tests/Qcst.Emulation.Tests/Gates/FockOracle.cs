using MathNet.Numerics.LinearAlgebra.Complex;
using Ket = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;
using Op = MathNet.Numerics.LinearAlgebra.Matrix<System.Numerics.Complex>;
using Zeros = MathNet.Numerics.LinearAlgebra.Zeros;

namespace Qcst.Emulation.Tests;

/// <summary>
/// A slow emulator that shares nothing with the gate engine: every gate is the exponential of its generator in a truncated Fock
/// basis. Vectors are indexed as in <see cref="JointState"/>.
/// </summary>
internal sealed class FockOracle(Circuit circuit, int levels)
{
    private static readonly Complex I = Complex.ImaginaryOne;

    private delegate IEnumerable<Ket> Outcomes(Ket state, ImmutableDictionary<string, double> record);

    public int ModeSize { get; } = (int)Math.Pow(levels, circuit.Modes.Length);

    private int Size => ModeSize << circuit.Qubits.Length;

    /// <summary>The modes in a state, and the qubits holding a value.</summary>
    public Ket Start(PureState input, int qubits = 0)
    {
        Ket state = new DenseVector(Size);
        foreach (var (index, amplitude) in input.Amplitudes.Index())
        {
            int place = 0;
            for (int mode = input.Levels.Length - 1, rest = index; mode >= 0; rest /= input.Levels[mode], mode--)
            {
                place += rest % input.Levels[mode] * Stride(mode);
            }

            state[(qubits * ModeSize) + place] = amplitude;
        }

        return input.Offsets.Index().Aggregate(state, (moved, offset) => Exp(Displacer(offset.Index, offset.Item), moved));
    }

    public Ket FinalState(PureState input) => Paths(input).Single().State;

    /// <summary>Every path through the random bits, the measurements of qubits and photons, and the resets.</summary>
    public List<(Ket State, ImmutableDictionary<string, double> Record)> Paths(PureState input)
    {
        List<(Ket State, ImmutableDictionary<string, double> Record)> paths = [(Start(input), [])];
        foreach (var bit in circuit.RandomBits)
        {
            paths = [.. paths.SelectMany(path =>
                Enumerable.Range(0, 2).Select(value => (path.State / Math.Sqrt(2), path.Record.Add(bit.Name, value))))];
        }

        foreach (var op in circuit.Operations)
        {
            var act = Action(op);
            paths = [.. paths.SelectMany(path =>
                (op.Condition is { } bit && path.Record[bit.Name] == 0 ? [path.State] : act(path.State, path.Record))
                .Index()
                .Where(outcome => outcome.Item.L2Norm() > 1e-12)
                .Select(outcome => (outcome.Item, op.Result is { } name ? path.Record.Add(name, outcome.Index) : path.Record)))];
        }

        return paths;
    }

    public Distribution Exact(InputState input)
    {
        var tally = new OutcomeTally<double>((a, b) => a + b);
        foreach (var (weight, component) in input.Components)
        {
            foreach (var (state, record) in Paths(component))
            {
                tally.Add([.. circuit.Outputs.Select(output => output.Value.Evaluate(name => record[name]))],
                    weight * Math.Pow(state.L2Norm(), 2));
            }
        }

        return new Distribution([], [.. tally.Entries.Select(entry => new Outcome(entry.Values, entry.Total))]);
    }

    /// <summary>Taylor series of the exponential, in steps short enough for it to converge without cancellation.</summary>
    private static Ket Exp(Op generator, Ket state)
    {
        var entries = generator.EnumerateIndexed(Zeros.AllowSkip).ToArray();
        int steps = 1 + (int)(generator.InfinityNorm() / 4);
        Complex[] sum = state.ToArray();
        for (int step = 0; step < steps; step++)
        {
            Complex[] term = [.. sum];
            for (int order = 1; term.Sum(Phasor.Norm) > 1e-34; order++)
            {
                (var previous, term) = (term, new Complex[term.Length]);
                foreach (var (row, column, value) in entries)
                {
                    var change = value * previous[column] / (order * steps);
                    term[row] += change;
                    sum[row] += change;
                }
            }
        }

        return new DenseVector(sum);
    }

    private static Op Dagger(Op op) => op.ConjugateTranspose();

    private static Op Skew(Op op) => op - Dagger(op);

    private static Outcomes Kraus(params Op[] operators) => (state, _) => operators.Select(kraus => kraus * state);

    private static Outcomes Evolution(Op generator) => (state, _) => [Exp(generator, state)];

    private Outcomes Action(Operation op) => op switch
    {
        { Gate: Gate.Measure } => Kraus(Transition(op, 0, 0), Transition(op, 1, 1)),
        { Gate: Gate.Reset } => Kraus(Transition(op, 0, 0), Transition(op, 0, 1)),
        { Gate: Gate.MeasurePhotons } =>
            Kraus([.. Enumerable.Range(0, levels).Select(n => OfLevel(op, level => level == n ? 1 : 0))]),
        { Gate: Gate.FeedPhase } when Transition(op, 1, 1) is var one =>
            (state, record) => [state + ((Phasor.Of(op.Angle!.Evaluate(name => record[name])) - 1) * (one * state))],
        { Gate: Gate.Ecd } when (Register(op, (to, from) => to ^ from), Generator(op)) is var (flip, generator) =>
            (state, _) => [flip * Exp(generator, state)],
        { Modes.IsEmpty: true } => Kraus(Register(op, (to, from) => Element(op, to, from))),
        _ => Evolution(Generator(op)),
    };

    /// <summary>⟨to|gate|from⟩ for a gate on qubits, the first being the lowest bit.</summary>
    private static Complex Element(Operation op, int to, int from)
    {
        double angle = op.Arguments.FirstOrDefault(), size = 1 << op.Qubits.Length;
        Complex one = to == from ? 1 : 0, x = to ^ from, z = one * (1 - (2 * from)), y = I * x * (1 - (2 * from));
        return op.Gate switch
        {
            Gate.H => (x + z) / Math.Sqrt(2),
            Gate.X => x,
            Gate.Y => y,
            Gate.Z => z,
            Gate.Rx => Turn(x),
            Gate.Ry => Turn(y),
            Gate.Rz => Turn(z),
            Gate.Phase => one * Phasor.Of(angle * from),
            Gate.U => Phasor.Of((op.Arguments[1] * to) + (op.Arguments[2] * from)) * Turn(y),
            Gate.Cx => to == (from ^ ((from & 1) << 1)) ? 1 : 0,
            Gate.CPhase => one * Phasor.Of(from == 3 ? angle : 0),
            Gate.Swap => to == ((from >> 1) | ((from & 1) << 1)) ? 1 : 0,
            Gate.Qft => Phasor.Of(2 * Math.PI * to * from / size) / Math.Sqrt(size),
            Gate.InverseQft => Phasor.Of(-2 * Math.PI * to * from / size) / Math.Sqrt(size),
            Gate.Prepare => from == 0 ? op.Amplitudes[to] : 0,
            Gate.Barrier or Gate.Release => one,
            _ => throw new NotSupportedException(op.Info.Name),
        };

        Complex Turn(Complex pauli) => (Math.Cos(angle / 2) * one) - (I * Math.Sin(angle / 2) * pauli);
    }

    private Op Generator(Operation op)
    {
        var (v, size) = (op.Arguments, 1 << op.Qubits.Length);
        Op a = Lower(op.Modes[0].Index), b = Lower(op.Modes[^1].Index);
        return op.Gate switch
        {
            Gate.Displace or Gate.Cd => Signed(Displacer(op.Modes[0].Index, op.Alpha)),
            Gate.Ecd => Signed(Displacer(op.Modes[0].Index, op.Alpha / 2)),
            Gate.Acd => OfValue(j => j - ((size - 1) / 2.0)) * Displacer(op.Modes[0].Index, op.Alpha),
            Gate.AcdStar => OfValue(j => j < size / 2 ? j : j - size) * Displacer(op.Modes[0].Index, op.Alpha),
            Gate.Rotate => OfLevel(op, n => -I * v[0] * n),
            Gate.ConditionalRotate => Signed(OfLevel(op, n => -I * v[0] / 2 * n)),
            Gate.Squeeze or Gate.ConditionalSqueeze => Signed(Skew(v[0] / 2 * Phasor.Of(-v[1]) * a * a)),
            Gate.BeamSplitter or Gate.ConditionalBeamSplitter => Signed(Skew(-I * v[0] / 2 * Phasor.Of(v[1]) * Dagger(a) * b)),
            Gate.Sum or Gate.ConditionalSum => Signed(I * v[0] * Along(a, v[1]) * Along(b, v[2])),
            Gate.TwoModeSqueeze or Gate.ConditionalTwoModeSqueeze => Signed(Skew(v[0] * Phasor.Of(v[1]) * Dagger(a * b))),
            Gate.ModeSwap => I * Math.PI / 2 * Dagger(a - b) * (a - b),
            Gate.Kerr => OfLevel(op, n => -I * Math.IEEERemainder(v[0] * n * n, 2 * Math.PI)),
            Gate.Cubic => -I * v[0] * Along(a, 0) * Along(a, 0) * Along(a, 0),
            Gate.Snap => OfLevel(op, n => n == v[1] ? I * v[0] : 0),
            Gate.SelectiveRotation =>
                Skew(-I * v[0] / 2 * Phasor.Of(v[1]) * Transition(op, 1, 0)) * OfLevel(op, n => n == v[2] ? 1 : 0),
            Gate.JaynesCummings => Skew(-I * v[0] * Phasor.Of(v[1]) * Transition(op, 0, 1) * Dagger(a)),
            Gate.AntiJaynesCummings => Skew(-I * v[0] * Phasor.Of(v[1]) * Transition(op, 1, 0) * Dagger(a)),
            _ => throw new NotSupportedException(op.Info.Name),
        };

        Op OfValue(Func<int, double> value) => Register(op, (to, from) => to == from ? value(from) : 0);

        Op Signed(Op generator) => OfValue(bit => 1 - (2 * bit)) * generator;

        static Op Along(Op lower, double angle) =>
            ((Phasor.Of(-angle) * lower) + (Phasor.Of(angle) * Dagger(lower))) / Math.Sqrt(2);
    }

    private int Stride(int mode) => (int)Math.Pow(levels, circuit.Modes.Length - 1 - mode);

    private int Level(int index, int mode) => index / Stride(mode) % levels;

    private SparseMatrix Sparse(Func<int, IEnumerable<(int Row, Complex Value)>> column) => SparseMatrix.OfIndexed(Size, Size,
        Enumerable.Range(0, Size)
            .SelectMany(from => column(from).Where(entry => entry.Value != 0).Select(entry => (entry.Row, from, entry.Value))));

    private SparseMatrix Lower(int mode) => Sparse(from => [(from - Stride(mode), Math.Sqrt(Level(from, mode)))]);

    private Op Displacer(int mode, Complex alpha) => Skew(alpha * Dagger(Lower(mode)));

    private SparseMatrix OfLevel(Operation op, Func<int, Complex> value) =>
        Sparse(from => [(from, value(Level(from, op.Modes[0].Index)))]);

    private SparseMatrix Transition(Operation op, int end, int start) =>
        Register(op, (to, from) => to == end && from == start ? 1 : 0);

    private SparseMatrix Register(Operation op, Func<int, int, Complex> element) => Sparse(index =>
    {
        int from = op.Qubits.Select((qubit, k) => (((index / ModeSize) >> qubit.Index) & 1) << k).Sum();
        return Enumerable.Range(0, 1 << op.Qubits.Length).Select(to =>
            (index + (ModeSize * op.Qubits.Select((qubit, k) => (((to >> k) & 1) - ((from >> k) & 1)) << qubit.Index).Sum()),
                element(to, from)));
    });
}
