using Qcst.Circuits;

namespace Qcst.Formats;

// The statements that can stand both at the top of a file and inside a subroutine.
internal sealed partial class QasmReader
{
    private const int LongestLoop = 1_000_000;

    private int openCalls;

    // Set by a return statement, until the call that it ends takes it.
    private QasmValue[]? returned;

    private void Statement(QasmScope scope)
    {
        var first = tokens.Next;
        var read = new QasmExpressions(tokens, scope);
        switch (first.Text)
        {
            case "if":
                Branch(scope, read);
                return;
            case "for":
                Loop(scope, read);
                return;
            case "reset":
                tokens.Take();
                tokens.ListUntil(";", read.Operand).ForEach(operand => Reset(operand, first));
                break;
            case "barrier":
                tokens.Take();
                tokens.ListUntil(";", read.Operand);
                groups.Add(new Operation(Gate.Barrier, [], [], []), first);
                break;
            case "return" when openCalls > 0:
                tokens.Take();
                returned = tokens.Next.Text == ";" ? [] : Values(scope);
                break;
            case var _ when first.Text == "const" || IsClassicalType(first):
                DeclareVariable(scope, read);
                break;
            case var _ when tokens.Peek(1).Text is "=" or "[":
                var target = Target(tokens.Name(), scope, read);
                tokens.Expect("=");
                Store(target, Values(scope));
                break;
            case var _ when IsMeasurement(first) || scope.Find(first.Text) is QasmDefinition { IsGate: false }:
                var values = Values(scope);
                if (tokens.Accept("->"))
                {
                    Store(Target(tokens.Name(), scope, read), values);
                }

                break;
            default:
                Add(gates.Statement(scope), first, null);
                return;
        }

        tokens.Expect(";");
    }

    private static bool IsMeasurement(QasmToken token) => token.Text is "measure" or "measure_x" or "measure_n";

    private void Reset(QasmWires operand, QasmToken at)
    {
        tokens.Spend(operand.Wires.Length);
        groups.Reset(operand, at, openCalls > 0);
    }

    private void Add(QasmUnitary unitary, QasmToken at, Bit? condition)
    {
        foreach (var op in unitary.Operations)
        {
            groups.Add(op with { Condition = condition }, at);
        }
    }

    private void Branch(QasmScope scope, QasmExpressions read)
    {
        var start = tokens.Take();
        tokens.Expect("(");
        bool onOne = !tokens.Accept("!");
        var name = tokens.Next;
        if (read.Cells() is not [{ Result: { Gate: Gate.Measure } result }] || result.Group != groups.Group)
        {
            throw name.Error(
                $"{name.Shown} is not a single bit measured in this readout group",
                "Make the condition one such bit.");
        }

        if (tokens.Next.Text is "==" or "!=")
        {
            bool equals = tokens.Take().Text == "==";
            bool one = read.Whole("the value of a bit", 0, 1) == 1;
            onOne ^= equals != one;
        }

        tokens.Expect(")");
        var then = gates.Body(scope);
        var otherwise = tokens.Accept("else") ? gates.Body(scope) : QasmUnitary.Of();
        var (ifOne, ifZero) = onOne ? (then, otherwise) : (otherwise, then);

        // A condition can only ask for a 1, so the branch for 0 is always run, and undone on a 1.
        Add(ifZero, start, null);
        Add(QasmUnitary.Join([ifZero.Inverse(), ifOne]), start, QasmGroups.Unnamed(result));
    }

    private void Loop(QasmScope scope, QasmExpressions read)
    {
        var start = tokens.Take();
        var name = IsClassicalType(tokens.Next) ? Typed(read).Name : tokens.Name();
        tokens.Expect("in");
        tokens.Expect("[");
        List<int> bounds = [];
        do
        {
            bounds.Add(read.Whole("the loop's bound", -LongestLoop, LongestLoop));
        }
        while (tokens.Accept(":"));

        tokens.Expect("]");
        int step = bounds switch
        {
            [_, _] => 1,
            [_, not 0 and int by, _] => by,
            _ => throw start.Error("the range is malformed", "Write [first:last] or [first:step:last]."),
        };
        int body = tokens.SkipBlock(), after = tokens.Position;
        for (int value = bounds[0]; Math.Sign(step) * (bounds[^1] - value) >= 0 && returned is null; value += step)
        {
            var inner = new QasmScope(scope);
            inner.Declare(name, QasmVariable.Constant(value));
            RunBlock(body, inner);
        }

        tokens.Position = after;
    }

    private void RunBlock(int body, QasmScope scope) => tokens.Nested(() =>
    {
        tokens.Position = body + 1;
        while (returned is null && !tokens.Accept("}"))
        {
            Statement(scope);
        }

        return scope;
    });

    private QasmValue[] Run(QasmDefinition subroutine, QasmScope scope)
    {
        int back = tokens.Position;
        openCalls++;
        RunBlock(subroutine.Body, scope);
        openCalls--;
        tokens.Position = back;
        (var values, returned) = (returned ?? [], null);
        return values;
    }
}
