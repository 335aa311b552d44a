namespace Qcst.Formats;

/// <summary>
/// Computes with values that depend on measured bits. The reader takes both sides of a branch on such a value, and keeps in
/// <see cref="Active"/> the outcomes for which the program is at the statement being read.
/// </summary>
internal sealed class QasmFlow(QasmTokens tokens)
{
    public const int MostBits = 12;

    public QasmValue Active { get; set; } = QasmValue.True;

    /// <summary>A function of values that are all assigned. An error in it is blamed on the token.</summary>
    public QasmValue Compute(QasmToken at, IReadOnlyList<QasmValue> inputs, Func<QasmScalar[], QasmScalar> function) =>
        Tabulate(at, inputs, entries => function([.. entries.Select(entry => entry!.Value)]));

    public QasmValue Cast(QasmToken at, QasmValue value, QasmType type) => Compute(at, [value], given => given[0].To(type));

    public QasmValue Not(QasmValue truth) => Choose(truth, QasmValue.False, QasmValue.True);

    public QasmValue And(QasmValue first, QasmValue second) => second.IsAlways ? first : Choose(first, second, QasmValue.False);

    public QasmValue Or(QasmValue first, QasmValue second) => second.IsNever ? first : Choose(first, QasmValue.True, second);

    public QasmValue Choose(QasmValue condition, QasmValue ifTrue, QasmValue ifFalse) => condition.Known switch
    {
        { IsTrue: var holds } => holds ? ifTrue : ifFalse,
        null => Tabulate(tokens.Previous, [condition, ifTrue, ifFalse], entries => entries[entries[0]!.Value.IsTrue ? 1 : 2]),
    };

    /// <summary>
    /// A variable's value as it is here. A loop's counter differs between outcomes once some have left the loop, and yet it is
    /// known for those that have not.
    /// </summary>
    public QasmValue Here(QasmValue value)
    {
        if (!value.Bits.Intersect(Active.Bits).Any())
        {
            return value;
        }

        var reached = Choose(Active, value, QasmValue.Unassigned);
        bool isUnassigned = !Choose(Active, value, QasmValue.False).IsAssigned;
        return reached.Table.OfType<QasmScalar>().Distinct().ToList() switch
        {
            _ when isUnassigned => QasmValue.Unassigned,
            [var only] => QasmValue.Of(only),
            var seen => value.IsAssigned ? value : Choose(Active, value, QasmValue.Of(seen[0])),
        };
    }

    /// <summary>Several bits as one register, and a single value as itself.</summary>
    public QasmValue Join(QasmToken at, QasmValue[] cells) => cells.Length == 1 ? cells[0] : Register(at, cells);

    public QasmValue Register(QasmToken at, QasmValue[] cells) => Compute(at, cells, bits =>
        new(new(QasmKind.Bit, bits.Length), bits.Select((bit, place) => bit.Whole << place).Aggregate(BigInteger.Add)));

    public QasmValue[] Split(QasmToken at, QasmValue value, int width) =>
        [.. Enumerable.Range(0, width).Select(place => Compute(at, [value], given => given[0].BitAt(place)))];

    private QasmValue Tabulate(QasmToken at, IReadOnlyList<QasmValue> inputs, Func<QasmScalar?[], QasmScalar?> function)
    {
        if (inputs.Any(input => input.Reading is not null))
        {
            throw at.Error(
                "a mode's reading cannot be computed with, or assigned under a condition",
                "Keep it in a variable of its own, and work on the shots afterwards.");
        }

        ImmutableArray<QasmResult> bits = [.. inputs.SelectMany(input => input.Bits).Distinct().OrderBy(bit => bit.Operation)];
        if (bits.Length > MostBits)
        {
            throw at.Error(
                $"this depends on more measured bits than the limit of {MostBits}",
                "Use fewer. A 'while' on measured bits is unrolled, so it needs a bound, as in 'while (k < 3 && !done)'.");
        }

        tokens.Spend(bits.IsEmpty ? 1 : (long)inputs.Count << bits.Length);
        var columns = inputs.Select(input => input.Over(bits)).ToList();
        var table = Enumerable.Range(0, 1 << bits.Length).Select(outcome => function([.. columns.Select(all => all[outcome])]));
        return at.Blame(() => QasmValue.Of(bits, [.. table]));
    }
}
