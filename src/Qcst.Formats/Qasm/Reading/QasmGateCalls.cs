using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// Reads gate statements: modifiers, broadcasting over registers, and the bodies of gates that the file defines.
/// </summary>
internal sealed class QasmGateCalls(QasmReader reader, QasmScope globals, QasmGroups groups, bool oldSqueezeAngle)
{
    private const int MostControls = 8;
    private const int LargestPower = 1024;
    private const string OnlyGates =
        "Only gates can follow a modifier or stand in a gate's body. Use 'def' for other statements.";

    private readonly QasmTokens tokens = reader.Tokens;

    /// <summary>Reads one statement, up to and including its semicolon.</summary>
    /// <returns>A unitary for each set of numbers that measured bits can give the gate, and which of them applies.</returns>
    public (QasmValue Selector, List<QasmUnitary> Cases) Cases(QasmScope scope)
    {
        var read = new QasmExpressions(reader, scope);
        RequireGateOrModifier(tokens.Next);
        var modifiers = Modifiers(read);
        RequireGateOrModifier(tokens.Next);
        var name = tokens.Name();
        var values = tokens.Parenthesised(read.Value);
        if (tokens.Next.Text == "[")
        {
            throw tokens.Next.Error("a gate's duration is not read", "Remove it: pulses come from the target.");
        }

        var operands = tokens.ListUntil(";", read.Operand);
        tokens.Take();
        var choices = new List<List<double>>();
        var selector = reader.Flow.Compute(name, values, given =>
        {
            List<double> numbers = [.. given.Select(number => number.To(new(QasmKind.Float)).Real)];
            int known = choices.FindIndex(numbers.SequenceEqual);
            choices.AddRange(known < 0 ? [numbers] : []);
            return QasmScalar.Integer(known < 0 ? choices.Count - 1 : known);
        });
        QasmUnitary With(List<double> numbers) =>
            Limited(Broadcast(name, operands).Select(wires => Modified(modifiers, name, numbers, wires)), name);
        return (selector, name.Blame(() => choices.ConvertAll(With)));
    }

    private void RequireGateOrModifier(QasmToken word)
    {
        bool isDefined = globals.Find(word.Text) is QasmDefinition { IsGate: true };
        if (isDefined || IsModifier(word) || QasmGates.All.ContainsKey(word.Text))
        {
            return;
        }

        QasmLeftOut.Refuse(word);
        if (word.Kind != QasmTokenKind.Name)
        {
            throw tokens.Unexpected("a statement");
        }

        var known = QasmGates.All.Keys.Concat(globals.Names.Where(other => globals.Find(other) is QasmDefinition).Take(1000));
        string remedy = word.Text switch
        {
            "qubit" or "qumode" or "gate" or "def" or "include" or "defcal" => "Move it to the top level of the file.",
            "else" or "case" or "default" => "Check the braces before it.",
            "if" or "for" or "while" or "switch" or "reset" or "barrier" or "delay" or "let" or "const" => OnlyGates,
            _ when word.IsMeasurement || word.IsClassicalType => OnlyGates,
            _ => Spelling.Suggest(word.Text, known),
        };
        throw word.Error($"{word.Shown} is not a gate or a statement that can stand here", remedy);
    }

    private static bool IsModifier(QasmToken word) => word.Text is "inv" or "pow" or "ctrl" or "negctrl";

    private static IEnumerable<QasmWire[]> Broadcast(QasmToken name, List<QasmWires> operands)
    {
        int[] sizes = [.. operands.Where(operand => operand.IsRegister).Select(operand => operand.Wires.Length).Distinct()];
        return sizes.Length > 1
            ? throw name.Error($"{name.Shown} is given registers of different sizes", "Index them.")
            : Enumerable.Range(0, sizes.FirstOrDefault(1))
                .Select(k => operands.Select(operand => operand.Wires[operand.IsRegister ? k : 0]).ToArray());
    }

    /// <summary>The statements in the body of a gate.</summary>
    private IEnumerable<QasmUnitary> Block(QasmScope scope)
    {
        for (tokens.Take(); !tokens.Accept("}");)
        {
            var first = tokens.Next;
            yield return Cases(scope).Cases is [var only]
                ? only
                : throw first.Error("a gate's body reads a measured value", "Pass the value as a parameter.");
        }
    }

    private QasmUnitary Limited(IEnumerable<QasmUnitary> parts, QasmToken at)
    {
        var kept = new List<QasmUnitary>();
        long count = 0;
        foreach (var part in parts)
        {
            tokens.Spend(1 + part.Operations.Count);
            kept.Add((count += part.Operations.Count) <= QasmGroups.MostOperations
                ? part
                : throw at.Error(
                    $"this expands beyond the limit of {QasmGroups.MostOperations} operations", "Give a smaller circuit."));
        }

        return QasmUnitary.Join(kept);
    }

    /// <returns>The modifiers, outermost first. A control has no power.</returns>
    private List<(string Word, int Power)> Modifiers(QasmExpressions read)
    {
        var modifiers = new List<(string, int)>();
        while (IsModifier(tokens.Next))
        {
            var word = tokens.Take();
            var counts = tokens.Parenthesised(() => word.Text == "pow"
                ? read.Whole("the power", -LargestPower, LargestPower)
                : read.Whole("the number of controls", 1, MostControls));
            int needed = word.Text switch { "pow" => 1, "inv" => 0, _ => Math.Min(1, counts.Count) };
            word.RequireCount("number", needed, counts.Count);
            tokens.Expect("@");
            modifiers.AddRange(word.Text is "inv" or "pow"
                ? [("pow", counts.FirstOrDefault(-1))]
                : Enumerable.Repeat((word.Text, 0), counts.FirstOrDefault(1)));
        }

        return modifiers;
    }

    private QasmUnitary Modified(List<(string Word, int Power)> modifiers, QasmToken name, List<double> numbers, QasmWire[] wires)
    {
        tokens.Spend(wires.Length);
        int controls = modifiers.Count(modifier => modifier.Word != "pow");
        if (wires.Distinct().Count() < wires.Length)
        {
            throw name.Error($"{name.Shown} is given the same operand twice", "Give different ones.");
        }

        if (wires.Length < controls || wires.Take(controls).Any(wire => wire.IsMode))
        {
            throw name.Error($"{name.Shown} needs a qubit for each control", "List the controls first.");
        }

        var unitary = Plain(name, numbers, wires[controls..]);
        foreach (var (word, power) in Enumerable.Reverse(modifiers))
        {
            if (word == "pow")
            {
                unitary = Limited(Enumerable.Repeat(power < 0 ? unitary.Inverse() : unitary, Math.Abs(power)), name);
                continue;
            }

            var control = new Qubit(wires[--controls].Index);
            var flip = word == "negctrl" ? QasmUnitary.Of(Operation.On(Gate.X, control)) : QasmUnitary.Of();
            var parts = unitary.Operations.Select(op => QasmUnitary.Of(op)).Append(unitary with { Operations = [] });
            unitary = Limited(parts.Select(part => part.Controlled(control)).Prepend(flip).Append(flip), name);
        }

        return unitary;
    }

    private QasmUnitary Plain(QasmToken name, List<double> numbers, QasmWire[] wires)
    {
        if (globals.Find(name.Text) is QasmDefinition { IsGate: true } definition)
        {
            return Defined(name, definition, numbers, wires);
        }

        var gate = name.Text == "cv_snap" && wires.Length == 2 ? QasmGates.OldSnap : QasmGates.All[name.Text];
        wires = name.Text == "gphase" ? [] : wires;
        name.RequireCount("number", gate.Numbers, numbers.Count);
        name.RequireCount("operand", gate.Qubits + gate.Modes, wires.Length);
        foreach (var (index, wire) in wires.Index())
        {
            RequireKind(name, index, wire, index >= gate.Qubits);
        }

        return gate.Expand(new(
            numbers,
            [.. wires[..gate.Qubits].Select(wire => new Qubit(wire.Index))],
            [.. wires[gate.Qubits..].Select(wire => new Mode(wire.Index))],
            oldSqueezeAngle ? 1 : 2));
    }

    private QasmUnitary Defined(QasmToken name, QasmDefinition definition, List<double> numbers, QasmWire[] wires)
    {
        name.RequireCount("number", definition.Parameters.Count, numbers.Count);
        name.RequireCount("operand", definition.Operands.Count, wires.Length);
        tokens.Spend(numbers.Count);
        var scope = new QasmScope(globals);
        foreach (var (parameter, number) in definition.Parameters.Zip(numbers))
        {
            var value = QasmScalar.Float(number);
            scope.Declare(parameter.Name, new QasmVariable(parameter.Name, value.Type, [QasmValue.Of(value)], IsConstant: true));
        }

        foreach (var (operand, wire) in definition.Operands.Zip(wires))
        {
            scope.Declare(operand.Name, new QasmWires([wire], IsRegister: false));
        }

        int back = tokens.Position;
        tokens.Position = definition.Body;
        var unitary = tokens.Nested(() => Limited(Block(scope), tokens.Next));
        tokens.Position = back;
        return unitary;
    }

    private void RequireKind(QasmToken name, int index, QasmWire wire, bool isMode)
    {
        if (wire.IsMode != isMode)
        {
            string kind = isMode ? "mode" : "qubit";
            throw name.Error(
                $"operand {index + 1} of {name.Shown} must be a {kind}, and '{groups.NameOf(wire)}' is not",
                "List qubits before modes. Declare modes with 'qumode', or in the strict form as the register 'm'.");
        }
    }
}
