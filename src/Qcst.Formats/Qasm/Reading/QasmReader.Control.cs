namespace Qcst.Formats;

// Branches, loops and calls. Each narrows the outcomes that are active, and joins them again where their paths meet.
internal sealed partial class QasmReader
{
    private OpenLoop? loop;
    private OpenCall? call;

    /// <summary>Reads a call of a subroutine, and runs it.</summary>
    public QasmValue[] Call(QasmScope caller) => Tokens.Nested(() =>
    {
        var name = Tokens.Take();
        var subroutine = caller.Get<QasmDefinition>(name, "a subroutine");
        var scope = new QasmScope(globals);
        Tokens.Expect("(");
        foreach (var (index, parameter) in subroutine.Parameters.Index())
        {
            if (index > 0)
            {
                Tokens.Expect(",");
            }

            scope.Declare(parameter.Name, Argument(parameter, caller));
        }

        Tokens.Expect(")");
        return Run(name, subroutine, scope);
    });

    private QasmValue[] Run(QasmToken name, QasmDefinition subroutine, QasmScope scope)
    {
        var (back, outerLoop, outerCall) = (Tokens.Position, loop, call);
        var own = new OpenCall(subroutine.Returns);
        (Tokens.Position, loop, call) = (subroutine.Body, null, own);
        Block(scope);
        if (own.Values is [_, ..] && !Flow.Active.IsNever)
        {
            throw name.Error($"{name.Shown} returns a value only for some outcomes", "End it with a 'return'.");
        }

        (Tokens.Position, loop, call) = (back, outerLoop, outerCall);
        Flow.Active = Flow.Or(Flow.Active, own.Returned);
        return own.Values ?? [];
    }

    private void Block(QasmScope scope) => Tokens.Nested(() =>
    {
        Tokens.Expect("{");
        while (Tokens.Next.Text != "}")
        {
            RunOrSkip(scope);
        }

        return Tokens.Take();
    });

    private void RunOrSkip(QasmScope scope)
    {
        if (Flow.Active.IsNever)
        {
            Tokens.SkipStatement();
        }
        else
        {
            Statement(scope);
        }
    }

    /// <summary>Runs the next statement or block for some outcomes.</summary>
    /// <returns>Those that come out at its end.</returns>
    private QasmValue Body(QasmValue entering, QasmScope scope) => Tokens.Nested(() =>
    {
        Flow.Active = entering;
        RunOrSkip(new QasmScope(scope));
        return Flow.Active;
    });

    private void Branch(QasmScope scope, QasmExpressions read)
    {
        Tokens.Take();
        var condition = read.Condition();
        var (taken, other) = (Flow.And(Flow.Active, condition), Flow.And(Flow.Active, Flow.Not(condition)));
        var afterTaken = Body(taken, scope);
        Flow.Active = Flow.Or(afterTaken, Tokens.Accept("else") ? Body(other, scope) : other);
    }

    private void Switch(QasmScope scope, QasmExpressions read)
    {
        var word = Tokens.Take();
        var value = Flow.Compute(word, [read.Parenthesised()], given => Label(word, given[0]));
        Tokens.Expect("{");
        var (unmatched, finished) = (Flow.Active, QasmValue.False);
        var seen = new HashSet<BigInteger>();
        do
        {
            var start = Tokens.Expect("case");
            var labels = Tokens.ListUntil("{", () => Label(start, read.Known("a case")).Whole);
            if (!labels.TrueForAll(seen.Add))
            {
                throw start.Error("a value has two cases", "Keep one.");
            }

            var matches = Flow.Compute(start, [value], given => QasmScalar.Truth(labels.Contains(given[0].Whole)));
            finished = Flow.Or(finished, Body(Flow.And(unmatched, matches), scope));
            Flow.Active = unmatched = Flow.And(unmatched, Flow.Not(matches));
        }
        while (Tokens.Next.Text == "case");

        Flow.Active = Flow.Or(finished, Tokens.Accept("default") ? Body(unmatched, scope) : unmatched);
        Tokens.Expect("}");
    }

    private static QasmScalar Label(QasmToken at, QasmScalar value) =>
        value.Type.IsInteger ? value : throw at.Error($"{at.Shown} needs an integer, not '{value.Type}'", "Cast it with int().");

    private void For(QasmScope scope, QasmExpressions read)
    {
        Tokens.Take();
        QasmType type = Tokens.Peek(1).Text == "in" ? new(QasmKind.Int) : read.Type();
        var name = Tokens.Name();
        Tokens.Expect("in");
        var values = Tokens.Next.Text switch
        {
            "[" => read.Range().Select(QasmValue.Of),
            "{" => Tokens.Braced(read.Value),
            _ => read.Cells() is (var bits, IsRegister: true) ? bits : throw Tokens.Unexpected("a range, a set or a register"),
        };
        int body = Tokens.Position;
        Loop(() =>
        {
            foreach (var value in values.TakeWhile(_ => !Flow.Active.IsNever))
            {
                var inner = new QasmScope(scope);
                inner.Declare(name, new QasmVariable(name, type, Converted(name, type, [value])));
                Tokens.Position = body;
                Pass(Flow.Active, inner);
            }
        });
    }

    private void While(QasmScope scope, QasmExpressions read)
    {
        // A loop may never end, so each pass counts heavily and the refusal comes at once.
        const int StepsForAPass = 400;
        int start = Tokens.Position;
        Loop(() =>
        {
            while (!Flow.Active.IsNever)
            {
                Tokens.Spend(StepsForAPass);
                Tokens.Position = start + 1;
                var condition = read.Condition();
                loop!.Left = Flow.Or(loop.Left, Flow.And(Flow.Active, Flow.Not(condition)));
                Pass(Flow.And(Flow.Active, condition), scope);
            }
        });
    }

    /// <summary>Runs the passes of a loop, and goes on after the statement that starts here.</summary>
    private void Loop(Action passes)
    {
        var (start, outer, own) = (Tokens.Position, loop, new OpenLoop());
        loop = own;
        passes();
        (Tokens.Position, loop) = (start, outer);
        Tokens.SkipStatement();
        Flow.Active = Flow.Or(Flow.Active, own.Left);
    }

    private void Pass(QasmValue entering, QasmScope scope)
    {
        loop!.Continued = QasmValue.False;
        var finished = Body(entering, scope);
        Flow.Active = Flow.Or(finished, loop.Continued);
    }

    /// <summary>Reads break, continue, return or end. The active outcomes are set aside for where they go on.</summary>
    private void Leave(QasmScope scope)
    {
        var word = Tokens.Take();
        switch (word.Text)
        {
            case "break" when loop is not null:
                loop.Left = Flow.Or(loop.Left, Flow.Active);
                break;
            case "continue" when loop is not null:
                loop.Continued = Flow.Or(loop.Continued, Flow.Active);
                break;
            case "return" when call is not null:
                Return(word, call, Tokens.Next.Text == ";" ? [] : Values(scope));
                break;
            case not "end":
                throw word.Error($"{word.Shown} is outside any {(word.Text == "return" ? "subroutine" : "loop")}", "Remove it.");
        }

        Flow.Active = QasmValue.False;
    }

    private void Return(QasmToken word, OpenCall from, QasmValue[] given)
    {
        var values = from.Type is { } type ? Converted(word, type, given) : given;
        var earlier = from.Values ?? values;
        word.RequireCount("value", earlier.Length, values.Length);
        from.Values = [.. values.Zip(earlier, (now, before) => now == before ? now : Flow.Choose(Flow.Active, now, before))];
        from.Returned = Flow.Or(from.Returned, Flow.Active);
    }

    /// <summary>The outcomes that have left a loop, and those that have skipped the rest of this pass.</summary>
    private sealed class OpenLoop
    {
        public QasmValue Left { get; set; } = QasmValue.False;

        public QasmValue Continued { get; set; } = QasmValue.False;
    }

    /// <summary>The outcomes that have returned from a subroutine, and what they returned.</summary>
    private sealed class OpenCall(QasmType? type)
    {
        public QasmType? Type => type;

        public QasmValue Returned { get; set; } = QasmValue.False;

        public QasmValue[]? Values { get; set; }
    }
}
