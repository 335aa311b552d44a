using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// Interprets the OpenQASM and OpenPulse that exports use. Each statement is parsed into an action that runs it.
/// </summary>
internal sealed partial class OpenPulseMachine : ScriptMachine, IStackMachine
{
    private readonly Dictionary<(string Name, string Qubit), (string? Parameter, Action Body)> calibrations = [];
    private readonly Dictionary<string, int> outputs = [];
    private readonly HashSet<string> externs = [];
    private ScriptTokens tokens = new("", "//");
    private int? settingsSize;
    private bool? returned;

    public OpenPulseMachine(Bench bench)
        : base(bench, OpenPulseWriter.Path) => InFile(() =>
        {
            tokens = new ScriptTokens(bench.Read(OpenPulseWriter.Path), "//");
            tokens.Expect("OPENQASM 3.0 ; defcalgrammar \"openpulse\" ;");
            while (tokens.Next != "for")
            {
                Located(tokens.Line, ReadDeclaration)();
            }

            ReadLoop();
        });

    public long Shots { get; private set; }

    public long ShotsPerRound { get; private set; } = 1;

    public bool IsGuarded { get; private set; }

    public long Lead => Bench.Lab.Lead;

    public bool CallsHooks => false;

    protected override object Element(object array, ScriptNode index) =>
        array is BitCell bit && index is { Kind: "name", Name: "shot" } ? Read(bit) : base.Element(array, index);

    protected override object Call(ScriptNode call) =>
        (call.Name, call.Parts) switch
        {
            ("int", [var bit]) => Evaluate<bool>(bit) ? 1.0 : 0.0,
            ("real", [var signal]) => Evaluate<Signal>(signal),
            ("scale", [var wave, var gain]) when Evaluate<Wave>(wave) is var plain => plain with
            {
                Gain = plain.Gain * Evaluate<double>(gain),
            },
            _ when !externs.Contains(call.Name) => throw Bench.Fault(
                $"{Quoted.Text(call.Name)} is not declared, or is called wrongly"),
            ("constant", [var level, var length]) => new Wave(
                Bench.Square(Evaluate<ScriptDuration>(length).Samples),
                AsComplex(Evaluate(level))),
            ("capture_v1", [var frame, var weights]) => Capture(Evaluate<Frame>(frame), Evaluate<Wave>(weights)),
            ("random_bit", []) => Draw(),
            _ => throw Bench.Fault($"{Quoted.Text(call.Name)} is called wrongly"),
        };

    private static Signal Capture(Frame frame, Wave weights)
    {
        bool square = Math.Abs(weights.Gain.Magnitude - 1) < 1e-6 && !weights.Samples.AsSpan().ContainsAnyExcept(Complex.One);
        var receiver = new Receiver(
            frame.Port,
            [],
            square ? double.RadiansToDegrees(weights.Gain.Phase) : double.NaN,
            double.NaN);
        var window = frame.Line.Listen(frame.Line.Now, weights.Samples.Length, receiver);
        frame.Line.Now += window.Length;
        return new Signal(frame.Line.Id, window);
    }

    private Action Block(Func<Action> readStatement) => tokens.Nested(() =>
    {
        var statements = new List<Action>();
        while (!tokens.Accept("}"))
        {
            statements.Add(Located(tokens.Line, readStatement()));
        }

        return Sequence(statements);
    });

    private void ReadLoop()
    {
        tokens.Expect("for int shot in [ 0 :");
        Shots = tokens.Count() + 1L;
        tokens.Expect("] {");
        if (settingsSize is not null)
        {
            tokens.Expect("int position = shot %");
            ShotsPerRound = tokens.Count();
            tokens.Expect(";");
        }

        var body = Block(() => ReadStatement(inBranch: false));
        tokens.Expect("");
        if (outputs.Values.Any(size => size != Shots) || (settingsSize ?? Shots) != Shots)
        {
            throw Bench.Fault($"an output does not have one bit a shot");
        }

        Shot = () =>
        {
            body();
            outputs.Keys.ToList().ForEach(name => Bench.Save(name, Read(Variable<BitCell>(name))));
        };
    }

    private Action ReadStatement(bool inBranch)
    {
        var statement = tokens.Accept("if") ? ReadBranch()
            : settingsSize is not null && tokens.Accept("setting") ? ReadSetting()
            : tokens.Next.StartsWith("hook_", StringComparison.Ordinal) && includesHooks ? ReadHook()
            : ReadGateOrAssignment();
        return inBranch ? statement : () =>
        {
            NewestRead = 0;
            statement();
        };
    }

    private Action ReadSetting()
    {
        tokens.Expect("[ shot ] =");
        int index = tokens.Count();
        tokens.Expect(";");
        return () => Bench.SavedSetting = index;
    }

    /// <summary>A branch on the position in the round is taken before the shot, so what is inside it waits for no bit.</summary>
    private Action ReadBranch()
    {
        tokens.Expect("(");
        var condition = tokens.Expression();
        tokens.Expect(") {");
        double? bound = settingsSize is not null
            && condition is { Kind: "<", Parts: [{ Kind: "name", Name: "position" }, { Value: double given }] } ? given : null;
        Action then = Block(() => ReadStatement(inBranch: bound is null)), otherwise = Sequence([]);
        if (tokens.Accept("else"))
        {
            otherwise = tokens.Accept("if") ? tokens.Nested(ReadBranch) : ReadElse();
        }

        return () => ((bound is null ? Evaluate<bool>(condition) : Position < bound) ? then : otherwise)();

        Action ReadElse()
        {
            tokens.Expect("{");
            return Block(() => ReadStatement(inBranch: bound is null));
        }
    }

    private Action ReadGateOrAssignment()
    {
        var head = tokens.Expression();
        Action statement;
        if (head is { Kind: "index", Parts: [{ Kind: "name", Name: "shot" }] })
        {
            var bit = Variable<BitCell>(head.Name);
            tokens.Expect("=");
            var value = tokens.Accept("measure")
                ? Measurement(Gate(new ScriptNode("name", "measure", [])))
                : Computed(tokens.Expression());
            statement = () => Write(bit, value);
        }
        else
        {
            statement = Gate(head);
        }

        tokens.Expect(";");
        return statement;

        Func<bool> Computed(ScriptNode node) => () => node.Value is not 0.0 && Evaluate<bool>(node);

        Func<bool> Measurement(Action gate) => () =>
        {
            returned = null;
            gate();
            return returned ?? throw Bench.Fault($"a measurement returns nothing");
        };
    }

    private Action Gate(ScriptNode gate)
    {
        var (parameter, body) =
            gate.Kind is "name" or "call"
            && calibrations.TryGetValue((gate.Name, tokens.Name()), out var found)
            && gate.Parts.Length == (found.Parameter is null ? 0 : 1)
                ? found
                : throw tokens.Unexpected("a calibrated gate");
        return parameter is null ? body : () =>
        {
            Declare(parameter, Evaluate(gate.Parts[0]));
            body();
            Variables.Remove(parameter);
        };
    }

    private sealed record Frame(string Port, LineTrace Line);

    private sealed record Wave(Complex[] Samples, Complex Gain);
}
