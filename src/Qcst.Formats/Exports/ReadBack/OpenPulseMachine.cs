using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Interprets the OpenQASM and OpenPulse that exports use. Each statement is parsed into an action that runs it.</summary>
internal sealed class OpenPulseMachine : ScriptMachine, IStackMachine
{
    private const int LongestConstant = 1 << 24;
    private readonly Dictionary<(string Name, string Qubit), (string? Parameter, Action Body)> calibrations = [];
    private readonly Dictionary<string, int> outputs = [];
    private readonly HashSet<string> externs = [];
    private readonly Dictionary<long, Complex[]> squares = [];
    private ScriptTokens tokens = new("", "//");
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

    public bool IsGuarded { get; private set; }

    protected override object Element(object array, ScriptNode index) =>
        array is BitCell bit && index is { Kind: "name", Name: "shot" } ? Read(bit) : base.Element(array, index);

    protected override object Call(ScriptNode call) => (call.Name, call.Parts) switch
    {
        ("int", [var bit]) => Evaluate<bool>(bit) ? 1.0 : 0.0,
        ("real", [var signal]) => Evaluate<Signal>(signal),
        ("scale", [var wave, var gain]) when Evaluate<Wave>(wave) is var plain => plain with { Gain = plain.Gain * Evaluate<double>(gain) },
        _ when !externs.Contains(call.Name) => throw Bench.Fault($"{Quoted.Text(call.Name)} is not declared, or is called wrongly"),
        ("constant", [var level, var length]) => new Wave(Square(Evaluate<ScriptDuration>(length).Samples), AsComplex(Evaluate(level))),
        ("capture_v1", [var frame, var weights]) => Capture(Evaluate<Frame>(frame), Evaluate<Wave>(weights)),
        ("random_bit", []) => Draw(),
        _ => throw Bench.Fault($"{Quoted.Text(call.Name)} is called wrongly"),
    };

    private static Signal Capture(Frame frame, Wave weights)
    {
        bool square = Math.Abs(weights.Gain.Magnitude - 1) < 1e-6 && !weights.Samples.AsSpan().ContainsAnyExcept(Complex.One);
        var receiver = new Receiver(frame.Port, [], square ? double.RadiansToDegrees(weights.Gain.Phase) : double.NaN, double.NaN);
        var window = frame.Line.Listen(frame.Line.Now, weights.Samples.Length, receiver);
        frame.Line.Now += window.Length;
        return new Signal(frame.Line.Id, window);
    }

    private Complex[] Square(long length) =>
        squares.TryGetValue(length, out var known) ? known
        : squares.Keys.Sum() + length <= LongestConstant ? squares[length] = [.. Enumerable.Repeat(Complex.One, (int)length)]
        : throw Bench.Fault($"constant waveforms exceed the limit of {LongestConstant} samples");

    private void ReadDeclaration()
    {
        switch (tokens.Name())
        {
            case "cal":
                tokens.Expect("{");
                while (!tokens.Accept("}"))
                {
                    Located(tokens.Line, ReadPulseDeclaration)();
                }

                return;
            case "defcal":
                ReadCalibration();
                return;
            case "extern":
                ReadExtern();
                break;
            case "output":
                tokens.Expect("bit [");
                int size = tokens.Count();
                tokens.Expect("]");
                outputs[tokens.Next] = size;
                Declare(tokens.Name(), new BitCell());
                break;
            case "array":
                tokens.Expect("[ float [ 64 ] ,");
                int length = tokens.Count();
                tokens.Expect("]");
                Declare(tokens.Name(), Initialiser() is object[] values && values.Length == length ? values : throw tokens.Unexpected($"{length} values"));
                break;
            case OpenPulseWriter.Guard when externs.Contains(OpenPulseWriter.Guard):
                tokens.Expect("( )");
                IsGuarded = true;
                break;
            default:
                throw Bench.Fault($"the declaration is not one that exports use");
        }

        tokens.Expect(";");
    }

    private void ReadPulseDeclaration()
    {
        if (tokens.Accept("extern"))
        {
            ReadExtern();
        }
        else if (tokens.Accept("waveform"))
        {
            Declare(tokens.Name(), new Wave(Array.ConvertAll(As<object[]>(Initialiser()), AsComplex), 1));
        }
        else
        {
            tokens.Expect("frame");
            string name = tokens.Name();
            tokens.Expect("= newframe (");
            var (port, hertz) = tokens.List(")") is [var on, var frequency, { Value: 0.0 }]
                ? (Evaluate<string>(on), Evaluate<double>(frequency))
                : throw Bench.Fault($"a frame needs a port, a frequency and the phase 0");
            var wiring = name.EndsWith("_capture", StringComparison.Ordinal) ? null : new Wiring(port, [], 0, [], []);
            Declare(name, new Frame(port, Bench.AddLine(name[..Math.Max(0, name.LastIndexOf('_'))], wiring, 0, hertz)));
        }

        tokens.Expect(";");
    }

    private void ReadExtern()
    {
        if (tokens.Accept("port"))
        {
            string port = tokens.Name();
            Declare(port, port);
            return;
        }

        string name = tokens.Name();
        externs.Add(name);
        tokens.Expect(name switch
        {
            "constant" => "( complex [ float [ 64 ] ] , duration ) -> waveform",
            "capture_v1" => "( frame , waveform ) -> complex [ float [ 64 ] ]",
            "random_bit" => "( ) -> bit",
            _ => "( )",
        });
    }

    private object Initialiser()
    {
        tokens.Expect("=");
        return Evaluate(tokens.Expression());
    }

    private void ReadCalibration()
    {
        string name = tokens.Name();
        string? parameter = null;
        if (tokens.Accept("("))
        {
            tokens.Expect(name switch { "idle" => "duration", "turn" => "angle", _ => "float" });
            parameter = tokens.Name();
            tokens.Expect(")");
        }

        string qubit = tokens.Name();
        tokens.Expect(name == "measure" ? "-> bit {" : "{");
        var frames = new HashSet<LineTrace>();
        var body = Block(() => ReadPulseStatement(frames));
        if (!calibrations.TryAdd((name, qubit), (parameter, Enter)))
        {
            throw Bench.Fault($"{Quoted.Text(name)} is calibrated twice");
        }

        // A defcal opens with a barrier on the frames that it uses.
        void Enter()
        {
            long start = frames.Max(line => (long?)line.Now) ?? 0;
            foreach (var line in frames)
            {
                line.Now = start;
                RequireBitsBy(line);
            }

            body();
        }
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

    private Action ReadPulseStatement(HashSet<LineTrace> frames)
    {
        if (tokens.Accept("delay"))
        {
            tokens.Expect("[");
            var length = tokens.Expression();
            tokens.Expect("]");
            var delayed = tokens.List(";").Select(Use).ToList();
            return () => delayed.ForEach(line => line.Now += Evaluate<ScriptDuration>(length).Samples);
        }

        bool returns = tokens.Accept("return");
        var call = tokens.Expression();
        tokens.Expect(";");
        if (returns)
        {
            return () => returned = Evaluate<bool>(call);
        }

        var (line, argument) = call is { Kind: "call", Parts: [var frame, var second] } ? (Use(frame), second) : throw tokens.Unexpected("a frame instruction");
        return call.Name switch
        {
            "play" => () => Play(line, Evaluate<Wave>(argument)),
            "shift_phase" => () => line.Frame += Evaluate<double>(argument) / Math.Tau,
            "set_phase" => () => SetPhase(line, Evaluate<double>(argument)),
            _ => throw tokens.Unexpected("a frame instruction"),
        };

        LineTrace Use(ScriptNode frame)
        {
            var used = Variable<Frame>(frame.Kind == "name" ? frame.Name : "").Line;
            frames.Add(used);
            return used;
        }

        static void Play(LineTrace line, Wave wave)
        {
            line.Play(wave.Samples, wave.Gain);
            line.Now += wave.Samples.Length;
        }

        static void SetPhase(LineTrace line, double radians)
        {
            line.ResetOscillator();
            line.Frame = radians / Math.Tau;
        }
    }

    private void ReadLoop()
    {
        tokens.Expect("for int shot in [ 0 :");
        Shots = tokens.Count() + 1L;
        tokens.Expect("] {");
        var body = Block(() => ReadStatement(inBranch: false));
        tokens.Expect("");
        if (outputs.Values.Any(size => size != Shots))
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
        var statement = tokens.Accept("if") ? ReadBranch() : ReadGateOrAssignment();
        return inBranch ? statement : () =>
        {
            NewestRead = 0;
            statement();
        };
    }

    private Action ReadBranch()
    {
        tokens.Expect("(");
        var condition = tokens.Expression();
        tokens.Expect(") {");
        Action then = Block(() => ReadStatement(inBranch: true)), otherwise = Sequence([]);
        if (tokens.Accept("else"))
        {
            tokens.Expect("{");
            otherwise = Block(() => ReadStatement(inBranch: true));
        }

        return () => (Evaluate<bool>(condition) ? then : otherwise)();
    }

    private Action ReadGateOrAssignment()
    {
        var head = tokens.Expression();
        Action statement;
        if (head is { Kind: "index", Parts: [{ Kind: "name", Name: "shot" }] })
        {
            var bit = Variable<BitCell>(head.Name);
            tokens.Expect("=");
            var value = tokens.Accept("measure") ? Measurement(Gate(new ScriptNode("name", "measure", []))) : Computed(tokens.Expression());
            statement = () => Write(bit, value);
        }
        else
        {
            statement = Gate(head);
        }

        tokens.Expect(";");
        return statement;

        Func<bool> Computed(ScriptNode node) => () => Evaluate<bool>(node);

        Func<bool> Measurement(Action gate) => () =>
        {
            returned = null;
            gate();
            return returned ?? throw Bench.Fault($"a measurement returns nothing");
        };
    }

    private Action Gate(ScriptNode gate)
    {
        var (parameter, body) = gate.Kind is "name" or "call" && calibrations.TryGetValue((gate.Name, tokens.Name()), out var found)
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
