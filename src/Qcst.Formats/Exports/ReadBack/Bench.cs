using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>What an interpreter is plugged into: the files, the bits that a shot meets, and a record of what comes out.</summary>
internal sealed class Bench(LabSetup lab, Func<string, string> readFile)
{
    private const int LongestConstant = 1 << 24;
    private readonly Dictionary<long, Complex[]> squares = [];

    public LabSetup Lab => lab;

    public List<LineTrace> Lines { get; } = [];

    /// <summary>The random bits that this shot is to draw, in order.</summary>
    public IReadOnlyList<bool> Random { get; set; } = [];

    /// <summary>What the qubit on a line reads in the window that opens at a time.</summary>
    public Func<string, long, bool> Outcome { get; set; } = (_, _) => false;

    /// <summary>This shot's entries in the results, by the name that they have there.</summary>
    public Dictionary<string, bool> Saved { get; } = [];

    /// <summary>Samples from the end of a window until its bit can be used.</summary>
    public long Latency { get; } = (long)Math.Ceiling((lab.Limits.FeedbackLatencyNs / lab.SampleNs) - 1e-9);

    public static QcstException Fault(FormattableString cause, string? place = null) =>
        new(FormattableString.Invariant(cause), "Export again.") { Place = place };

    public string Read(string path)
    {
        try
        {
            return readFile(path).TrimStart('\uFEFF').ReplaceLineEndings("\n");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or KeyNotFoundException)
        {
            throw Fault($"the file is missing or cannot be read").In(path);
        }
    }

    public JsonField ReadJson(string path) => JsonFile.Parse(Read(path), path);

    /// <summary>A runner is not interpreted: it must be the text that every export has.</summary>
    public void RequireScript(string path, string script)
    {
        if (Read(path) != script)
        {
            throw Fault($"the script has been changed").In(path);
        }
    }

    public LineTrace AddLine(string id, Wiring? wiring, double loHz, double oscillatorHz)
    {
        Lines.Add(lab.Channels.Values.Concat(lab.Readouts.Values).Any(line => line.Id == id)
            ? new LineTrace(id, wiring, loHz, oscillatorHz, lab)
            : throw Fault($"{Quoted.Text(id)} is not one of the target's lines"));
        return Lines[^1];
    }

    /// <summary>Samples that are all 1.</summary>
    public Complex[] Square(long length) =>
        squares.TryGetValue(length, out var known) ? known
        : squares.Keys.Sum() + length <= LongestConstant ? squares[length] = [.. Enumerable.Repeat(Complex.One, (int)length)]
        : throw Fault($"constant waveforms exceed the limit of {LongestConstant} samples");

    public void Save(string name, bool value)
    {
        if (!Saved.TryAdd(name, value))
        {
            throw Fault($"the bit {Quoted.Text(name)} is saved twice in a shot");
        }
    }
}
