using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>
/// A scan laid out for one stack: the lines in use, the waveforms that its settings share, and each setting's shot.
/// </summary>
internal sealed class ExportPlan
{
    public const string Recompile = "Compile with this stack in --emit, so that its limits enter before scheduling.";

    private readonly Dictionary<string, ShapeLibrary> libraries;

    public ExportPlan(Scan scan, Target target, LabSetup lab)
    {
        (Scan, Target, Lab, Timing) = (scan, target, lab, lab.Tighten(target));
        var schedules = scan.Settings.Select(setting => setting.Schedule).ToList();
        if (schedules.SelectMany(schedule => ScheduleRules.Violations(schedule, target)).FirstOrDefault() is { } violation)
        {
            throw Limits.Refusal($"the schedule is not valid for the target: {violation}", Recompile);
        }

        var all = target.Channels.Select(channel => lab.Channels[channel.Name])
            .Concat(target.Qubits.Where(qubit => qubit.Readout is not null).Select(qubit => lab.Readouts[qubit.Name]));
        Lines = [.. all.Where(line => schedules.Exists(schedule => ShotPlan.Uses(schedule, target, line)))];
        if (Lines.IsEmpty)
        {
            throw Limits.Refusal($"the schedule neither plays nor measures", "Export a program that does.");
        }

        if (Count > int.MaxValue)
        {
            throw Limits.Refusal($"{Count} shots are more than a loop can count", "Take fewer, and run several times.");
        }

        BitIds = ExportText.BitIds(scan.Bits);
        Delays = new LineDelays(scan, target, lab);
        libraries = Lines.ToDictionary(line => line.Id, _ => new ShapeLibrary());
        Shots = [.. scan.Settings.Select(setting => new ShotPlan(this, setting))];
        Placeholders = [.. Lines.Where(line => line.IsPlaceholder).Select(line => line.Key)];
        Warnings = [.. CommonWarnings(), .. Delays.Warnings];
    }

    public Scan Scan { get; }

    public Target Target { get; }

    public LabSetup Lab { get; }

    public StackLimits Limits => Lab.Limits;

    /// <summary>The target's timing, tightened for the stack.</summary>
    public Timing Timing { get; }

    /// <summary>The drives that any setting uses, then the readouts.</summary>
    public ImmutableArray<LabLine> Lines { get; }

    public LineDelays Delays { get; }

    /// <summary>One for each setting.</summary>
    public ImmutableArray<ShotPlan> Shots { get; }

    /// <summary>Whether there are settings to loop over and to record.</summary>
    public bool IsScan => !Scan.Columns.IsEmpty;

    /// <summary>The number of shots in a run.</summary>
    public long Count => Lab.ShotsOf(Scan);

    public Dictionary<string, string> BitIds { get; }

    /// <summary>The lines in use that the lab has not described.</summary>
    public ImmutableArray<string> Placeholders { get; }

    public List<string> Warnings { get; }

    /// <summary>The names of the gates under test. Exported code refers to them by their places here.</summary>
    public List<string> Gates =>
        [.. Shots.SelectMany(shot => shot.Schedule.Instructions.OfType<Slot>()).Select(slot => slot.Name).Distinct()];

    /// <summary>The comment lines that open a program.</summary>
    public IEnumerable<string> Heading => new[]
    {
        "Written by qcst. `qcst verify` compares this file with the schedule, so add your own pulses "
            + $"in {Path.GetFileName(Lab.Stack.HooksPath)}.",
        Placeholders.IsEmpty ? null : "PLACEHOLDERS: wiring and readout are made up. Fill in the target's lab section.",
    }.OfType<string>();

    public ShapeLibrary Library(LabLine line) => libraries[line.Id];

    /// <summary>A line's lane in each setting.</summary>
    public IEnumerable<Lane> LanesOf(LabLine line) => Shots.Select(shot => shot.Lanes.First(lane => lane.Line.Id == line.Id));

    /// <summary>The largest signal on a line, as a fraction of its full output.</summary>
    public double Peak(LabLine line) => LanesOf(line).SelectMany(lane => lane.Steps)
        .Select(step => step switch { ToneStep tone => tone.Gain, ReadStep => line.Scale, _ => 0 }).Append(0).Max();

    /// <summary>Cuts a wait into parts no longer than an instruction allows, and none too short.</summary>
    public IEnumerable<long> WaitParts(long samples, long longest)
    {
        if (samples != 0 && samples < Limits.MinWait)
        {
            throw Limits.Refusal($"a wait of {samples} ns is below its shortest wait of {Limits.MinWait} ns", Recompile);
        }

        CheckInstructions("a wait", samples / longest);
        while (samples > 0)
        {
            long part = samples <= longest ? samples : Math.Min(longest, samples - Limits.MinWait);
            samples -= part;
            yield return part;
        }
    }

    public void CheckInstructions(string owner, long count, int most = int.MaxValue)
    {
        if (count > Math.Min(most, Limits.Instructions))
        {
            throw Limits.Refusal(
                $"{owner} needs {count} instructions, and the instruction memory holds {Math.Min(most, Limits.Instructions)}",
                IsScan ? "Split the scan into parts with fewer settings." : "Use fewer bits or rounds, or shorter waits.");
        }
    }

    public void CheckMemory(LabLine line, long samples)
    {
        if (samples > Limits.WaveformSamples)
        {
            string name = Quoted.Text(line.Name);
            throw Limits.Refusal(
                $"{name} needs {samples} waveform samples, and the waveform memory holds {Limits.WaveformSamples}",
                IsScan ? "Split the scan into parts with fewer settings." : "Use fewer distinct pulses, or shorter ones.");
        }
    }

    /// <summary>Checks the memory of a stack that stores each shape once, as I and Q, and scales it as it plays.</summary>
    public void CheckShapeMemory()
    {
        foreach (var line in Lines)
        {
            CheckMemory(line, 2 * (line.Readout?.Pulse ?? Library(line).Shapes.Sum(shape => (long)shape.Length)));
        }
    }

    private IEnumerable<string> CommonWarnings()
    {
        if (!Placeholders.IsEmpty)
        {
            string named = string.Join(", ", Placeholders.Take(3).Select(Quoted.Text));
            string more = Placeholders.Length > 3 ? $" and {Placeholders.Length - 3} more" : "";
            yield return $"The {Limits.Title} export has placeholders for wiring and readout calibration, "
                + $"and will not run until lab.{Limits.Key} in the target describes {named}{more}.";
        }

        foreach (var line in Lines.Where(line => line is { IsPlaceholder: true, Element: not null }))
        {
            yield return $"lab.{Limits.Key}.{line.Key} has no threshold yet.";
        }

        foreach (var slot in Shots.SelectMany(shot => shot.Schedule.Instructions.OfType<Slot>()).DistinctBy(slot => slot.Name))
        {
            yield return $"The {Limits.Title} export leaves {Lab.Time(slot.Length)} open from {Lab.Time(slot.Time)} "
                + $"for the gate {Quoted.Text(slot.Name)}.";
        }

        var outputs = Lines.SelectMany(
            line => line.Wiring.Outputs.DefaultIfEmpty().Select(port => (line.Wiring.Unit, Port: port, Line: line)));
        var sharers = outputs.GroupBy(output => (output.Unit, output.Port), output => output.Line);
        if (sharers.FirstOrDefault(lines => lines.Sum(Peak) > 1 + 1e-6) is { } shared)
        {
            yield return $"In the {Limits.Title} export {string.Join(" and ", shared.Select(line => Quoted.Text(line.Name)))} "
                + "share an output, which clips if their peaks coincide.";
        }
    }
}
