using Qcst.Circuits;

namespace Qcst.Devices;

/// <summary>Checks that a scan's shots can be told apart and written as one table, whoever made it.</summary>
internal static class ScanRules
{
    public const int MostRepeats = 1_000_000;
    public const long MostRounds = 1_000_000_000;

    /// <exception cref="QcstException">The first broken rule.</exception>
    public static void Require(Scan scan, string? file)
    {
        if ((SizeFault(scan) ?? NameFault(scan) ?? SettingFault(scan)) is var (cause, remedy))
        {
            throw new QcstException(cause, remedy) { File = file };
        }
    }

    private static (string, string)? SizeFault(Scan scan) => scan switch
    {
        { Columns.IsDefaultOrEmpty: true } => ("the scan has no columns", "Name at least one, to tell its settings apart."),
        { Settings.IsDefaultOrEmpty: true } => ("the scan has no settings", "Give at least one."),
        { Settings.Length: > ProgramSettings.MostSettings } => (
            $"the scan has {scan.Settings.Length} settings, and the limit is {ProgramSettings.MostSettings}",
            "Split it into several scans."),
        { Rounds: < 1 or > MostRounds } => ($"the scan has {scan.Rounds} rounds", $"Give from 1 to {MostRounds}."),
        _ => null,
    };

    /// <summary>Files of shots are read without regard to the case of their columns' names.</summary>
    private static (string, string)? NameFault(Scan scan)
    {
        var taken = scan.Bits.Concat(scan.Outputs).ToHashSet(StringComparer.OrdinalIgnoreCase);
        return scan.Columns.FirstOrDefault(column => !taken.Add(column)) is { } twice
            ? ($"{Quoted.Text(twice)} names a column of the scan, and also another column, a bit or an output", "Rename one.")
            : null;
    }

    private static (string, string)? SettingFault(Scan scan)
    {
        var seen = new Dictionary<ImmutableArray<double>, int>(SettingValues.Comparer);
        foreach (var (index, (values, _, repeats)) in scan.Settings.Index())
        {
            if (values.Length != scan.Columns.Length || !values.All(double.IsFinite))
            {
                return ($"setting {index} does not have one finite value for each column", "Give it one for each.");
            }

            if (repeats is < 1 or > MostRepeats)
            {
                return ($"setting {index} has {repeats} repeats", $"Give from 1 to {MostRepeats}.");
            }

            if (!seen.TryAdd(values, index))
            {
                return ($"settings {seen[values]} and {index} have the same values", "Remove one, and repeat the other.");
            }
        }

        return null;
    }
}
