using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>The pieces of text that an OpenPulse program's settings share, and the waits and tables that they declare.</summary>
internal sealed class OpenPulseCode(ExportPlan plan)
{
    private readonly Dictionary<string, SortedSet<long>> idles =
        plan.Lines.ToDictionary(line => line.Id, _ => new SortedSet<long>());

    private readonly HashSet<string> retuned = plan.Lines
        .Where(line => plan.LanesOf(line).DistinctBy(lane => lane.OscillatorHz).Count() > 1)
        .Select(line => line.Id).ToHashSet();

    public List<string> Tables { get; } = [];

    public static string IdleName(long length) => $"idle_{length}";

    public static string Radians(double turns) => ExportText.Number(Math.Tau * turns);

    /// <summary>Whether the settings play a line at different frequencies.</summary>
    public bool IsRetuned(LabLine line) => retuned.Contains(line.Id);

    public IEnumerable<long> Idles(LabLine line) => idles[line.Id];

    public string Idle(LabLine line, long length)
    {
        idles[line.Id].Add(length);
        return $"{IdleName(length)} {Qubit(line)};";
    }

    public string Lookup(LookupTable table)
    {
        string name = $"table_{Tables.Count}";
        Tables.Add($"array[float[64], {table.Values.Length}] {name} = {{{string.Join(", ", table.Values.Select(Radians))}}};");
        return $"{name}[{string.Join(" + ", table.Bits.Select((bit, k) => $"{1 << k} * int({Bit(bit)} == 1)"))}]";
    }

    public string Bit(string name) => $"{plan.BitIds[name]}[shot]";

    public string Qubit(LabLine line) => $"${plan.Lines.IndexOf(line)}";
}
