using Newtonsoft.Json.Linq;
using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>The verdict on each setting of a scan.</summary>
/// <param name="Columns">The names of the settings' values.</param>
/// <param name="Settings">In the order of play.</param>
public sealed record ScanSummary(ImmutableArray<string> Columns, ImmutableArray<SettingSummary> Settings)
{
    internal JObject ToJson() => new()
    {
        ["columns"] = new JArray(Columns),
        ["settings"] = new JArray(Settings.Select(setting => new JObject
        {
            ["values"] = new JArray(setting.Values),
            ["duration_ns"] = setting.DurationNs,
            ["verified"] = setting.Report?.Verified,
            ["error"] = setting.Report is not { } report ? null : new JObject
            {
                ["discretisation"] = report.DiscretisationError,
                ["pulse"] = report.PulseError,
                ["total"] = report.TotalError,
            },
        })),
    };
}

/// <summary>One setting of a <see cref="ScanSummary"/>.</summary>
/// <param name="Values">One for each column.</param>
/// <param name="DurationNs">The length of its shot.</param>
/// <param name="Report">Its own verdict, or null for a bare schedule.</param>
public sealed record SettingSummary(ImmutableArray<double> Values, double DurationNs, Report? Report);

public sealed partial record Report
{
    /// <summary>The figures of one setting's report, as those of the whole scan's program.</summary>
    internal Report(Report setting, QcstProgram program)
        : this(setting) => Program = program;

    /// <summary>For a scan, its settings. The other figures are then the largest of any setting.</summary>
    public ScanSummary? Scan { get; internal init; }

    /// <summary>
    /// Whether it is of bare schedules, such as a characterisation plan. They have no program to be compared with, so the errors
    /// mean nothing.
    /// </summary>
    public bool IsBare => Scan?.Settings[0] is { Report: null };
}
