namespace Qcst.Emulation;

/// <summary>
/// The shots with one record of bits, as combinations of the columns of a state that they share with other records.
/// </summary>
/// <param name="Bits">The bits that the shared branch no longer holds, the first in the lowest place.</param>
/// <param name="Vectors">
/// Coefficients of the columns, one vector after another: the terms of a mixture, for each level of a POVM.
/// </param>
internal sealed record BitRecord(ulong Bits, Complex[] Vectors);

/// <summary>A branch whose columns span the states of many records.</summary>
internal sealed record SharedBranch(PulseBranch Branch, BitRecord[] Records);

/// <summary>Makes states smaller by keeping only the span of what they hold.</summary>
internal static class Compression
{
    /// <summary>The share of the weight that may be left outside a span. It must lie above the noise of the cut tails.</summary>
    public static double Tolerance(RowState state) => 300 * state.Accuracy.Tail;

    /// <summary>Whether a mode has at least twice as many levels as its Schmidt rank can be.</summary>
    public static bool HasFewLines(RowState state, int mode) => 2 * Lines(state, mode) <= state.Rows[0].Block.Levels[mode];

    /// <summary>
    /// Changes the basis of a mode that is only traced over, so that it has no more levels than its Schmidt rank.
    /// </summary>
    public static RowState ToSchmidtRank(RowState state, int mode)
    {
        state = state.Aligned(mode);
        int count = FockBlock.Covering(state.Rows)[mode];
        var fibres = FockBlock.Allocate(Lines(state, mode), [count]);
        int first = 0;
        foreach (var (_, factor, _, block) in state.Rows)
        {
            for (int index = 0, stride = block.Stride(mode), levels = block.Levels[mode]; index < block.Data.Length; index++)
            {
                fibres[((first + Fibre(index, stride, levels)) * count) + (index / stride % levels)] = factor * block.Data[index];
            }

            first += block.Data.Length / block.Levels[mode];
        }

        var span = SpanBasis.Of(fibres, count, Tolerance(state));
        first = 0;
        return state.WithCentre(mode, 0).Map(row =>
        {
            int rank = span.Basis.Count, stride = row.Block.Stride(mode), lines = row.Block.Data.Length / row.Block.Levels[mode];
            var data = new Complex[lines * rank];
            for (int index = 0; index < data.Length; index++)
            {
                data[index] = span.Coefficients[index / stride % rank][first + Fibre(index, stride, rank)];
            }

            first += lines;
            return row.WithOffset(mode, 0) with { Factor = 1, Block = new FockBlock(row.Block.LevelsWith(mode, rank), data) };
        }) with
        { Spectators = state.Spectators | (1UL << mode), Lost = state.Lost + span.Lost };
    }

    /// <summary>
    /// One branch for several that have the same future, with a basis of their span for its columns. The levels of spectator
    /// modes become terms of a mixture, so that they do not multiply the size of the basis.
    /// </summary>
    public static SharedBranch Merge(IReadOnlyList<SharedBranch> group, Controller controller)
    {
        var states = InOneFrame([.. group.Select(member => SpectatorsAsColumns(member.Branch.State))]);
        Row[] rows = [.. states.SelectMany(state => state.Rows)];
        Pattern[] patterns = [.. rows.Select(row => row.Pattern).Distinct()];
        int[] levels = FockBlock.Covering(rows);
        int length = patterns.Length * FockBlock.SizeOf(levels);
        var vectors = FockBlock.Allocate(states.Sum(state => state.Columns), [length]);
        int[] firsts = new int[states.Length + 1];
        for (int index = 0; index < states.Length; index++)
        {
            ColumnLayout.Pack(states[index].Rows, patterns, levels).CopyTo(vectors, firsts[index] * length);
            firsts[index + 1] = firsts[index] + states[index].Columns;
        }

        // Each column is given the weight that it carries, so that faint ones have their tails cut early.
        var span = SpanBasis.Of(vectors, length, Tolerance(states[0]));
        double[] scales = [.. span.Coefficients.Select(along => Math.Sqrt(ComplexSpans.Norm(along)))];
        Complex[] basis = [.. span.Basis.SelectMany((vector, index) => vector.Select(value => scales[index] * value))];
        var merged = states[0] with
        {
            Rows = ColumnLayout.Unpack(basis, patterns, levels, states[0].Centres),
            Lost = span.Lost + (states.Sum(state => state.Lost * state.Weight) / states.Sum(state => state.Weight)),
        };
        var scaled = span with
        {
            Coefficients = [.. span.Coefficients.Zip(scales, (along, scale) => Array.ConvertAll(along, value => value / scale))],
        };
        var records = group.SelectMany((member, index) => member.Records.Select(record => new BitRecord(
            record.Bits | BitsOf(member.Branch.Controller),
            InBasis(record.Vectors, scaled, firsts[index]..firsts[index + 1], member.Branch.State.Columns))));
        return new SharedBranch(new PulseBranch(controller, merged), [.. records]);
    }

    /// <summary>Re-expresses combinations of a state's columns in a basis.</summary>
    /// <param name="combinations">Vectors of coefficients.</param>
    /// <param name="span">The basis.</param>
    /// <param name="range">
    /// Where the state lies among the vectors of the span: all its columns, once for each term of a mixture.
    /// </param>
    /// <param name="columns">The state's columns.</param>
    /// <returns>For each combination, a vector for each term.</returns>
    public static Complex[] InBasis(Complex[] combinations, SpanBasis span, Range range, int columns)
    {
        var (first, length) = range.GetOffsetAndLength(span.Coefficients[0].Length);
        var result = new Complex[combinations.Length / columns * (length / columns) * span.Basis.Count];
        for (int start = 0, index = 0; start < combinations.Length; start += columns)
        {
            for (int term = first; term < first + length; term += columns)
            {
                foreach (var along in span.Coefficients)
                {
                    result[index++] = ComplexSpans.Product(combinations.AsSpan(start, columns), along.AsSpan(term));
                }
            }
        }

        return result;
    }

    public static ulong BitsOf(Controller controller) =>
        controller.Bits.Select((value, bit) => value ? 1UL << bit : 0).Aggregate(0UL, (bits, bit) => bits | bit);

    private static int Lines(RowState state, int mode) => state.Rows.Sum(row => row.Block.Data.Length / row.Block.Levels[mode]);

    private static int Fibre(int index, int stride, int levels) => (index / stride / levels * stride) + (index % stride);

    /// <summary>Moves the spectators' levels ahead of the columns.</summary>
    private static RowState SpectatorsAsColumns(RowState state) =>
        Enumerable.Range(0, state.Centres.Length).Where(state.IsSpectator).Aggregate(state, (sofar, mode) =>
        {
            int count = FockBlock.Covering(sofar.Rows)[mode];
            return sofar.Map(row =>
            {
                Complex[] before = row.Block.In(row.Block.LevelsWith(mode, count)), after = new Complex[before.Length];
                for (int index = 0, stride = row.Block.Stride(mode); index < before.Length; index++)
                {
                    after[(index / stride % count * (before.Length / count)) + Fibre(index, stride, count)] = before[index];
                }

                return row with { Block = new FockBlock(row.Block.LevelsWith(mode, 1), after) };
            });
        });

    public static RowState[] InOneFrame(RowState[] states)
    {
        for (int mode = 0; mode < states[0].Centres.Length; mode++)
        {
            var mean = states[0].IsSpectator(mode) ? 0
                : states.Aggregate(Complex.Zero, (sum, state) => sum + (state.Weight * state.NearMean(mode)))
                / states.Sum(state => state.Weight);
            states = Array.ConvertAll(states, state => state.Aligned(mode, mean.Magnitude > 1 ? mean : 0));
        }

        return states;
    }
}
