using Qcst.Circuits;
using Qcst.Devices;
using static Qcst.Formats.ExportText;

namespace Qcst.Formats;

/// <summary>The pieces of text that a QUA program's settings share, and the variables and operations that they declare.</summary>
internal sealed class QuaCode(ExportPlan plan)
{
    private const long LongestWaitNs = QuaStack.CycleNs * ((1L << 24) - 1);

    private readonly Dictionary<string, string> tables = [];
    private int turns;

    public QuaPulses Pulses { get; } = new(plan);

    public IEnumerable<string> Declarations =>
    [
        .. Enumerable.Range(0, turns).Select(k => $"{Turn(k)} = declare(fixed)"),
        .. tables.Select(table => $"{table.Value} = declare(fixed, value=[{table.Key}])"),
    ];

    public static List<string> Block(string opening, IEnumerable<string> body) =>
        [$"{opening}:", .. body.Select(line => $"    {line}")];

    public static string Elements(params IEnumerable<LabLine> lines) =>
        string.Join(", ", lines.Select(line => $"\"{QuaPulses.ElementOf(line)}\""));

    public string Bit(string name) => $"bit_{plan.BitIds[name]}";

    /// <summary>The variable that takes a bit's integrated readout.</summary>
    public string Value(string name) => $"value_{plan.BitIds[name]}";

    /// <summary>The variable for a shot's fed-forward phase with this index, in turns.</summary>
    public string Turn(int index)
    {
        turns = Math.Max(turns, index + 1);
        return $"turn_{index}";
    }

    public string AllOf(IEnumerable<BitValue> conditions) =>
        string.Join(" & ", conditions.Distinct().Select(test => (test.IsSet ? "" : "~") + Bit(test.Bit)));

    public IEnumerable<string> Wait(long samples, params IEnumerable<LabLine> lines) =>
        [.. plan.WaitParts(samples, LongestWaitNs).Select(part => $"wait({part / QuaStack.CycleNs}, {Elements(lines)})")];

    public string Measure(LabLine line, string bit)
    {
        var readout = QuaConfig.ReadoutOf(line);
        string demodulation = readout.Weights is [var only]
            ? $"demod.full(\"{only.Label}\", {Value(bit)}, \"{only.Output}\")"
            : $"dual_demod.full({string.Concat(readout.Weights.Select(w => $"\"{w.Label}\", \"{w.Output}\", "))}{Value(bit)})";
        return $"measure(\"{readout.Operation}\", {Elements(line)}, {demodulation}, {Stamp(line)})";
    }

    public static string Stamp(LabLine line) => $"timestamp_stream=lab.stamp({Elements(line)})";

    /// <summary>
    /// The oldest bits come first, so that their sum can be ready before the newest arrives. An overflow is whole turns.
    /// </summary>
    public string Sum(BitPhase phase, ShotPlan shot) => string.Join(" + ", phase.Linear
        .OrderBy(term => shot.ReadyAt(term.Variable))
        .Select(term => $"Util.cond({Bit(term.Variable)}, {Number(term.Coefficient)}, 0.0)")
        .Concat(phase.Tables.Select(Lookup)));

    private string Lookup(LookupTable table)
    {
        string values = string.Join(", ", table.Values.Select(Number));
        tables.TryAdd(values, $"table_{tables.Count}");
        return $"{tables[values]}[{string.Join(" + ", table.Bits.Select((bit, k) => $"Util.cond({Bit(bit)}, {1 << k}, 0)"))}]";
    }
}
