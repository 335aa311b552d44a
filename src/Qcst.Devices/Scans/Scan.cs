namespace Qcst.Devices;

/// <summary>
/// Many schedules that are played as one experiment. A round plays each setting in turn, and a run repeats rounds, so that
/// drift falls on all settings alike.
/// </summary>
/// <param name="Columns">The names of what tells the settings apart, such as "angle". Each shot's row begins with them.</param>
/// <param name="Settings">In the order of play. They may differ in length and in bits, and must differ in their values.</param>
public sealed record Scan(ImmutableArray<string> Columns, ImmutableArray<ScanSetting> Settings)
{
    /// <summary>The column that may stand in for <see cref="Columns"/> in a file of shots. It counts settings from 0.</summary>
    internal const string IndexColumn = "setting";

    /// <summary>How many rounds are to be played, or null if that is left to whoever runs the scan.</summary>
    public long? Rounds { get; init; }

    /// <summary>The shots in one round.</summary>
    public long ShotsPerRound => Settings.Sum(setting => (long)setting.Repeats);

    /// <summary>The bits of all settings, each name once. A shot records 0 for a bit that its setting lacks.</summary>
    public ImmutableArray<string> Bits => [.. Settings.SelectMany(setting => setting.Schedule.Bits).Distinct()];

    /// <summary>The outputs of all settings, each name once. A shot records 0 for an output that its setting lacks.</summary>
    public ImmutableArray<string> Outputs =>
        [.. Settings.SelectMany(setting => setting.Schedule.Outputs).Select(output => output.Name).Distinct()];
}

/// <summary>One setting of a <see cref="Scan"/>.</summary>
/// <param name="Values">One for each of the scan's columns.</param>
/// <param name="Schedule">What is played.</param>
/// <param name="Repeats">How many shots of it a round takes, one after the other.</param>
public sealed record ScanSetting(ImmutableArray<double> Values, Schedule Schedule, int Repeats);
