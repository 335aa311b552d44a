using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// What the QUA and OpenPulse interpreters share: variables, arithmetic, and the time at which each bit becomes known.
/// </summary>
internal abstract class ScriptMachine(Bench bench, string path)
{
    private int drawn;

    protected Bench Bench => bench;

    protected Dictionary<string, object> Variables { get; } = [];

    /// <summary>When the newest bit that has been read since this was cleared became known.</summary>
    protected long NewestRead { get; set; }

    /// <summary>The loop's body.</summary>
    protected Action? Shot { get; set; }

    /// <summary>The shot's position in a scan's round.</summary>
    protected long Position { get; private set; }

    public void RunShot(long position)
    {
        (drawn, Position) = (0, position);
        foreach (var bit in Variables.Values.OfType<BitCell>())
        {
            bit.ReadyAt = null;
        }

        InFile(Shot ?? (() => throw Bench.Fault($"there is no shot loop")));
    }

    protected static T As<T>(object value) => value is T wanted ? wanted : throw Bench.Fault($"a value is of the wrong type");

    protected static Complex AsComplex(object value) => value is double real ? real : As<Complex>(value);

    protected static Action Sequence(List<Action> statements) => () => statements.ForEach(statement => statement());

    /// <summary>A statement whose faults name its line.</summary>
    protected static Action Located(int line, Action statement) => () =>
    {
        try
        {
            statement();
        }
        catch (QcstException error) when (error.Place is null)
        {
            throw new QcstException(error.Cause, error.Remedy) { Place = $"line {line}" };
        }
    };

    protected void InFile(Action work)
    {
        try
        {
            work();
        }
        catch (QcstException error)
        {
            throw error.In(path);
        }
    }

    protected void Declare(string name, object value)
    {
        if (!Variables.TryAdd(name, value))
        {
            throw Bench.Fault($"{Quoted.Text(name)} is declared twice");
        }
    }

    protected T Variable<T>(string name) =>
        As<T>(Variables.GetValueOrDefault(name) ?? throw Bench.Fault($"{Quoted.Text(name)} is not declared"));

    protected T Evaluate<T>(ScriptNode node) => As<T>(Evaluate(node));

    protected object Evaluate(ScriptNode node) => node switch
    {
        { Value: { } value } => value,
        { Kind: "name" } => Named(node.Name),
        { Kind: "call" } => Call(node),
        { Kind: "list" } => Array.ConvertAll(node.Parts, Evaluate),
        { Kind: "index", Parts: [var index] } => Element(Variable<object>(node.Name), index),
        { Kind: "-" } => Evaluate(node.Parts[0]) switch { double real => (object)-real, var other => -AsComplex(other) },
        { Kind: "+" } => node.Parts.Select(Evaluate).Aggregate(Add),
        { Kind: "*" } => node.Parts.Aggregate(1.0, (product, part) => product * Evaluate<double>(part)),
        { Kind: "~" } => !Evaluate<bool>(node.Parts[0]),
        { Kind: "&" or "&&" } => Array.ConvertAll(node.Parts, Evaluate<bool>).All(holds => holds),
        { Kind: "==" } => AsNumber(Evaluate(node.Parts[0])) == Evaluate<double>(node.Parts[1]),
        { Kind: ">" } => Discriminate(Evaluate<Signal>(node.Parts[0]), Evaluate<double>(node.Parts[1])),
        _ => throw Bench.Fault($"an expression is not one that exports use"),
    };

    protected abstract object Call(ScriptNode call);

    protected virtual object Named(string name) => Variable<object>(name);

    protected virtual object Element(object array, ScriptNode index)
    {
        var (values, k) = (As<object[]>(array), Evaluate<double>(index));
        return double.IsInteger(k) && k >= 0 && k < values.Length
            ? values[(int)k]
            : throw Bench.Fault($"an index is outside its table");
    }

    protected bool Read(BitCell bit)
    {
        NewestRead = Math.Max(NewestRead, bit.ReadyAt ?? throw Bench.Fault($"a bit is read before this shot has written it"));
        return bit.Value;
    }

    protected void Write(BitCell bit, Func<bool> value)
    {
        NewestRead = 0;
        (bit.Value, bit.ReadyAt) = (value(), NewestRead);
    }

    protected void RequireBitsBy(LineTrace line)
    {
        if (line.Now < NewestRead)
        {
            throw Bench.Fault($"{Quoted.Text(line.Id)} uses a bit {NewestRead - line.Now} samples before it arrives");
        }
    }

    protected bool Draw() =>
        drawn < bench.Random.Count ? bench.Random[drawn++].IsSet : throw Bench.Fault($"too many random bits are drawn");

    private static double AsNumber(object value) => value is bool bit ? (bit ? 1 : 0) : As<double>(value);

    private static object Add(object a, object b) =>
        a is double x && b is double y ? (object)(x + y) : AsComplex(a) + AsComplex(b);

    private bool Discriminate(Signal signal, double threshold)
    {
        var window = signal.Window;
        window.Receiver = window.Receiver with { Threshold = threshold };
        NewestRead = Math.Max(NewestRead, window.Start + window.Length + bench.Latency);
        return bench.Outcome(signal.Line, window.Start);
    }

    /// <summary>An integrated readout that has yet to meet its threshold.</summary>
    protected sealed record Signal(string Line, TracedWindow Window);

    protected sealed class BitCell
    {
        public bool Value { get; set; }

        /// <summary>When the value is known, or null if this shot has not written it.</summary>
        public long? ReadyAt { get; set; }
    }
}
