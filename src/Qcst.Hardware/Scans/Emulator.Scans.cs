using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

public sealed partial class Emulator
{
    /// <summary>
    /// For a scan, its columns, which <see cref="Outputs"/> and each shot's values begin with. Otherwise empty.
    /// </summary>
    public ImmutableArray<string> SettingColumns => engine is ScanEngine scan ? scan.Columns : [];

    /// <summary>
    /// Runs a scan as one measurement. Its shots come round after round. Its exact probabilities and its POVM are those of a
    /// shot picked at random, so each carries its setting's share of a round.
    /// </summary>
    /// <exception cref="QcstException">The device cannot play the scan, or its bare schedules are asked for gates.</exception>
    public static Emulator ForScan(ScanFolder folder, RunOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(folder);
        options ??= new RunOptions();
        var level = options.LevelOr(Level.Pulse);
        string file = Path.Combine(folder.Root, ScanFile.Name);
        var program = folder.Program is { } own ? own with { Input = options.Input ?? own.Input }
            : level == Level.Pulse ? Playback.NoProgram(options.Input, file)
            : throw new QcstException("these settings have only pulses", "Run at the pulse level.") { File = file };
        var settings = folder.Scan.Settings;
        var runnable = level != Level.Pulse
            ? settings.Zip(folder.Settings, (setting, files) =>
                new RunnableSetting(setting.Values, setting.Repeats, ForFolder(files, level, input: options.Input).Engine))
            : Played(
                settings, index => folder.Settings.ElementAtOrDefault(index)?.Program ?? program, folder.Target, options, file);
        return new(new ScanEngine(folder.Scan.Columns, [.. runnable]), program) { StartsFromInput = level == Level.Ideal };
    }

    /// <summary>Sizes a scanned program once, and compiles each of its settings as far as a level.</summary>
    internal static Emulator ForScan(QcstProgram program, RunOptions options)
    {
        ProgramRules.Require(program);
        var (level, target) = (options.LevelOr(Level.Gate), options.Target);
        RequirePulsesFor(options.Noise, level, target);
        if (level == Level.Pulse)
        {
            var (sized, scan) = ScanCompiler.Schedules(program, target!);
            var settings = Played(
                scan.Settings, index => ProgramSettings.At(sized, scan.Settings[index].Values), target!, options, file: null);
            return new(new ScanEngine(scan.Columns, [.. settings]), sized);
        }

        bool isIdeal = RunsIdeally(program, level, target);
        var chosen = isIdeal ? ProgramSettings.Filled(program) : ScanCompiler.Sized(program, target, new VerifyOptions()).Program;
        var constrained = target?.For(program);
        var engines = ScanCompiler.ForEach(chosen, setting => isIdeal
            ? Ideal(setting).Engine
            : Compiled(Toolchain.Sized(setting, constrained), constrained, level, noise: false).Engine);
        var runnable = ProgramSettings.Of(chosen)
            .Zip(engines, (setting, engine) => new RunnableSetting(setting.Values, 1, engine));
        return new(new ScanEngine(ProgramSettings.Columns(chosen), [.. runnable]), chosen) { StartsFromInput = isIdeal };
    }

    private static IEnumerable<RunnableSetting> Played(
        ImmutableArray<ScanSetting> settings, Func<int, QcstProgram> programOf, Target madeFor, RunOptions options, string? file)
    {
        foreach (var (index, (values, schedule, repeats)) in settings.Index())
        {
            var reporting = schedule.Outputs.IsEmpty ? TabulatedEngine.ReportingBits(schedule) : schedule;
            var pulses = Playback.Of(reporting, madeFor, options, file);
            var engine = new TabulatedEngine(pulses, programOf(index).Slots());
            yield return new RunnableSetting(values, repeats, engine) { Pulses = pulses };
        }
    }
}
