using Qcst.Circuits;

namespace Qcst.Formats;

// What comes before the shot loop: ports, frames, waveforms, outputs, tables and calibrations.
internal sealed partial class OpenPulseMachine
{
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
            case "include":
                tokens.Expect($"\"{OpenPulseHooks.File}\"");
                includesHooks = true;
                break;
            case "defcal":
                ReadCalibration();
                return;
            case "extern":
                ReadExtern();
                break;
            case "output" when tokens.Accept("array"):
                tokens.Expect("[ int [ 32 ] ,");
                settingsSize = tokens.Count();
                tokens.Expect("] setting");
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
                Declare(
                    tokens.Name(),
                    Initialiser() is object[] values && values.Length == length
                        ? values
                        : throw tokens.Unexpected($"{length} values"));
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
        linesOf.TryAdd(qubit, frames);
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

        var (line, argument) = call is { Kind: "call", Parts: [var frame, var second] }
            ? (Use(frame), second)
            : throw tokens.Unexpected("a frame instruction");
        return call.Name switch
        {
            "play" => () => Play(line, Evaluate<Wave>(argument)),
            "shift_phase" => () => line.Frame += Evaluate<double>(argument) / Math.Tau,
            "set_frequency" => () => line.Retune(Evaluate<double>(argument), keepPhase: true),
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
}
