namespace Qcst.Formats;

/// <summary>The members of a register that an index picks. A single index gives one member, and no register.</summary>
internal sealed record QasmSelection(int[] Places, bool IsSingle);

// Variables and wires, and the parts of them that indices select.
internal sealed partial class QasmExpressions
{
    /// <summary>The values from first to last inclusive, written [first:last] or [first:step:last].</summary>
    public IEnumerable<QasmScalar> Range()
    {
        var opening = tokens.Expect("[");
        List<BigInteger> bounds = [];
        do
        {
            var start = tokens.Next;
            var bound = Known("the loop's bound");
            bool isWhole = bound.Type.IsInteger || (bound.Type.Kind == QasmKind.Float && double.IsInteger(bound.Real));
            bounds.Add(isWhole
                ? start.Blame(() => bound.To(new(QasmKind.Int))).Whole
                : throw start.Error("the loop's bound is not a whole number", "Give one, or loop over a set such as {0.5, 1}."));
        }
        while (tokens.Accept(":"));

        tokens.Expect("]");
        return Steps(opening, bounds).Select(QasmScalar.Integer);
    }

    public QasmWires Operand()
    {
        if (tokens.Next.Text == "$")
        {
            QasmLeftOut.Refuse(tokens.Next);
        }

        var name = tokens.Name();
        var wires = scope.Get<QasmWires>(name, "a qubit or a mode");
        return Selection(name, wires.IsRegister ? wires.Wires.Length : null) is { } part
            ? new([.. part.Places.Select(place => wires.Wires[place])], IsRegister: !part.IsSingle)
            : wires;
    }

    /// <summary>What an index selects, or null if none stands here. A negative index counts from the end.</summary>
    /// <param name="name">What is indexed.</param>
    /// <param name="members">How many members it has, or null if it takes no index.</param>
    public QasmSelection? Selection(QasmToken name, int? members)
    {
        if (tokens.Next.Text != "[")
        {
            return null;
        }

        int length = members ?? throw name.Error($"{name.Shown} is not an array", "Remove the index.");
        int Index() => (Whole($"the index of {name.Shown}", -length, length - 1) + length) % length;
        var opening = tokens.Take();
        var selection = tokens.Next.Text == "{" ? new([.. tokens.Braced(Index)], IsSingle: false) : Slice(opening, length, Index);
        tokens.Expect("]");
        tokens.Spend(selection.Places.Length);
        return selection.Places.Length > 0 && selection.Places.Distinct().Count() == selection.Places.Length
            ? selection
            : throw opening.Error($"this selects no member of {name.Shown}, or one twice", "Correct the index.");
    }

    /// <summary>The contents of a variable: a register's bits one by one, or the bits that an index selects.</summary>
    public (QasmValue[] Cells, bool IsRegister) Cells()
    {
        var name = tokens.Name();
        var variable = scope.Get<QasmVariable>(name, "a number or a bit");
        var part = Selection(name, variable.IndexableBits);
        return (Read(name, variable, part), part is null ? variable.Type.IsRegister : !part.IsSingle);
    }

    public QasmValue[] Read(QasmToken name, QasmVariable variable, QasmSelection? part)
    {
        if (part is null)
        {
            return [.. variable.Cells.Select(cell => Usable(name, cell))];
        }

        return variable.Type.IsRegister
            ? [.. part.Places.Select(place => Usable(name, variable.Cells[place]))]
            : [.. part.Places.Select(place => flow.Compute(name, [Usable(name, variable.Cells[0])], all => all[0].BitAt(place)))];
    }

    private static IEnumerable<BigInteger> Steps(QasmToken at, List<BigInteger> bounds)
    {
        var step = bounds switch
        {
            [_, _] => 1,
            [_, { IsZero: false } by, _] => by,
            _ => throw at.Error("the range is malformed", "Write [first:last] or [first:step:last]."),
        };
        return Enumerable.InfiniteSequence(bounds[0], step).TakeWhile(value => step.Sign * (bounds[^1] - value) >= 0);
    }

    /// <summary>One index, or a range whose ends may be left out.</summary>
    private QasmSelection Slice(QasmToken opening, int length, Func<int> index)
    {
        int? first = tokens.Next.Text == ":" ? null : index();
        if (!tokens.Accept(":"))
        {
            return new([first!.Value], IsSingle: true);
        }

        int step = 1;
        if (tokens.AheadOf(":", "]").Text == ":")
        {
            step = Whole("the step", -QasmGroups.MostWires, QasmGroups.MostWires);
            tokens.Expect(":");
        }

        var (start, end) = step > 0 ? (0, length - 1) : (length - 1, 0);
        int last = tokens.Next.Text == "]" ? end : index();
        return new([.. Steps(opening, [first ?? start, step, last]).Select(place => (int)place)], IsSingle: false);
    }

    private QasmValue Variable()
    {
        var name = tokens.Next;
        var (cells, isRegister) = Cells();
        return isRegister ? flow.Register(name, cells) : cells[0];
    }

    private QasmValue Usable(QasmToken name, QasmValue cell)
    {
        tokens.Spend(1);
        reader.RequireCurrent(name, cell);
        return flow.Here(cell) is { IsAssigned: true } value
            ? value
            : throw name.Error($"{name.Shown} has no value yet", "Assign it first.");
    }
}
