using Qcst.Circuits;

namespace Qcst.Formats;

// The statements that can stand both at the top of a file and inside a block.
internal sealed partial class QasmReader
{
    private void Statement(QasmScope scope)
    {
        var first = Tokens.Next;
        var read = new QasmExpressions(this, scope);
        switch (first.Text)
        {
            case "{":
                Block(new QasmScope(scope));
                return;
            case "if":
                Branch(scope, read);
                return;
            case "switch":
                Switch(scope, read);
                return;
            case "for":
                For(scope, read);
                return;
            case "while":
                While(scope, read);
                return;
            case "break" or "continue" or "return" or "end":
                Leave(scope);
                break;
            case "reset":
                Tokens.Take();
                Tokens.ListUntil(";", read.Operand).ForEach(operand => Reset(operand, first));
                break;
            case "barrier":
                Tokens.Take();
                Tokens.ListUntil(";", read.Operand);
                groups.Add(new Operation(Gate.Barrier, [], [], []), first);
                break;
            case "delay":
                Delay(read);
                break;
            case "let":
                Alias(scope, read);
                break;
            case var _ when first.Text == "const" || first.IsClassicalType:
                DeclareVariable(scope, read);
                break;
            case var _ when IsAssignment(scope):
                Assign(scope, read);
                break;
            case var _ when first.IsMeasurement || scope.Find(first.Text) is QasmDefinition { IsGate: false }:
                var values = Values(scope);
                if (Tokens.Accept("->"))
                {
                    Store(Target(scope, read), values, read);
                }

                break;
            default:
                var (selector, cases) = gates.Cases(scope);
                conditions.Add(selector, cases, first);
                return;
        }

        Tokens.Expect(";");
    }

    private void Reset(QasmWires operand, QasmToken at)
    {
        Tokens.Spend(operand.Wires.Length);
        if (Flow.Active.IsAlways)
        {
            groups.Reset(operand, at, inSubroutine: call is not null);
            return;
        }

        foreach (var wire in operand.Wires)
        {
            conditions.Reset(wire, at);
        }
    }

    /// <summary>With no operands, a delay holds every wire.</summary>
    private void Delay(QasmExpressions read)
    {
        var word = Tokens.Take();
        Tokens.Expect("[");
        var start = Tokens.Next;
        var length = read.Known("the delay");
        double nanoseconds = start.Blame(() => length.To(new(QasmKind.Duration))).Real;
        Tokens.Expect("]");
        var operands = Tokens.ListUntil(";", read.Operand);
        var wires = operands.Count == 0 ? [.. groups.Wires] : operands.SelectMany(operand => operand.Wires).ToList();
        if (!Flow.Active.IsAlways)
        {
            throw word.Error(
                "'delay' cannot depend on a measurement, as every shot has the same timing", "Move it out of the condition.");
        }

        Tokens.Spend(wires.Count);
        var qubits = wires.Where(wire => !wire.IsMode).Select(wire => new Qubit(wire.Index));
        var modes = wires.Where(wire => wire.IsMode).Select(wire => new Mode(wire.Index));
        groups.Add(new Operation(Gate.Wait, [.. qubits], [.. modes], [nanoseconds]), word);
    }

    private void Alias(QasmScope scope, QasmExpressions read)
    {
        Tokens.Take();
        var name = Tokens.Name();
        Tokens.Expect("=");
        if (scope.Find(Tokens.Next.Text) is QasmVariable)
        {
            throw Tokens.Next.Error("'let' is read only for qubits and modes", "Index the bits where they are used.");
        }

        var alias = read.Operand();
        while (Tokens.Accept("++"))
        {
            alias = new QasmWires([.. alias.Wires, .. read.Operand().Wires], IsRegister: true);
            Tokens.Spend(alias.Wires.Length);
            if (alias.Wires.Distinct().Count() < alias.Wires.Length || alias.Wires.DistinctBy(wire => wire.IsMode).Count() > 1)
            {
                throw name.Error($"{name.Shown} would hold a wire twice, or both qubits and modes", "Join different ones.");
            }
        }

        scope.Declare(name, alias);
    }
}
