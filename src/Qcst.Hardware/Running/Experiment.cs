using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Hardware;

/// <summary>One of some <see cref="Experiments"/>: its emulator, and the columns that its shots are written in.</summary>
internal sealed record Experiment(Emulator Emulator)
{
    public ImmutableArray<string> Notes { get; init; } = [];

    public long? PlannedShots { get; init; }

    /// <summary>
    /// Whether it opens with a herald, whose bits are written beside the outputs so that shots can be picked by them.
    /// </summary>
    public bool HasHerald { get; init; }

    private ImmutableArray<string> Heralds => !HasHerald
        ? []
        : [.. Emulator.Bits.Where(bit => bit.Split('_')[0] == Herald.Bit).Except(Emulator.Outputs)];

    public static Experiment Of(QcstProgram program, RunOptions options) => Blame.On(program, () =>
    {
        var own = program with { Input = options.Input ?? program.Input };
        var level = options.LevelOr(Level.Gate);
        var emulator = ProgramSettings.IsScan(own) ? Emulator.ForScan(own, options)
            : options is { Device: not null, Target: { } target } ? OnDevice(own, target, options)
            : options.Device is null ? Emulator.For(own, options.Target, level, options.Noise)
            : throw new QcstException(
                "a program needs a target to be compiled for, before a device can play it", "Give --target.");
        return new Experiment(emulator) { HasHerald = own.Herald };
    });

    /// <summary>What a folder or a file holds. A file is read once, because it may be a pipe.</summary>
    public static IEnumerable<Experiment> At(
        string path, RunOptions options, Func<string, IEnumerable<QcstProgram>>? readPrograms)
    {
        if (Directory.Exists(path))
        {
            return ScanFolder.IsAt(path)
                ? [Of(ScanFolder.Load(path), options)]
                : CompiledFolder.GroupsIn(path).Select(folder => Of(CompiledFolder.Load(folder), options));
        }

        string text = TextFile.Read(path);
        if (!ProgramSource.IsQasm(text, path)
            && JsonFile.Parse(text, path) is var root
            && root.Optional("format")?.Text() == ScheduleFile.Format)
        {
            return [Of(ScheduleFile.Read(root), path, options)];
        }

        var programs = readPrograms?.Invoke(text)
            ?? ProgramSource.Read(text, path, options.Level == Level.Ideal ? null : options.Target, oldSqueezeAngle: false);
        return programs.Select(program => Of(program, options));
    }

    public ImmutableArray<string> Columns(bool asBits) =>
        asBits ? [.. Emulator.SettingColumns, .. Emulator.Bits] : [.. Emulator.Outputs, .. Heralds];

    public IEnumerable<Shot> Shots(long count, long seed, bool asBits)
    {
        var shots = Emulator.Shots(count, seed);
        int kept = asBits ? Emulator.SettingColumns.Length : Emulator.Outputs.Length;
        int[] added = [.. (asBits ? Emulator.Bits : Heralds).Select(bit => Emulator.Bits.IndexOf(bit))];
        return !asBits && added.Length == 0
            ? shots
            : shots.Select(
                shot => shot with { Values = [.. shot.Values[..kept], .. added.Select(place => shot.Bits[place] ? 1.0 : 0)] });
    }

    private static Emulator OnDevice(QcstProgram program, Target target, RunOptions options)
    {
        var (sized, schedule) = Playback.Compiled(program, target);
        return Playback.Of(schedule, target, options, file: null).Run(sized);
    }

    private static Experiment Of(ScanFolder folder, RunOptions options) => new(Emulator.ForScan(folder, options))
    {
        Notes = Retuning(options, options.LevelOr(Level.Pulse)),
        PlannedShots = folder.Scan.Rounds * folder.Scan.ShotsPerRound,
        HasHerald = folder.Scan.Settings.Any(setting => OpensWithHerald(setting.Schedule)),
    };

    private static Experiment Of(CompiledFolder folder, RunOptions options)
    {
        var level = options.LevelOr(Level.Pulse);
        var emulator = options.Device is null
            ? Emulator.ForFolder(folder, level, options.Noise, options.Input, options.Target)
            : Playback.Of(folder.Schedule, folder.Target, options, Path.Combine(folder.Root, CompiledFolder.ScheduleName))
                .Run(folder.ProgramWith(options.Input));
        return new(emulator) { Notes = Retuning(options, level), HasHerald = OpensWithHerald(folder.Schedule) };
    }

    private static Experiment Of(Schedule schedule, string path, RunOptions options)
    {
        if (options.Level is not (null or Level.Pulse))
        {
            throw new QcstException("a schedule has only pulses", "Leave --level out.") { File = path };
        }

        var target = options.Target ?? throw new QcstException(
            options.Device is null ? "a schedule needs its device" : "a schedule does not say what frequencies it was made for",
            options.Device is null ? "Give --target." : "Give that target with --target, beside --device.")
        {
            File = path,
        };
        var emulator = Playback.Of(schedule, target, options, path).Run(Playback.NoProgram(options.Input, path));
        return new(emulator)
        {
            Notes = options.Device is null ? Retuning(options, Level.Pulse) : [],
            HasHerald = OpensWithHerald(schedule),
        };
    }

    private static bool OpensWithHerald(Schedule schedule) => schedule.Instructions.OfType<Measure>().Any(Herald.Is);

    private static ImmutableArray<string> Retuning(RunOptions options, Level level) =>
        options.Target is not { } target ? []
        : level != Level.Pulse ? ["The target changes nothing here, because the folder's gates are already made."]
        :
        [
            $"The electronics are retuned to the frequencies of {Quoted.Text(target.Name)}, so no frequency acts as a detuning. "
                + "To see what a device with other frequencies does, give it with --device.",
        ];
}
