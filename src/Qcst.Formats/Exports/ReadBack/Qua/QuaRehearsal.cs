using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>A QUA export run on the interpreter, with stalls that need not be the ones that it was compiled for.</summary>
internal sealed class QuaRehearsal
{
    public const string StampsFormat = "qcst-time-stamps";

    private const int FewestShots = 16;

    private readonly Scan scan;
    private readonly Target target;
    private readonly Func<string, long> stall;

    /// <param name="readFile">Gives the text at a path relative to the output folder.</param>
    /// <param name="scan">What the export plays.</param>
    /// <param name="target">The device that it was compiled for.</param>
    /// <param name="stalls">The stall of the pause for each bit, or null for the target's.</param>
    public QuaRehearsal(Func<string, string> readFile, Scan scan, Target target, Func<string, long>? stalls = null)
    {
        Lab = LabReader.Read(target, StackNames.Parse("qua"));
        (this.scan, this.target, stall) = (scan, target, stalls ?? Lab.Limits.StallAfter);
        var bench = new Bench(Lab, readFile) { Stall = stall };
        if (bench.HasReleasedScript("qua/run.py"))
        {
            throw new QcstException("this QUA export is from a release that saved no time stamps", "Compile the program again.");
        }

        ProgramDigest = Bench.Digest(bench.Read(QuaStack.ProgramPath));
        var machine = new QuaMacroMachine(bench);
        long position = 0;
        foreach (var setting in scan.Settings)
        {
            // No time depends on a bit, so any pattern will do.
            bench.Random = [.. setting.Schedule.RandomBits.Select(bit => new BitValue(bit, false))];
            bench.StartShot();
            machine.RunShot(position);
            Shots.Add(new([.. bench.Stamps], [.. bench.Pauses], bench.Lines.Max(line => line.Now)));
            position += setting.Repeats;
        }
    }

    public LabSetup Lab { get; }

    /// <summary>Tells the time stamps of this program from those of another.</summary>
    public string ProgramDigest { get; }

    /// <summary>One for each setting.</summary>
    public List<RehearsedShot> Shots { get; } = [];

    /// <summary>The shots of a run in order, without end.</summary>
    public IEnumerable<RehearsedShot> Run => Enumerable.InfiniteSequence(0, 1)
        .SelectMany(_ => Shots.Zip(scan.Settings).SelectMany(pair => Enumerable.Repeat(pair.First, pair.Second.Repeats)));

    /// <summary>The file that run.py --time-stamps would save, for the first round or so.</summary>
    public string StampsJson()
    {
        var cycles = new JObject();
        long start = 0;
        foreach (var shot in Run.Take((int)Math.Clamp(scan.ShotsPerRound, FewestShots, 100_000)))
        {
            foreach (var stamp in shot.Stamps)
            {
                cycles[stamp.Element] ??= new JArray();
                ((JArray)cycles[stamp.Element]!).Add((start + stamp.Time) / QuaStack.CycleNs);
            }

            start += shot.Length;
        }

        var json = JsonFile.Header(StampsFormat);
        (json["program_sha256"], json["cycles"]) = (ProgramDigest, cycles);
        return JsonFile.Write(json);
    }

    /// <summary>The schedules as they play with these stalls. The frames run on through a stall, as the oscillators do.</summary>
    public Scan Played()
    {
        var delays = new LineDelays(scan, target, Lab);
        return scan with
        {
            Settings = [.. scan.Settings.Zip(Shots, (setting, shot) => setting with
            {
                Schedule = shot.Pauses.Aggregate(setting.Schedule, (schedule, pause) => Stretched(schedule, pause, delays)),
            })],
        };
    }

    private Schedule Stretched(Schedule schedule, (string Bit, long End) pause, LineDelays delays)
    {
        long extra = stall(pause.Bit) - Lab.Limits.StallAfter(pause.Bit), plannedEnd = pause.End - extra - Lab.Rest;
        var moved = schedule.Instructions.Select(step => step with { Time = Moved(step.Time, LineOf(step)) });
        return schedule with
        {
            Duration = schedule.Duration + extra,
            PreparedAt = schedule.PreparedAt is { } ready ? Moved(ready, Lab.Readouts.Values.First()) : null,
            Instructions = [.. moved.OrderBy(step => step.Time)],
        };

        long Moved(long time, LabLine line)
        {
            long end = plannedEnd - delays.Of(line);
            return time >= end ? time + extra : Math.Min(time, end + extra);
        }
    }

    private LabLine LineOf(Instruction instruction) => instruction switch
    {
        Play play => Lab.Channels[play.Channel],
        ShiftPhase shift => Lab.Channels[shift.Channel],
        Measure measure => Lab.Readouts[measure.Qubit],
        _ => Lab.Readouts.Values.First(),
    };
}

/// <summary>The time stamps and pauses of one setting's shot, in samples from the top of the loop.</summary>
internal sealed record RehearsedShot(List<TimeStamp> Stamps, List<(string Bit, long End)> Pauses, long Length);
