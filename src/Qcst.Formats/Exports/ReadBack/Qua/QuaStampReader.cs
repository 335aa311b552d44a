using Qcst.Files;

namespace Qcst.Formats;

/// <summary>
/// Compares an instrument's time stamps with those that the interpreter gives, and finds each pause's real stall.
/// </summary>
internal sealed class QuaStampReader
{
    private readonly QuaRehearsal planned;

    public QuaStampReader(JsonField file, QuaRehearsal planned)
    {
        this.planned = planned;
        JsonFile.Open(file, QuaRehearsal.StampsFormat, "program_sha256", "cycles");
        if (file["program_sha256"].Text() != planned.ProgramDigest)
        {
            throw file["program_sha256"].Error(
                "these time stamps are from another program", "Give the folder whose run.py saved them, as it then was.");
        }

        var cycles = file["cycles"].Entries().ToDictionary(
            element => element.Key,
            element => new Queue<long>(element.Value.Items().Select(stamp => stamp.Long(int.MinValue, 1L << 53))));
        bool IsSaved(RehearsedShot shot) =>
            shot.Stamps.CountBy(stamp => stamp.Element).All(
                element => cycles.GetValueOrDefault(element.Key)?.Count >= element.Value);
        foreach (var shot in planned.Shots.Exists(shot => shot.Stamps.Count > 0) ? planned.Run.TakeWhile(IsSaved) : [])
        {
            Compare(shot, shot.Stamps.ConvertAll(stamp => cycles[stamp.Element].Dequeue()));
            Shots++;
        }

        if (Shots == 0)
        {
            throw file["cycles"].Error("there are too few time stamps for one shot", "Run again with --time-stamps, to the end.");
        }
    }

    /// <summary>How many whole shots the file holds.</summary>
    public int Shots { get; }

    /// <summary>Each stall that was seen after each bit, in ns.</summary>
    public OrderedDictionary<string, List<long>> Stalls { get; } = [];

    /// <summary>The furthest, in ns, that a pulse was from where the stalls before it put it.</summary>
    public long Unexplained { get; private set; }

    /// <summary>A pulse marks the time best, because whatever delays a readout's start belongs to that readout's pause.</summary>
    private static (TimeStamp Stamp, long Late)? Marker(List<(TimeStamp Stamp, long Late)> stamps, int pauses, bool last)
    {
        var between = stamps.Where(entry => entry.Stamp.Pauses == pauses)
            .OrderBy(entry => entry.Stamp.IsReadout).ThenBy(entry => last ? -entry.Stamp.Time : entry.Stamp.Time).ToList();
        return between.Count > 0 ? between[0] : null;
    }

    private void Compare(RehearsedShot shot, List<long> cycles)
    {
        // Only differences within a shot count, so a 32-bit counter may wrap.
        var elapsed = cycles.Select(cycle => QuaStack.CycleNs * (long)unchecked((int)(cycle - cycles[0])));
        var stamps =
            shot.Stamps.Zip(elapsed, (stamp, ns) => (Stamp: stamp, Late: ns - (stamp.Time - shot.Stamps[0].Time))).ToList();
        foreach (var (index, (bit, _)) in shot.Pauses.Index())
        {
            if (Marker(stamps, index, last: true) is { } before && Marker(stamps, index + 1, last: false) is { } after)
            {
                Stalls.TryAdd(bit, []);
                Stalls[bit].Add(planned.Lab.Limits.StallAfter(bit) + after.Late - before.Late);
            }
        }

        var runs = stamps.Where(entry => !entry.Stamp.IsReadout).GroupBy(entry => entry.Stamp.Pauses, entry => entry.Late);
        Unexplained = runs.Select(late => late.Max() - late.Min()).Append(Unexplained).Max();
    }
}
