using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>The summary that compile and verify print.</summary>
internal static class ReportText
{
    public static void Print(Terminal terminal, Report report, string folder)
    {
        terminal.Line(report.Title);
        terminal.Table(
            [
                .. report.Choices.Select(choice => new[] { choice.Label, choice.Text }),
                [
                    "resources",
                    $"{Figures.Count(report.Qubits, "qubit")}, {Figures.Count(report.Measurements, "measurement")}, "
                        + Figures.Duration(report.DurationNs),
                ],
                .. report.Layout.Select(held => new[]
                {
                    $"{held.Name} ends in",
                    string.Join(' ', held.Qubits) + (held.Qubits.Length > 1 ? ", lowest bit first" : ""),
                }),
                ["files", folder],
            ],
            "  ");
        terminal.Line();
        terminal.Table([["stage", "size", "error", "check"], .. report.Stages.Select(Row)], "  ");
        terminal.Line();
        IEnumerable<string[]>[] tables =
            [report.IsBare ? [] : [.. Errors(report), .. Noise(report.Noise)], report.Sensitivity?.Rows() ?? []];
        foreach (var rows in tables.Where(rows => rows.Any()))
        {
            terminal.Table(rows, "  ");
            terminal.Line();
        }

        terminal.Notes(report.Notes);
        terminal.Verdict(report.Verdict, report.Verified);
    }

    private static string[] Row(StageCheck stage) =>
    [
        stage.Name,
        stage.Size is { } size ? Figures.Count(size, PartOf(stage)) : "",
        stage.Error is { } error ? Figures.Error(error) : "",
        stage.Fault is not null ? "FAILED" : stage.Error is null ? "matches" : "ok",
    ];

    private static string PartOf(StageCheck stage) => stage.Name switch
    {
        "schedule" => "instruction",
        "scan" => "setting",
        _ => "gate",
    };

    private static IEnumerable<string[]> Errors(Report report)
    {
        yield return ["discretisation error", Figures.Error(report.DiscretisationError), "ideal to gates"];
        yield return
        [
            "pulse error",
            Figures.Error(report.PulseError),
            $"gates to schedule, at most {Figures.Number(report.Program.PulseTolerance)}",
        ];
        yield return
        [
            "total error",
            Figures.Error(report.TotalError),
            $"ideal to schedule, at most {Figures.Number(report.Program.Tolerance)}",
        ];
        if (report.Fidelity is { } fidelity)
        {
            yield return ["fidelity", Figures.Number(fidelity), "of the mode to the input"];
        }

        yield return ["edge weight", Figures.Error(report.EdgeWeight), "the emulator's own error"];
    }

    private static IEnumerable<string[]> Noise(NoiseBudget? noise) => noise is null ? [] :
    [
        [""],
        .. noise.Causes.OrderByDescending(cause => cause.Error.Value)
            .Select(cause => new[] { cause.Cause.Replace('_', ' '), Figures.Error(cause.Error), "added by this noise alone" }),
        ["total with noise", Figures.Error(noise.Total), "ideal to noisy schedule"],
    ];
}
