using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Interprets the QUA that exports use: one statement a line, in blocks marked by indentation.</summary>
internal sealed class QuaMachine : ScriptMachine, IStackMachine
{
    private const string ProgramPath = "qua/program.py";
    private const int IndentWidth = 4;

    private readonly Dictionary<string, QuaElement> elements;
    private readonly Dictionary<string, string> savedNames;
    private readonly Queue<(int Number, string Text)> lines;
    private bool strict;

    public QuaMachine(Bench bench)
        : base(bench, ProgramPath)
    {
        bench.RequireScript("qua/run.py", QuaRunner.Script);
        var (settings, config) = (bench.ReadJson("qua/settings.json"), bench.ReadJson("qua/config.json"));
        config.Only("version", "controllers", "elements", "mixers", "pulses", "waveforms", "integration_weights")["version"]
            .Integer(1, 1);
        IsGuarded = settings["placeholders"].Items().Count > 0;
        savedNames = settings["bits"].Entries().ToDictionary(bit => bit.Key, bit => bit.Value.Text());
        elements = config["elements"]
            .Entries().ToDictionary(element => element.Key, element => new QuaElement(element.Key, config, bench));
        lines = new(bench.Read(ProgramPath).Split('\n')
            .Select((text, k) => (k + 1, text))
            .Where(line => line.text.TrimStart(' ') is not ([] or ['#', ..])));
        InFile(ReadProgram);
    }

    public long Shots { get; private set; }

    public bool IsGuarded { get; }

    protected override object Named(string name) => Variable<object>(name) switch
    {
        BitCell bit => Read(bit),
        FixedCell cell => cell.Signal ?? throw Bench.Fault($"{Quoted.Text(name)} is read before it is measured"),
        var other => other,
    };

    protected override object Call(ScriptNode call) => (call.Name, call.Parts) switch
    {
        ("Util.cond", [var condition, var then, var otherwise]) => Evaluate<double>(Evaluate<bool>(condition) ? then : otherwise),
        ("coin.rand_int", [{ Value: 2.0 }]) when Variables.GetValueOrDefault("coin") is "Random" => Draw() ? 1.0 : 0.0,
        ("Random", []) => "Random",
        ("declare", [{ Kind: "name", Name: "int" }]) => "int",
        ("declare", [{ Kind: "name", Name: "bool" }]) => new BitCell(),
        ("declare", [{ Kind: "name", Name: "fixed" }]) => new FixedCell(),
        ("declare", [{ Kind: "name", Name: "fixed" }, { Kind: "keyword", Name: "value", Parts: [var values] }]) =>
            Evaluate<object[]>(values),
        ("declare_stream", []) => new StreamCell(),
        _ => throw Bench.Fault($"{Quoted.Text(call.Name)} is not known, or is called wrongly"),
    };

    private void ReadProgram()
    {
        foreach (string opening in new[] { "from qm.qua import *", "with program ( ) as shots :" })
        {
            (NextLine(0) ?? throw Bench.Fault($"the program's opening lines are missing")).Expect(opening + " ");
        }

        while (NextLine(1) is { } line)
        {
            Located(line.Line, () => ReadTopLevel(line))();
        }

        if (lines.TryPeek(out var left))
        {
            Located(left.Number, () => throw Bench.Fault($"the line is outside the program"))();
        }
    }

    /// <summary>The next line, if it belongs to a block at this depth.</summary>
    private ScriptTokens? NextLine(int depth) =>
        lines.TryPeek(out var line) && line.Text.AsSpan().IndexOfAnyExcept(' ') == IndentWidth * depth
            ? new ScriptTokens(lines.Dequeue().Text, "#", line.Number)
            : null;

    private void ReadTopLevel(ScriptTokens line)
    {
        if (!line.Accept("with"))
        {
            string name = line.Name();
            line.Expect("=");
            Declare(name, Evaluate(line.Expression()));
            line.Expect("");
        }
        else if (Shot is null)
        {
            line.Expect("for_ ( shot , 0 , shot <");
            Shots = Variable<object>("shot") is "int" ? line.Count() : 0;
            line.Expect(", shot + 1 ) : ");
            Shot = ReadBlock(2);
        }
        else
        {
            line.Expect("stream_processing ( ) : ");
            while (NextLine(2) is { } saving)
            {
                ReadSaveAll(saving.Expression());
                saving.Expect("");
            }
        }
    }

    private void ReadSaveAll(ScriptNode call)
    {
        var (stream, tag) = call is { Kind: "call", Parts: [{ Value: string text }] }
            && call.Name.Split('.') is [var name, "save_all"]
            ? (Variable<StreamCell>(name), text)
            : throw Bench.Fault($"a stream is not saved whole");
        stream.SavedAs = savedNames.GetValueOrDefault(tag);
    }

    private Action ReadBlock(int depth)
    {
        var statements = new List<Action>();
        while (NextLine(depth) is { } line)
        {
            if (depth == 2 && line.Accept("with"))
            {
                line.Expect("strict_timing_ ( ) : ");
                statements.AddRange([() => strict = true, ReadBlock(depth + 1), () => strict = false]);
                continue;
            }

            var call = line.Expression();
            line.Expect("");
            statements.Add(Located(line.Line, () => Execute(call)));
        }

        return Sequence(statements);
    }

    private void Execute(ScriptNode call)
    {
        NewestRead = 0;
        switch (call.Kind == "call" ? call.Name : "", call.Parts)
        {
            case ("play", [var pulse, var element]):
                Play(pulse, Element(element), condition: true);
                break;
            case ("play", [var pulse, var element, { Kind: "keyword", Name: "condition", Parts: [var condition] }]):
                Play(pulse, Element(element), Evaluate<bool>(condition));
                break;
            case ("measure", [var pulse, var element, { Kind: "call", Name: "dual_demod.full", Parts: var demodulation }]):
                Measure(pulse, Element(element), demodulation);
                break;
            case ("wait", [{ Value: double cycles and >= 4 and < 1 << 24 }, _, ..]) when double.IsInteger(cycles):
                Array.ForEach(call.Parts[1..], element => Element(element).Line.Now += 4 * (long)cycles);
                break;
            case ("frame_rotation_2pi", [var turns, var element]):
                Element(element).Line.Frame += Evaluate<double>(turns);
                RequireBitsBy(Element(element).Line);
                break;
            case ("reset_frame", [_, ..]):
                Array.ForEach(call.Parts, element => Element(element).Line.Frame = 0);
                break;
            case ("reset_if_phase", [var element]):
                Element(element).ResetPending = true;
                break;
            case ("align", []):
                Align();
                break;
            case ("assign", [{ Kind: "name" } bit, var value]):
                Write(Variable<BitCell>(bit.Name), () => Evaluate<bool>(value));
                break;
            case ("save", [var value, var stream]):
                Bench.Save(
                    Evaluate<StreamCell>(stream).SavedAs ?? throw Bench.Fault($"a stream is never saved"), Evaluate<bool>(value));
                break;
            default:
                throw Bench.Fault($"the statement is not one that exports use, or an argument is out of range");
        }
    }

    private QuaElement Element(ScriptNode name) =>
        elements.GetValueOrDefault(Evaluate<string>(name))
            ?? throw Bench.Fault($"there is no element {Quoted.Text(Evaluate<string>(name))}");

    private void Align()
    {
        long latest = elements.Values.Max(element => (long?)element.Line.Now) ?? 0;
        foreach (var element in elements.Values)
        {
            element.Line.Now = latest;
            element.ApplyReset();
        }
    }

    private void Play(ScriptNode pulse, QuaElement element, bool condition)
    {
        const double GainSteps = 1 << 16;
        var (name, gain) = pulse is { Kind: "*", Parts: [var operation, { Kind: "call", Name: "amp", Parts: [var factor] }] }
            ? (Evaluate<string>(operation), Math.Round(Evaluate<double>(factor) * GainSteps) / GainSteps)
            : (Evaluate<string>(pulse), 1);
        var samples = strict ? element.Operation(name).Samples : throw Bench.Fault($"a pulse is played without strict timing");
        RequireBitsBy(element.Line);
        element.ApplyReset();
        element.Line.Play(samples, condition ? gain : 0);
        element.Line.Now += samples.Length;
    }

    private void Measure(ScriptNode pulse, QuaElement element, ScriptNode[] demodulation)
    {
        var (samples, receiver) = element.Operation(Evaluate<string>(pulse));
        var result = receiver is not null
            && demodulation is [{ Value: "cos" }, { Value: "out1" }, { Value: "sin" }, { Value: "out2" }, { Kind: "name" } into]
            ? Variable<FixedCell>(into.Name)
            : throw Bench.Fault($"the measurement is not a demodulation of both inputs");
        long opening = element.Line.Now + element.Flight;
        Play(pulse, element, condition: true);
        result.Signal = new Signal(element.Line.Id, element.Line.Listen(opening, samples.Length, receiver));
    }

    private sealed class FixedCell
    {
        public Signal? Signal { get; set; }
    }

    private sealed class StreamCell
    {
        public string? SavedAs { get; set; }
    }
}
