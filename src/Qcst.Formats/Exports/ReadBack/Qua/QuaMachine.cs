using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>
/// Interprets the QUA that exports of every release use: one statement a line, in blocks marked by indentation.
/// </summary>
internal abstract class QuaMachine : ScriptMachine
{
    private const int IndentWidth = 4;
    private const int DeepestBlock = 12;

    private readonly Queue<(int Number, string Text)> lines;

    protected QuaMachine(Bench bench, Func<JsonField, List<QuaElement>> readElements)
        : base(bench, QuaStack.ProgramPath)
    {
        Settings = bench.ReadJson("qua/settings.json");
        IsGuarded = Settings["placeholders"].Items().Count > 0;
        SavedNames = Settings["bits"].Entries().ToDictionary(bit => bit.Key, bit => bit.Value.Text());
        Elements = readElements(Settings);
        lines = new(bench.Read(QuaStack.ProgramPath).Split('\n')
            .Select((text, k) => (k + 1, text))
            .Where(line => line.text.TrimStart(' ') is not ([] or ['#', ..])));
    }

    public long Shots { get; protected set; }

    public bool IsGuarded { get; }

    protected JsonField Settings { get; }

    /// <summary>The name in the results of each tag in the program.</summary>
    protected Dictionary<string, string> SavedNames { get; }

    protected List<QuaElement> Elements { get; }

    protected bool IsStrict { get; set; }

    protected override object Named(string name) => name == "False" ? false : Variable<object>(name) switch
    {
        BitCell bit => Read(bit),
        FixedCell cell => Read(cell) ?? throw Bench.Fault($"{Quoted.Text(name)} is read before it is measured or assigned"),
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
        ("declare", [{ Kind: "name", Name: "fixed" or "int" }, { Kind: "keyword", Name: "value", Parts: [var values] }]) =>
            Evaluate<object[]>(values),
        _ => throw Bench.Fault($"{Quoted.Text(call.Name)} is not known, or is called wrongly"),
    };

    /// <summary>Reads the whole text: the import, an opening line, and under that declarations and blocks.</summary>
    protected void ReadProgram(string opening, Action<ScriptTokens> readOuterBlock) => InFile(() =>
    {
        Line(0).Expect("from qm.qua import * ");
        Line(0).Expect(opening);
        while (NextLine(1) is { } line)
        {
            Located(line.Line, () => (line.Accept("with") ? readOuterBlock : ReadDeclaration)(line))();
        }

        if (lines.TryPeek(out var left))
        {
            Located(left.Number, () => throw Bench.Fault($"the line is outside the program"))();
        }
    });

    /// <summary>The next line, if it belongs to a block at this depth.</summary>
    protected ScriptTokens? NextLine(int depth) =>
        lines.TryPeek(out var line) && line.Text.AsSpan().IndexOfAnyExcept(' ') == IndentWidth * depth
            ? new ScriptTokens(lines.Dequeue().Text, "#", line.Number)
            : null;

    protected ScriptTokens Line(int depth) => NextLine(depth) ?? throw Bench.Fault($"a line that opens a block is missing");

    /// <summary>The bound of a loop that counts from 0, after its "with".</summary>
    protected long ReadLoop(ScriptTokens line, string counter)
    {
        line.Expect($"for_ ( {counter} , 0 , {counter} <");
        long count = Variable<object>(counter) is "int" ? line.Count() : 0;
        line.Expect($", {counter} + 1 ) : ");
        return count;
    }

    protected Action ReadBlock(int depth)
    {
        var statements = new List<Action>();
        while (NextLine(depth) is { } line)
        {
            if (depth < DeepestBlock && line.Accept("with"))
            {
                statements.Add(Located(line.Line, ReadInnerBlock(line, depth)));
                continue;
            }

            var call = line.Expression();
            line.Expect("");
            statements.Add(Located(line.Line, () =>
            {
                NewestRead = 0;
                Execute(call.Kind == "call" ? call.Name : "", call.Parts);
            }));
        }

        return statements.Count > 0 ? Sequence(statements) : throw Bench.Fault($"a block is empty");
    }

    /// <summary>A block inside the shot loop, after its "with".</summary>
    protected virtual Action ReadInnerBlock(ScriptTokens line, int depth)
    {
        line.Expect("strict_timing_ ( ) : ");
        return Sequence([() => IsStrict = true, ReadBlock(depth + 1), () => IsStrict = false]);
    }

    protected virtual void Execute(string name, ScriptNode[] arguments)
    {
        switch (name, arguments)
        {
            case ("wait", [var cycles, _, ..]):
                Array.ForEach(arguments[1..], element => Element(element).Line.Now += Duration(cycles));
                break;
            case ("frame_rotation_2pi", [var turns, var element]):
                Element(element).Line.Frame += Evaluate<double>(turns);
                RequireBitsBy(Element(element).Line);
                break;
            case ("reset_frame", [_, ..]):
                Array.ForEach(arguments, element => Element(element).Line.Frame = 0);
                break;
            case ("reset_if_phase", [var element]):
                Element(element).ResetPending = true;
                break;
            case ("align", _):
                Align(Listed(arguments));
                break;
            case ("assign", [{ Kind: "name" } bit, var value]):
                Write(Variable<BitCell>(bit.Name), () => Evaluate<bool>(value));
                break;
            default:
                throw Bench.Fault($"the statement is not one that exports use, or an argument is out of range");
        }
    }

    protected static long Duration(ScriptNode cycles) =>
        cycles.Value is double count and >= 4 and < 1 << 24 && double.IsInteger(count)
            ? QuaStack.CycleNs * (long)count
            : throw Bench.Fault($"a wait must be a whole number of cycles, from 4 to 2^24 - 1");

    protected QuaElement Element(ScriptNode name) =>
        Elements.Find(element => element.Name == Evaluate<string>(name))
            ?? throw Bench.Fault($"there is no element {Quoted.Text(Evaluate<string>(name))}");

    /// <summary>The named elements, or all if none is named.</summary>
    protected List<QuaElement> Listed(ScriptNode[] names) => names.Length == 0 ? Elements : [.. names.Select(Element)];

    protected void Play(QuaElement element, string operation, double gain)
    {
        var samples = element.Operation(operation).Samples;
        RequireBitsBy(element.Line);
        element.ApplyReset();
        element.Line.Play(samples, gain);
        element.Line.Now += samples.Length;
    }

    protected void Measure(string operation, QuaElement element, ScriptNode demodulation)
    {
        ((string, string)[] Weights, ScriptNode? Into) given = (demodulation.Name, demodulation.Parts) switch
        {
            ("dual_demod.full", [var a, var first, var b, var second, var into]) => ([Pair(first, a), Pair(second, b)], into),
            ("demod.full", [var label, var into, var output]) => ([Pair(output, label)], into),
            _ => ([], null),
        };
        var (samples, receiver, weights) = element.Operation(operation);
        var result = receiver is not null && given.Into is { Kind: "name" } && weights.SequenceEqual(given.Weights)
            ? Variable<FixedCell>(given.Into.Name)
            : throw Bench.Fault($"the measurement does not demodulate the element's inputs with their own weights");
        long opening = element.Line.Now + element.Flight;
        Play(element, operation, 1);
        (result.Value, result.ReadyAt) = (new Signal(element.Line.Id, element.Line.Listen(opening, samples.Length, receiver)), 0);

        (string, string) Pair(ScriptNode output, ScriptNode label) => (Evaluate<string>(output), Evaluate<string>(label));
    }

    private static void Align(List<QuaElement> elements)
    {
        long latest = elements.Max(element => (long?)element.Line.Now) ?? 0;
        foreach (var element in elements)
        {
            element.Line.Now = latest;
            element.ApplyReset();
        }
    }

    private object? Read(FixedCell cell)
    {
        NewestRead = Math.Max(NewestRead, cell.ReadyAt);
        return cell.Value;
    }

    private void ReadDeclaration(ScriptTokens line)
    {
        string name = line.Name();
        line.Expect("=");
        Declare(name, Evaluate(line.Expression()));
        line.Expect("");
    }

    /// <summary>A variable that holds a number or an integrated readout, and when the bits in it were known.</summary>
    protected sealed class FixedCell
    {
        public object? Value { get; set; }

        public long ReadyAt { get; set; }
    }
}
