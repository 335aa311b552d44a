using Qcst.Analysis;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>The settings of a scan that some shots were taken at, as one measurement.</summary>
internal sealed class ScannedProgram(ScanFolder scan, int[] played) : MeasuringProgram
{
    public override QcstProgram Program => scan.Program!;

    public override Target Target => scan.Target;

    public override ImmutableArray<string> Settings => scan.Scan.Columns;

    protected override Schedule FirstSchedule => scan.Settings[played[0]].Schedule;

    /// <summary>Shots that are all of one setting are those of an ordinary program, which every estimator takes.</summary>
    /// <param name="scan">The folder.</param>
    /// <param name="read">Gives the shots, with the scan's columns first.</param>
    public static (LoadedShots Shots, MeasuringProgram? Program) Of(ScanFolder scan, Func<LoadedShots> read)
    {
        if (scan.Program is null)
        {
            throw new QcstException("this scan has only pulses, and no program", "Fit a plan with 'qcst characterise fit'.")
            {
                File = scan.Root,
            };
        }

        var loaded = read();
        var (table, columns) = (loaded.Table, scan.Scan.Columns.Length);
        long[] SettingOf(int row) => OutcomeKey.Of([.. table.Columns.Take(columns).Select(column => column[row])]);
        var seen = Enumerable.Range(0, table.Rows).Select(SettingOf).ToHashSet(OutcomeKey.Comparer);
        bool HasShots(int setting) => seen.Contains(OutcomeKey.Of(scan.Scan.Settings[setting].Values.AsSpan()));
        int[] played = [.. Enumerable.Range(0, scan.Settings.Length).Where(HasShots)];
        string[] missing = played.Length < scan.Settings.Length
            ? [$"Only {played.Length} of the scan's {scan.Settings.Length} settings have shots."]
            : [];
        loaded = loaded with { Notes = [.. loaded.Notes, .. missing] };
        return played is [int only]
            ? (loaded with { Table = table with { Names = table.Names[columns..], Columns = table.Columns[columns..] } },
                new SingleProgram(scan.Settings[only]))
            : (loaded, new ScannedProgram(scan, played));
    }

    /// <summary>By way of the POVM, of which the settings that differ only by a turn share one.</summary>
    public override ShotTable Expected(Target device, InputState state, double shots)
    {
        var rho = DensityMatrix.Of(state);
        var povm = Povm(device, noise: false, rho.Levels, StateOptions.DefaultTrajectories, seed: 1);
        var outcomes = povm.Elements.Select(element => new Outcome(
            element.Values, element.Matrix.Select((entry, k) => (entry * rho[k % rho.Levels, k / rho.Levels]).Real).Sum()));
        return Histogram(new Distribution(povm.Outputs, [.. outcomes]), shots);
    }

    protected override IEngine Playing(Target device, bool noise) => new ScanEngine(
        Settings,
        [.. played.Select(index =>
        {
            var (setting, folder) = (scan.Scan.Settings[index], scan.Settings[index]);
            var pulses = Measuring(folder, device, noise);
            return new RunnableSetting(setting.Values, setting.Repeats, pulses.Run(folder.Program).Engine) { Pulses = pulses };
        })]);
}
