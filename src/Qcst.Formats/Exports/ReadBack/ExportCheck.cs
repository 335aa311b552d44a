using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>Checks an export as a whole: its wiring, its loops, each setting's shots, and what is saved of them.</summary>
internal sealed class ExportCheck(Scan scan, Target target, Bench bench, IStackMachine machine)
{
    private readonly LabSetup lab = bench.Lab;
    private readonly Dictionary<string, string> savedNames = bench.Lab.Stack.SavedNames(scan.Bits.Distinct());

    private bool IsScan => !scan.Columns.IsEmpty;

    public string? FirstDifference() => Differences().Select(found => $"{lab.Limits.Key}: {found}").FirstOrDefault();

    private static bool Same(Wiring? found, Wiring wanted) =>
        found is not null && found.Unit == wanted.Unit && found.Outputs.SequenceEqual(wanted.Outputs)
        && found.Correction.SequenceEqual(wanted.Correction) && found.Offsets.SequenceEqual(wanted.Offsets);

    private IEnumerable<string> Differences()
    {
        var delays = new LineDelays(scan, target, lab);
        var checks = scan.Settings.Select(setting => new ShotCheck(setting.Schedule, target, bench, machine, delays)).ToList();
        var lines = lab.Lines.Select(line => (Line: line, Traces: bench.Lines.FindAll(trace => trace.Id == line.Id)))
            .Where(entry => entry.Traces.Count > 0 || checks.Exists(check => check.Needs(entry.Line))).ToList();
        foreach (string difference in SetupDifferences(lines))
        {
            yield return difference;
        }

        long first = 0;
        foreach (var (index, setting) in scan.Settings.Index())
        {
            // Every setting has at least two patterns, so both ends of its stretch of the round are tried.
            foreach (var (count, pattern) in BitPatterns.For(setting.Schedule).Index())
            {
                checks[index].Run(count % 2 == 0 ? first : first + setting.Repeats - 1, pattern);
                foreach (string found in checks[index].Differences(lines).Concat(RecordDifferences(index, checks[index])))
                {
                    string when = pattern.Length == 0 ? "" : $", when the shot's bits are {BitPatterns.Text(pattern)}";
                    yield return $"{(IsScan ? $"in setting {index}, " : "")}{found}{when}";
                }
            }

            first += setting.Repeats;
        }
    }

    private IEnumerable<string> SetupDifferences(List<(LabLine Line, List<LineTrace> Traces)> lines)
    {
        foreach (var (line, traces) in lines)
        {
            var playing = traces.FindAll(trace => trace.Wiring is not null);
            if (playing.Count != 1 || !Same(playing[0].Wiring, line.Wiring) || (line.Readout is null && traces.Count != 1))
            {
                yield return $"{Quoted.Text(line.Name)} is missing, or is not wired as the target says";
            }
        }

        if (machine.Shots != lab.ShotsOf(scan))
        {
            yield return $"the loop runs {machine.Shots} shots, and should run {lab.ShotsOf(scan)}";
        }

        if (machine.ShotsPerRound != scan.ShotsPerRound)
        {
            yield return $"a round has {machine.ShotsPerRound} shots, and should have {scan.ShotsPerRound}";
        }

        if (machine.IsGuarded != lines.Exists(entry => entry.Line.IsPlaceholder))
        {
            yield return "the guard against running with placeholders has been changed";
        }
    }

    private IEnumerable<string> RecordDifferences(int setting, ShotCheck shot)
    {
        foreach (var (bit, name) in savedNames)
        {
            if (!bench.Saved.TryGetValue(name, out bool value)
                || value != shot.ValueOf(bit) || bench.Saved.Count != savedNames.Count)
            {
                yield return $"the bit {Quoted.Text(bit)} is not saved as it should be";
            }
        }

        if (bench.SavedSetting != (IsScan ? setting : null))
        {
            yield return "the shot is not saved under its own setting";
        }

        if (machine.CallsHooks && bench.IsPrepared != scan.Settings.Any(each => each.Schedule.PreparedAt is null))
        {
            yield return "the preparation hook must be called, unless the schedule prepares its own state";
        }
    }
}
