using Newtonsoft.Json.Linq;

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
