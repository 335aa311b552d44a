using System.Security.Cryptography;
using System.Text;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>What an interpreter is plugged into: the files, the bits that a shot meets, and a record of what comes out.</summary>
internal sealed class Bench(LabSetup lab, Func<string, string> readFile)
{
    private const int LongestConstant = 1 << 24;

    /// <summary>The SHA-256 of the runners that release 1.0.0 wrote, whose exports are still read.</summary>
    private static readonly Dictionary<string, string> ReleasedScripts = new()
    {
        ["qua/run.py"] = "0756e3bac360c0dd1bf3e30967d6aaec2aa7b481f645a2c3767deac25e7b5f20",
        ["qblox/run.py"] = "9a1f8bff9a5ac1dc44f2784e80c87d1d3cf4a614cc5b3b05d79e600b0e069c33",
    };

    private readonly Dictionary<long, Complex[]> squares = [];

    public LabSetup Lab => lab;

    public List<LineTrace> Lines { get; } = [];

    /// <summary>The random bits that this shot is to draw, in order.</summary>
    public IReadOnlyList<BitValue> Random { get; set; } = [];

    /// <summary>What the qubit on a line reads in the window that opens at a time.</summary>
    public Func<string, long, bool> Outcome { get; set; } = (_, _) => false;

    /// <summary>This shot's entries in the results, by the name that they have there.</summary>
    public Dictionary<string, bool> Saved { get; } = [];

    /// <summary>The setting that the results give for this shot of a scan.</summary>
    public long? SavedSetting { get; set; }

    /// <summary>How many samples longer than its waits the pause for a measured bit takes.</summary>
    public Func<string, long> Stall { get; init; } = lab.Limits.StallAfter;

    /// <summary>This shot's pauses for feedback: the bit that each goes by, and when it ended.</summary>
    public List<(string Bit, long End)> Pauses { get; } = [];

    /// <summary>The time stamps that this shot would save, in the program's order.</summary>
    public List<TimeStamp> Stamps { get; } = [];

    /// <summary>The calls of the lab's gate hook in this shot.</summary>
    public List<(string Gate, string Line, long Start, long Length)> Gates { get; } = [];

    /// <summary>Whether this shot has called the lab's preparation hook.</summary>
    public bool IsPrepared { get; set; }

    /// <summary>Samples from the end of a window until its bit can be used.</summary>
    public long Latency { get; } = (long)Math.Ceiling((lab.Limits.FeedbackLatencyNs / lab.SampleNs) - 1e-9);

    public static QcstException Fault(FormattableString cause, string? place = null) =>
        new(FormattableString.Invariant(cause), "Export again.") { Place = place };

    public static string Digest(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    public void StartShot()
    {
        Lines.ForEach(line => line.StartShot());
        Saved.Clear();
        Pauses.Clear();
        Stamps.Clear();
        Gates.Clear();
        (SavedSetting, IsPrepared) = (null, false);
    }

    public string Read(string path) => readFile(path).TrimStart('\uFEFF').ReplaceLineEndings("\n");

    public bool HasReleasedScript(string path) => Digest(Read(path)) == ReleasedScripts[path];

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
        Lines.Add(lab.Lines.Any(line => line.Id == id)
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

/// <summary>When a pulse or a readout started on an element, and how many of the shot's pauses came before it.</summary>
internal readonly record struct TimeStamp(string Element, long Time, int Pauses, bool IsReadout);
