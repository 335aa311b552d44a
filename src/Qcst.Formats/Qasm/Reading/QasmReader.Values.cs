using Qcst.Circuits;

namespace Qcst.Formats;

// Classical variables, and what gives them values: measurements, calls and arithmetic.
internal sealed partial class QasmReader
{
    private const int MostCells = 16_384;

    private static readonly string[] Assignments = ["=", "+=", "-=", "*=", "/=", "%=", "**=", "&=", "|=", "^=", "<<=", ">>="];

    private int globalCells;

    public void RequireCurrent(QasmToken name, QasmValue value)
    {
        if (value.Results.Any(result => result.Group != groups.Group))
        {
            throw name.Error(
                $"{name.Shown} was not measured in this readout group", "Use it before every qubit and mode is reset.");
        }
    }

    /// <summary>The specification leaves a new variable undefined. Bits start at 0, as other tools' exports assume.</summary>
    private void DeclareVariable(QasmScope scope, QasmExpressions read)
    {
        bool isConstant = Tokens.Accept("const");
        var (type, name) = (read.Type(), Tokens.Name());
        bool isBits = type.Kind == QasmKind.Bit;
        QasmValue[] cells = isBits ? [.. Enumerable.Repeat(QasmValue.False, type.Bits)] : [QasmValue.Unassigned];
        Tokens.Spend(cells.Length);
        if (scope == globals && (globalCells += cells.Length) > MostCells)
        {
            throw name.Error($"the file has more variables and bits than the limit of {MostCells}", "Give a smaller circuit.");
        }

        if (isConstant || Tokens.Next.Text == "=")
        {
            Tokens.Expect("=");
            var given = Values(scope);
            cells = Converted(name, type, isConstant ? RequireConstant(name, type, given) : given);
        }

        scope.Declare(name, new QasmVariable(name, type, [.. cells], isConstant));
    }

    private static QasmValue[] RequireConstant(QasmToken name, QasmType type, QasmValue[] given) => given switch
    {
        _ when given.Any(value => value.Known is null) =>
            throw name.Error($"the constant {name.Shown} depends on a measurement", "Remove 'const'."),
        [{ Known: { Type.Kind: QasmKind.Float, Real: var real } }] when type.IsInteger && !double.IsInteger(real) =>
            throw name.Error($"the type '{type}' of {name.Shown} cannot hold this value", "Use float, or cast with int()."),
        _ => given,
    };

    private bool IsAssignment(QasmScope scope) =>
        Assignments.Contains(Tokens.Peek(1).Text) || (Tokens.Peek(1).Text == "[" && scope.Find(Tokens.Next.Text) is QasmVariable);

    private void Assign(QasmScope scope, QasmExpressions read)
    {
        var target = Target(scope, read);
        var symbol = Assignments.Contains(Tokens.Next.Text) ? Tokens.Take() : throw Tokens.Unexpected("'='");
        var values = Values(scope);
        if (symbol.Text != "=")
        {
            QasmValue[] sides = [Flow.Join(symbol, read.Read(target.Name, target.Variable, target.Part)), Joined(symbol, values)];
            values = [Flow.Compute(symbol, sides, given => QasmOperators.Apply(symbol.Text[..^1], given[0], given[1]))];
        }

        Store(target, values, read);
    }

    private Destination Target(QasmScope scope, QasmExpressions read)
    {
        var name = Tokens.Name();
        var variable = scope.Get<QasmVariable>(name, "a classical variable");
        return variable.IsConstant
            ? throw name.Error($"{name.Shown} is a constant", "Assign to a variable.")
            : new(name, variable, read.Selection(name, variable.IndexableBits));
    }

    private void Store(Destination target, QasmValue[] given, QasmExpressions read)
    {
        var (name, variable, part) = target;
        var type = part is null ? variable.Type : new QasmType(QasmKind.Bit, part.IsSingle ? null : part.Places.Length);
        var values = Converted(name, type, given);
        if (part is not null && !variable.Type.IsRegister)
        {
            // Some bits of a number are set, and the others keep their values.
            var bits = Flow.Split(name, read.Read(name, variable, part: null)[0], variable.Type.Bits);
            foreach (var (place, value) in part.Places.Zip(values))
            {
                bits[place] = value;
            }

            (values, part) = ([Flow.Cast(name, Flow.Register(name, bits), variable.Type)], null);
        }

        foreach (var (place, value) in (part?.Places ?? Enumerable.Range(0, values.Length)).Zip(values))
        {
            if (!Flow.Active.IsAlways)
            {
                RequireCurrent(name, variable.Cells[place]);
            }

            RequireCurrent(name, value);
            variable.Cells[place] = Flow.Choose(Flow.Active, value, variable.Cells[place]);
        }
    }

    /// <summary>The cells of a variable of some type that is given these values.</summary>
    private QasmValue[] Converted(QasmToken name, QasmType type, QasmValue[] given)
    {
        Tokens.Spend(given.Length);
        if (given is [{ Reading: { } reading }])
        {
            bool isCount = reading.Gate == Gate.MeasurePhotons && type.Kind is QasmKind.Int or QasmKind.UInt;
            return isCount || type.Kind == QasmKind.Float ? given : throw name.Error(
                $"the type '{type}' of {name.Shown} cannot hold this value",
                "Use float for a position and uint for a photon number.");
        }

        bool areBits = given is not [{ Table: [{ Type.IsTruth: false }, ..] }] && given.All(value => value.Reading is null);
        if (type.Kind != QasmKind.Bit || !areBits)
        {
            var value = Flow.Cast(name, Joined(name, given), type);
            return type.IsRegister ? Flow.Split(name, value, type.Bits) : [value];
        }

        return given.Length == type.Bits ? given : throw name.Error(
            $"{name.Shown} holds {type.Bits} values here, and is given {given.Length}", "Make the sizes agree.");
    }

    private QasmValue Joined(QasmToken at, QasmValue[] values) =>
        values.Length > 0 ? Flow.Join(at, values) : throw at.Error($"{at.Shown} is given no value", "Return one.");

    /// <summary>A register that is only passed on stays as its bits, so that it can have any number of measured ones.</summary>
    private QasmValue[] Values(QasmScope scope)
    {
        var read = new QasmExpressions(this, scope);
        return scope.Find(Tokens.Next.Text) switch
        {
            _ when Tokens.Next.IsMeasurement => Measure(read),
            QasmDefinition { IsGate: false } when Tokens.NextStandsAlone() => Call(scope),
            QasmVariable when Tokens.NextStandsAlone() => read.Cells().Cells,
            _ => [read.Value()],
        };
    }

    private QasmValue[] Measure(QasmExpressions read)
    {
        var word = Tokens.Take();
        var gate = word.Text switch
        {
            "measure_x" => Gate.MeasureQuadrature,
            "measure_n" => Gate.MeasurePhotons,
            _ => Gate.Measure,
        };
        bool called = Tokens.Accept("(");
        var wires = read.Operand().Wires;
        if (called)
        {
            Tokens.Expect(")");
        }

        return wires[0].IsMode == (gate == Gate.Measure)
            ? throw word.Error(
                $"{word.Shown} cannot read '{groups.NameOf(wires[0])}'",
                "Use measure for a qubit, and measure_x or measure_n for a mode.")
            : [.. wires.Select(wire => QasmValue.Of(conditions.Measure(gate, wire, word)))];
    }

    private QasmSymbol Argument(QasmParameter parameter, QasmScope caller)
    {
        var start = Tokens.Next;
        if (parameter.Type is { } type)
        {
            var name = parameter.Name with { Line = start.Line, Column = start.Column };
            return new QasmVariable(name, type, [.. Converted(name, type, Values(caller))]);
        }

        var wires = new QasmExpressions(this, caller).Operand().Wires;
        return wires.Length == (parameter.Size ?? 1) && (isStrict || wires[0].IsMode == parameter.IsMode)
            ? new QasmWires(wires, parameter.Size is not null)
            : throw start.Error(
                $"{start.Shown} does not fit the parameter {parameter.Name.Shown}",
                $"Give {parameter.Size ?? 1} of type {(parameter.IsMode ? "qumode" : "qubit")}.");
    }

    /// <summary>What an assignment writes: a variable, or some of its bits.</summary>
    private sealed record Destination(QasmToken Name, QasmVariable Variable, QasmSelection? Part);
}
