using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>How much longer than its waits the pause for one measured bit takes.</summary>
/// <param name="Bit">The bit.</param>
/// <param name="PlannedNs">The stall that the export was compiled for.</param>
/// <param name="MeasuredNs">The median over the shots.</param>
/// <param name="SpreadNs">The longest less the shortest. No compilation can take that out.</param>
public sealed record Stall(string Bit, long PlannedNs, long MeasuredNs, long SpreadNs);

/// <summary>The real timing of a QUA export's feedback, from the time stamps that its runner saves.</summary>
public sealed class FeedbackTiming
{
    private readonly ExportedFolder folder;

    private FeedbackTiming(ExportedFolder folder, JsonField stamps)
    {
        var planned = folder.Planned;
        var read = new QuaStampReader(stamps, planned);
        (this.folder, Shots, UnexplainedNs) = (folder, read.Shots, read.Unexplained);
        Stalls =
        [
            .. read.Stalls.Select(seen => new Stall(
                seen.Key, planned.Lab.Limits.StallAfter(seen.Key),
                Math.Max(0, Median(seen.Value)), seen.Value.Max() - seen.Value.Min())),
        ];
    }

    /// <summary>The number of shots that were compared.</summary>
    public int Shots { get; }

    /// <summary>One for each bit that a shot pauses for, in the order of play.</summary>
    public ImmutableArray<Stall> Stalls { get; }

    /// <summary>The furthest that pulses between two pauses moved against each other, as when a gate's hook overruns.</summary>
    public long UnexplainedNs { get; }

    /// <summary>Whether every pulse played within one clock cycle of its time.</summary>
    public bool IsAsScheduled => UnexplainedNs <= QuaStack.CycleNs
        && Stalls.All(stall => Math.Max(Math.Abs(stall.MeasuredNs - stall.PlannedNs), stall.SpreadNs) <= QuaStack.CycleNs);

    /// <summary>The target that the folder was compiled for.</summary>
    public Target Target => folder.Target;

    /// <summary>Compares the time stamps of a run with its schedule.</summary>
    /// <param name="folder">A compiled program, scan or plan with a QUA export.</param>
    /// <param name="stampsFile">What <c>run.py --time-stamps</c> saved.</param>
    /// <exception cref="QcstException">There is no such export, or the stamps are not its own.</exception>
    public static FeedbackTiming Read(string folder, string stampsFile)
    {
        ArgumentNullException.ThrowIfNull(stampsFile);
        return stampsFile.EndsWith(".npz", StringComparison.OrdinalIgnoreCase)
            ? throw new QcstException("these are the shots", "Give the .stamps.json that run.py --time-stamps saves beside them.")
            {
                File = stampsFile,
            }
            : new(ExportedFolder.Load(folder), JsonFile.Read(stampsFile));
    }

    /// <summary>The timing of an instrument with known stalls, as the interpreter plays the export.</summary>
    /// <inheritdoc cref="RehearsedStamps"/>
    public static FeedbackTiming Rehearse(string folder, IReadOnlyList<int> stallsNs)
    {
        var (exported, stamps) = LoadAndRehearse(folder, stallsNs);
        return new(exported, JsonFile.Parse(stamps, null));
    }

    /// <summary>The text of the time stamps that an instrument with known stalls would save.</summary>
    /// <param name="folder">A compiled program, scan or plan with a QUA export.</param>
    /// <param name="stallsNs">For each bit that is paused for, in order. The list is repeated if it is too short.</param>
    /// <exception cref="QcstException">There is no such export, or a stall is not a multiple of 4 ns up to 1 ms.</exception>
    public static string RehearsedStamps(string folder, IReadOnlyList<int> stallsNs) => LoadAndRehearse(folder, stallsNs).Stamps;

    /// <summary>
    /// A target with the measured stalls in its lab section, and the whole latency in its timing. Bits that were not measured are
    /// given the median.
    /// </summary>
    /// <exception cref="QcstException">The target's lab section is not valid.</exception>
    public Target WrittenInto(Target target)
    {
        ArgumentNullException.ThrowIfNull(target);
        if (Stalls.IsEmpty)
        {
            return target;
        }

        var lab = JObject.Parse(target.Lab ?? "{}");
        var qua = Section(lab, "qua");
        qua["stall_ns"] = Median([.. Stalls.Select(stall => stall.MeasuredNs)]);
        var byBit = Section(qua, "stalls_ns");
        Stalls.ToList().ForEach(stall => byBit[stall.Bit] = stall.MeasuredNs);
        var timed = target with { Lab = lab.ToString() };
        double latency = Exporters.Constrain(timed, [ExportedFolder.Qua]).Timing.FeedbackLatencyNs;
        return timed with { Timing = target.Timing with { FeedbackLatencyNs = latency } };
    }

    /// <summary>The folder's settings, or its one schedule, with each pause as long as it was measured to be.</summary>
    public Scan Played()
    {
        var measured = Stalls.ToDictionary(stall => stall.Bit, stall => stall.MeasuredNs);
        var limits = folder.Planned.Lab.Limits;
        return folder.Rehearse(bit => measured.GetValueOrDefault(bit, limits.StallAfter(bit))).Played();
    }

    /// <summary>The pulse error and the total error of the schedule as it played, on the emulator and without noise.</summary>
    /// <exception cref="QcstException">The folder holds a scan.</exception>
    public (double Pulse, double Total) ErrorsAsPlayed()
    {
        var report = folder.Verify(Played().Settings[0].Schedule);
        return (report.PulseError, report.TotalError);
    }

    private static (ExportedFolder Folder, string Stamps) LoadAndRehearse(string folder, IReadOnlyList<int> stallsNs)
    {
        ArgumentNullException.ThrowIfNull(stallsNs);
        if (stallsNs.Count == 0 || stallsNs.Any(ns => ns is < 0 or > (int)StackLimits.LongestNs || ns % QuaStack.CycleNs != 0))
        {
            throw new QcstException(
                "a stall is a whole number of 4 ns cycles, from 0 to 1 ms", "Give one or more, such as 100,300.");
        }

        var exported = ExportedFolder.Load(folder);
        var bits = exported.Planned.Shots.SelectMany(shot => shot.Pauses).Select(pause => pause.Bit).Distinct().ToList();
        return (exported, exported.Rehearse(bit => stallsNs[bits.IndexOf(bit) % stallsNs.Count]).StampsJson());
    }

    /// <summary>The object under a key, which is made if it is missing.</summary>
    private static JObject Section(JObject parent, string key)
    {
        parent[key] = parent[key] as JObject ?? [];
        return (JObject)parent[key]!;
    }

    private static long Median(List<long> values) => values.Order().ElementAt(values.Count / 2);
}
