using Qcst.Circuits;

namespace Qcst.Formats;

// Classical variables, and what gives them values: measurements, calls and arithmetic.
internal sealed partial class QasmReader
{
    private const int MostCells = 16_384;

    private int globalCells;

    private void DeclareVariable(QasmScope scope, QasmExpressions read)
    {
        bool isConstant = tokens.Accept("const");
        var declared = IsClassicalType(tokens.Next) ? Typed(read) : throw tokens.Unexpected("a classical type");
        var variable = NewVariable(declared) with { IsConstant = isConstant };
        if (scope == globals && (globalCells += variable.Cells.Length) > MostCells)
        {
            throw declared.Name.Error(
                $"the file has more variables and bits than the limit of {MostCells}", "Give a smaller circuit.");
        }

        if (isConstant || tokens.Next.Text == "=")
        {
            tokens.Expect("=");
            Store((declared.Name, variable, ..), Values(scope));
        }

        scope.Declare(declared.Name, variable);
    }

    /// <summary>
    /// The size of a bit is the length of an array. For other types it is a width, and values keep full precision.
    /// </summary>
    private QasmVariable NewVariable(QasmParameter declared)
    {
        int? length = declared.Type == "bit" ? declared.Size : null;
        tokens.Spend(length ?? 1);
        return new(declared.Type!, new QasmValue?[length ?? 1], IsArray: length is not null);
    }

    private static (QasmToken Name, QasmVariable Variable, Range Part) Target(
        QasmToken name,
        QasmScope scope,
        QasmExpressions read)
    {
        var variable = scope.Get<QasmVariable>(name, "a classical variable");
        return variable.IsConstant
            ? throw name.Error($"{name.Shown} is a constant", "Assign to a variable.")
            : (name, variable, read.Selection(name, variable.Cells.Length, variable.IsArray));
    }

    private void Store((QasmToken Name, QasmVariable Variable, Range Part) target, QasmValue[] values)
    {
        var (name, variable, part) = target;
        var cells = variable.Cells.AsSpan(part);
        if (cells.Length != values.Length)
        {
            throw name.Error(
                $"{name.Shown} holds {cells.Length} values here, and is given {values.Length}",
                "Make the sizes agree.");
        }

        foreach (var (index, value) in values.Index())
        {
            bool fits = (variable.Type, value.Result?.Gate) switch
            {
                (_, Gate.Measure) or ("float" or "angle", _) or ("int" or "uint", Gate.MeasurePhotons) => true,
                (_, null) => double.IsInteger(value.Number),
                _ => false,
            };
            if (!fits)
            {
                throw name.Error(
                    $"the type '{variable.Type}' of {name.Shown} cannot hold this value",
                    "Use float for a position and uint for a photon number.");
            }

            cells[index] = value.Result is { } result && result.Group != groups.Group
                ? throw name.Error("the result is from an earlier readout group", "Assign it before the next reset.")
                : value;
        }
    }

    private QasmValue[] Values(QasmScope scope)
    {
        var read = new QasmExpressions(tokens, scope);
        return scope.Find(tokens.Next.Text) switch
        {
            _ when IsMeasurement(tokens.Next) => Measure(read),
            QasmDefinition { IsGate: false } subroutine => tokens.Nested(() => Call(subroutine, scope, read)),
            QasmVariable variable when variable.IsArray || variable.Cells[0]?.Result is not null => read.Cells(),
            _ => [new QasmValue(read.Number())],
        };
    }

    private QasmValue[] Measure(QasmExpressions read)
    {
        var word = tokens.Take();
        var gate = word.Text switch
        {
            "measure_x" => Gate.MeasureQuadrature,
            "measure_n" => Gate.MeasurePhotons,
            _ => Gate.Measure,
        };
        bool called = tokens.Accept("(");
        var wires = read.Operand().Wires;
        if (called)
        {
            tokens.Expect(")");
        }

        return wires[0].IsMode == (gate == Gate.Measure)
            ? throw word.Error(
                $"{word.Shown} cannot read '{groups.NameOf(wires[0])}'",
                "Use measure for a qubit, and measure_x or measure_n for a mode.")
            : [.. wires.Select(wire => groups.Measure(gate, wire, word))];
    }

    private QasmValue[] Call(QasmDefinition subroutine, QasmScope caller, QasmExpressions read)
    {
        tokens.Take();
        tokens.Expect("(");
        var scope = new QasmScope(globals);
        foreach (var (index, parameter) in subroutine.Parameters.Index())
        {
            if (index > 0)
            {
                tokens.Expect(",");
            }

            scope.Declare(parameter.Name, Argument(parameter, caller, read));
        }

        tokens.Expect(")");
        return Run(subroutine, scope);
    }

    private QasmSymbol Argument(QasmParameter parameter, QasmScope caller, QasmExpressions read)
    {
        var start = tokens.Next;
        if (parameter.Type is not ("qubit" or "qumode"))
        {
            var variable = NewVariable(parameter);
            Store((parameter.Name with { Line = start.Line, Column = start.Column }, variable, ..), Values(caller));
            return variable;
        }

        var wires = read.Operand().Wires;
        return wires.Length == (parameter.Size ?? 1) && (isStrict || wires[0].IsMode == (parameter.Type == "qumode"))
            ? new QasmWires(wires, parameter.Size is not null)
            : throw start.Error(
                $"{start.Shown} does not fit the parameter {parameter.Name.Shown}",
                $"Give {parameter.Size ?? 1} of type {parameter.Type}.");
    }
}
