using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// The outcomes, with noise and without sampling, of a schedule of optimised pulses on one qubit and one dim mode. The states of
/// each record of bits go forwards to a cut. The effects of the later records come back to it, each once for every value of the
/// earlier bits that it reads. So the two parts' costs add, where following every record would multiply them.
/// </summary>
internal sealed class OperatorWalk
{
    private const int MostBits = 20, LevelStep = 8, SpareLevels = 24, MostLevels = 64;

    // A pulse that meets a state which it was not made for, as after a fault, may throw it far out, and then reads at random.
    // The cutoff may lose this much of the median input, and of the worst.
    private const double UsuallyLost = 3e-4, MostLost = 2e-2;

    /// <summary>The weight that may be trimmed from the states after a pulse.</summary>
    private const double Trimmed = 1e-6;

    // In complex multiplications, and in elements that are held at once.
    private const double MostWork = 6e11, MostElements = 6e7;

    private readonly Timeline timeline;
    private readonly TimelineStep[] steps;
    private readonly PairSteps maps;

    private OperatorWalk(Timeline timeline, PairSteps maps) =>
        (this.timeline, steps, this.maps) = (timeline, timeline.OutcomeSteps, maps);

    /// <summary>Null unless the schedule drives a qubit and the first mode together for long, and nothing else matters.</summary>
    public static OperatorWalk? For(Timeline timeline, Func<Branching> quiet)
    {
        var device = timeline.Device;
        bool IsOptimised(Stretch stretch) => stretch.Length >= DimPair.ShortestStretch
            && stretch.Tones.Select(tone => device.Channels[tone.Shape.Channel].Kind).Distinct().Count() > 1;
        return timeline.BitCount <= MostBits && ChainOutline.LoneQubit(timeline) is { } qubit
            && device.CoupledModes[qubit] is [{ Mode: 0 }] && device.CrossedModes.Length == 0
            && timeline.OutcomeSteps.SelectMany(timeline.ModesMovedBy).All(mode => mode == 0)
            && timeline.OutcomeSteps.OfType<Stretch>().Any(IsOptimised)
            ? new(timeline, new PairSteps(timeline, quiet(), qubit))
            : null;
    }

    /// <summary>The chance of each record, or null if the state is too bright or the work too much.</summary>
    public List<(double[] Outputs, double Chance)>? Probabilities(InputState input)
    {
        bool isDim = input.Modes == 1 && input.MeanAmplitude(0).Norm() < MostLevels;
        int levels = isDim ? FockLevels.Holding(input, Trimmed) : int.MaxValue;
        if (levels > MostLevels)
        {
            return null;
        }

        var state = new Slab(maps.QubitLevels * levels, maps.QubitLevels * levels);
        foreach (var (weight, part) in input.Components)
        {
            var row = Slab.Of(FockLevels.Amplitudes(part, levels).Select(Complex.Conjugate).ToArray(), levels, Math.Sqrt(weight));
            var term = new Slab(state.Rows, state.Rows);
            term.Place(row.Adjoint() * row, 0, 0);
            state.Add(1, term);
        }

        return Widening([state], [0])?.ConvertAll(record => (record.Outputs, record.Values[0].Real));
    }

    /// <summary>Each record's element of the measurement on some levels, row by row, or null likewise.</summary>
    public List<(double[] Outputs, Complex[] Element)>? Elements(int levels)
    {
        if (levels > MostLevels - LevelStep)
        {
            return null;
        }

        // ⟨m|E|n⟩ is what becomes of |n⟩⟨m|, and E is Hermitian.
        var pairs = Enumerable.Range(0, levels).SelectMany(m => Enumerable.Range(0, m + 1).Select(n => (m, n))).ToList();
        int size = maps.QubitLevels * levels;
        Slab[] inputs = [.. pairs.Select(pair => new Slab(size, size) { [pair.n, pair.m] = 1 })];
        return Widening(inputs, [.. Enumerable.Range(0, levels).Select(n => pairs.IndexOf((n, n)))])?.ConvertAll(record =>
        {
            var element = new Complex[levels * levels];
            foreach (var ((m, n), value) in pairs.Zip(record.Values))
            {
                (element[(m * levels) + n], element[(n * levels) + m]) = (value, Complex.Conjugate(value));
            }

            return (record.Outputs, element);
        });
    }

    private ulong Reads(TimelineStep step) => timeline.BitsReadBy(step).Aggregate(0UL, (mask, bit) => mask | (1UL << bit));

    private static ulong Writes(TimelineStep step) => step is SplitStep split ? 1UL << split.Bit : 0;

    private bool Moves(TimelineStep step) => timeline.ModesMovedBy(step).Any();

    private bool[] Bits(ulong record) => [.. Enumerable.Range(0, timeline.BitCount).Select(bit => ((record >> bit) & 1) != 0)];

    /// <param name="inputs">The operators at the start.</param>
    /// <param name="states">Which of them are states, whose chances must add up to 1.</param>
    private List<(double[] Outputs, Complex[] Values)>? Widening(Slab[] inputs, int[] states)
    {
        int own = inputs[0].Rows / maps.QubitLevels;
        for (int levels = (own + SpareLevels + LevelStep - 1) / LevelStep * LevelStep; levels <= MostLevels; levels += LevelStep)
        {
            if (Cut(inputs.Length, own, levels) is not { } cut)
            {
                break;
            }

            var records = Joined(inputs, cut, levels);
            double[] lost = [.. states.Select(state => 1 - records.Sum(record => record.Values[state].Real)).Order()];
            if (lost[(lost.Length - 1) / 2] <= UsuallyLost && lost[^1] <= MostLost)
            {
                return records;
            }
        }

        return null;
    }

    /// <summary>The step before which the two parts meet most cheaply, or null if that is still too dear.</summary>
    private int? Cut(int inputs, int own, int widest)
    {
        var (forwards, backwards) = (new double[steps.Length + 1], new double[steps.Length + 1]);
        int firstMove = Array.FindIndex(steps, Moves);
        double Cost(int index, double count)
        {
            int levels = index < firstMove ? own + 1 : widest;
            double size = maps.QubitLevels * levels, slices = steps[index] is Stretch stretch ? maps.Slices(stretch, levels) : 1;
            double each = steps[index] is Stretch { Tones: [_, ..] } ? 2 * size : 16;
            return count * size * size > MostElements ? double.PositiveInfinity : count * slices * size * size * each;
        }

        ulong written = 0, known = 0;
        for (int index = 0; index < steps.Length; index++)
        {
            int back = steps.Length - 1 - index;
            (written, known) = (written | Writes(steps[index]), known | Writes(steps[back]) | Reads(steps[back]));
            forwards[index + 1] = forwards[index] + Cost(index, inputs * Math.Pow(2, BitOperations.PopCount(written)));
            backwards[back] = backwards[back + 1] + Cost(back, Math.Pow(2, BitOperations.PopCount(known)));
        }

        int cut = Enumerable.Range(0, steps.Length + 1).MinBy(index => forwards[index] + backwards[index]);
        return forwards[cut] + backwards[cut] <= MostWork ? cut : null;
    }

    private List<(double[] Outputs, Complex[] Values)> Joined(Slab[] inputs, int cut, int widest)
    {
        var states = Forwards(inputs, cut, widest);
        var (effects, known) = Backwards(cut, states.Values.First()[0].Rows / maps.QubitLevels, widest);
        ulong earlier = steps.Take(cut).Aggregate(0UL, (mask, step) => mask | Writes(step));
        var pairs = states
            .Join(effects, state => state.Key & known, effect => effect.Key & earlier, (state, effect) => (state, effect))
            .ToList();
        return [.. Workers.Map(pairs.Count, true, k =>
        {
            var (state, effect) = pairs[k];
            return (timeline.Outputs(Bits(state.Key | effect.Key)), Array.ConvertAll(state.Value, op => Inner(effect.Value, op)));
        })];
    }

    /// <summary>Σ conj(a) · b over all the elements.</summary>
    private static Complex Inner(Slab a, Slab b)
    {
        Vector<double> re = default, im = default;
        for (int row = 0, stride = a.Stride; row < a.Rows; row++)
        {
            for (int at = 2 * row * stride; at < ((2 * row) + 1) * stride; at += Vector<double>.Count)
            {
                Vector<double> aRe = new(a.Data, at), aIm = new(a.Data, at + stride);
                Vector<double> bRe = new(b.Data, at), bIm = new(b.Data, at + stride);
                (re, im) = (re + (aRe * bRe) + (aIm * bIm), im + (aRe * bIm) - (aIm * bRe));
            }
        }

        return new(Vector.Sum(re), Vector.Sum(im));
    }

    /// <summary>For each record of the bits before the cut, what has become of each input.</summary>
    private Dictionary<ulong, Slab[]> Forwards(Slab[] inputs, int cut, int widest)
    {
        // A warm mode may gain a photon.
        var records = Resized(new() { [0] = inputs }, (inputs[0].Rows / maps.QubitLevels) + 1);
        foreach (var step in steps.Take(cut))
        {
            records = Through(step, Expanded(Moves(step) ? Resized(records, widest) : records, Writes(step)), backwards: false);
            if (Moves(step))
            {
                records = Resized(records, Math.Min(widest, LevelsHeld(records.Values.SelectMany(ops => ops)) + 1));
            }
        }

        return records;
    }

    /// <summary>The effect of each record after the cut, by the later bits and the earlier ones that they read.</summary>
    private (Dictionary<ulong, Slab> Effects, ulong Known) Backwards(int cut, int atCut, int widest)
    {
        int firstMove = Array.FindIndex(steps, cut, Moves);
        var everything = Slab.Identity(maps.QubitLevels * (firstMove < 0 ? atCut : widest));
        var records = new Dictionary<ulong, Slab[]> { [0] = [everything] };
        ulong known = 0;
        for (int index = steps.Length - 1; index >= cut; index--)
        {
            ulong added = (Reads(steps[index]) | Writes(steps[index])) & ~known;
            (records, known) = (Through(steps[index], Expanded(records, added), backwards: true), known | added);
            records = index == firstMove ? Resized(records, atCut) : records;
        }

        return (records.ToDictionary(record => record.Key, record => record.Value[0]), known);
    }

    private static Dictionary<ulong, Slab[]> Expanded(Dictionary<ulong, Slab[]> records, ulong bits) =>
        records.SelectMany(record => Chain.Values(bits).Select(pattern => (record.Key | pattern, record.Value))).ToDictionary();

    private Dictionary<ulong, Slab[]> Resized(Dictionary<ulong, Slab[]> records, int levels) =>
        records.ToDictionary(record => record.Key, record => Array.ConvertAll(record.Value, op => maps.Resized(op, levels)));

    /// <summary>Records that agree on the step's bits share its matrices.</summary>
    private Dictionary<ulong, Slab[]> Through(TimelineStep step, Dictionary<ulong, Slab[]> records, bool backwards)
    {
        ulong mask = Reads(step) | Writes(step);
        return records.GroupBy(record => record.Key & mask).SelectMany(alike =>
        {
            var results = maps.Through(step, Bits(alike.Key), [.. alike.SelectMany(record => record.Value)], backwards);
            return alike.Select(record => record.Key).Zip(results.Chunk(alike.First().Value.Length));
        }).ToDictionary();
    }

    private int LevelsHeld(IEnumerable<Slab> operators)
    {
        var all = operators.ToList();
        int levels = all[0].Rows / maps.QubitLevels, held = levels;
        double Weight(int n) => Enumerable.Range(0, maps.QubitLevels)
            .Select(k => (k * levels) + n)
            .Sum(index => all.Sum(op => op[index, index].Magnitude));
        for (double tail = 0; held > 1 && (tail += Weight(held - 1)) < Trimmed;)
        {
            held--;
        }

        return held;
    }
}
