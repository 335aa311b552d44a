using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>
/// Everything that decides a sweep's rows. It holds the files themselves, so a cluster node needs nothing else.
/// </summary>
internal sealed class SweepPlan
{
    public const int MostPoints = 1_000_000;
    private const long LargestSeed = 1L << 53;
    private const string Format = "qcst-sweep";

    private readonly JToken program;
    private readonly JToken target;

    /// <exception cref="QcstException">The grid is empty or too large, or names a field that does not exist.</exception>
    private SweepPlan(
        JToken program,
        JToken target,
        IEnumerable<SweepAxis> axes,
        ImmutableArray<long> seeds,
        int? shots,
        bool noise)
    {
        (this.program, this.target, Seeds, Shots, Noise) = (program, target, seeds, shots, noise);

        // What needs a new compilation varies slowest, so that neighbouring points share one.
        Axes = [.. axes.OrderBy(axis => axis.Scope == SweepAxis.Device)];
        double points = Axes.Aggregate((double)seeds.Length, (count, axis) => count * axis.Values.Length);
        Points = points is >= 1 and <= MostPoints
            ? (int)points
            : throw new QcstException(
                FormattableString.Invariant($"the grid has {points} points"),
                $"Give from 1 to the limit of {MostPoints}.");
        if (Axes.GroupBy(axis => axis.Field).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw new QcstException($"{Quoted.Text(repeated.Key)} is varied twice", "Give all its values in one list.");
        }

        RequireFields();
    }

    public ImmutableArray<SweepAxis> Axes { get; }

    public ImmutableArray<long> Seeds { get; }

    public int? Shots { get; }

    public bool Noise { get; }

    public int Points { get; }

    /// <summary>How many consecutive points share a compilation.</summary>
    public int PointsPerCompilation =>
        Axes.Where(axis => axis.Scope == SweepAxis.Device).Aggregate(Seeds.Length, (count, axis) => count * axis.Values.Length);

    public static SweepPlan Of(JsonField program, JsonField target, SweepOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);

        // Read once as they are, so that a fault in either file is blamed on its own line.
        _ = (ProgramFile.Read(program), TargetFile.Read(target));
        if (options.Shots is < 1 or > SweepOptions.MostShots)
        {
            throw new QcstException($"--shots is {options.Shots}", $"Give from 1 to {SweepOptions.MostShots}.");
        }

        if (Math.Abs((double)options.Seed) + options.Seeds > LargestSeed)
        {
            throw new QcstException($"--seed is {options.Seed}", "Give one of at most 15 digits.");
        }

        if (!options.Emit.IsEmpty)
        {
            program.Token["emit"] = new JArray(StackNames.Parse(options.Emit).Select(StackNames.NameOf));
        }

        var seeds = Enumerable.Range(0, Math.Clamp(options.Seeds, 0, MostPoints + 1)).Select(k => options.Seed + k);
        return new(program.Token, target.Token, options.Vary.Select(SweepAxis.Parse), [.. seeds], options.Shots, options.Noise);
    }

    public static SweepPlan Read(JsonField root)
    {
        JsonFile.Open(root, Format, "vary", "seeds", "shots", "noise", "program", "target");
        var axes =
            from entry in root["vary"].Entries()
            select new SweepAxis(SweepAxis.Scoped(entry.Key), [.. entry.Value.Items().Select(item => item.Token)]);
        var seeds = root["seeds"].Items().Select(seed => seed.Long(-LargestSeed, LargestSeed));
        int? shots = root.Optional("shots")?.Integer(1, SweepOptions.MostShots);
        bool noise = root["noise"].Boolean();
        return root.Blame(() => new SweepPlan(root["program"].Token, root["target"].Token, axes, [.. seeds], shots, noise));
    }

    public string Write()
    {
        var json = JsonFile.Header(Format);
        json["vary"] = new JObject(Axes.Select(axis => new JProperty(axis.Field, new JArray(axis.Values))));
        (json["seeds"], json["shots"], json["noise"]) = (new JArray(Seeds), Shots, Noise);
        (json["program"], json["target"]) = (program.DeepClone(), target.DeepClone());
        return JsonFile.Write(json);
    }

    /// <summary>A task's share of the points: consecutive ones, which can share compilations.</summary>
    public List<int> PointsOfTask(int task, int tasks)
    {
        if (task < 0 || task >= tasks)
        {
            throw new QcstException($"there is no task {task} of {tasks}", "Let 'qcst sweep submit' start the tasks.");
        }

        int Start(long index) => (int)(index * Points / tasks);
        return [.. Enumerable.Range(Start(task), Start(task + 1L) - Start(task))];
    }

    /// <summary>Whether every figure that an axis varies acts only when noise is emulated.</summary>
    public bool VariesOnlyNoise(SweepAxis axis)
    {
        if (axis.Scope == SweepAxis.Program || axis.PathsIn(target) is not [_, ..] varied)
        {
            return false;
        }

        var figures = TargetFigures.Of(TargetFile.Read(new JsonField(target, File: null)));
        return !varied.Except(figures.Where(figure => figure.IsNoise).Select(figure => figure.Path)).Any();
    }

    public long SeedAt(int point) => Seeds[point % Seeds.Length];

    /// <summary>The value of each axis at a point. The last axis varies fastest, after the seed.</summary>
    public JToken[] ValuesAt(int point)
    {
        var values = new JToken[Axes.Length];
        for (int k = Axes.Length - 1, rest = point / Seeds.Length; k >= 0; rest /= Axes[k].Values.Length, k--)
        {
            values[k] = Axes[k].Values[rest % Axes[k].Values.Length];
        }

        return values;
    }

    public QcstProgram ProgramAt(int point) => ProgramFile.Read(Edited(program, point, SweepAxis.Program));

    public Target TargetAt(int point) => TargetFile.Read(Edited(target, point, SweepAxis.Target));

    /// <summary>The device to replay on, or null if it is the target.</summary>
    public Target? DeviceAt(int point) =>
        Axes.Any(axis => axis.Scope == SweepAxis.Device)
            ? TargetFile.Read(Edited(target, point, SweepAxis.Target, SweepAxis.Device))
            : null;

    private JsonField Edited(JToken file, int point, params string[] scopes)
    {
        var copy = file.DeepClone();
        foreach (var (axis, value) in Axes.Zip(ValuesAt(point)).Where(pair => scopes.Contains(pair.First.Scope)))
        {
            axis.Set(copy, value);
        }

        return new JsonField(copy, File: null);
    }

    /// <summary>
    /// A value that is out of range spoils one row. A misspelt field spoils them all, and is refused before any is run.
    /// </summary>
    private void RequireFields()
    {
        const int Tried = 16;
        QcstException? first = null;
        for (int k = 0; k < Math.Min(Tried, Points); k++)
        {
            try
            {
                int point = Points <= Tried ? k : (int)((long)k * (Points - 1) / (Tried - 1));
                _ = (ProgramAt(point), TargetAt(point), DeviceAt(point));
                return;
            }
            catch (QcstException problem)
            {
                first ??= problem;
            }
        }

        throw new QcstException(first!.Cause, first.Remedy) { Place = $"--vary {first.Place?.Split(", ")[^1]}" };
    }
}
