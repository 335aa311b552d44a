using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Hardware;

/// <summary>The verdict on a compiled program, with its errors and resources.</summary>
public sealed partial record Report
{
    internal const string ScheduleStage = "schedule", StoredStage = "stored";

    internal Report(QcstProgram program, string target) => (Program, Target) = (program, target);

    /// <summary>The program, with every choice filled in.</summary>
    public QcstProgram Program { get; }

    /// <summary>The name of the device that the schedule was replayed on.</summary>
    public string Target { get; }

    /// <summary>The release that compiled the folder, if its summary is there to say.</summary>
    public Version? Release { get; internal init; }

    /// <summary>Whether every check passed.</summary>
    public bool Verified => FailedStage is null;

    /// <summary>The first stage that failed its check.</summary>
    public string? FailedStage => Stages.FirstOrDefault(stage => stage.Fault is not null)?.Name;

    /// <summary>The protocol and the device, in words.</summary>
    public string Title => $"{(IsBare ? "schedules" : Formats.ProgramFile.NameOf(Program.Protocol))} on {Target}";

    /// <summary>The construction and its sizes, in words.</summary>
    public ImmutableArray<(string Label, string Text)> Choices =>
        [.. ReportWords.Choices(Program).Select(row => (row[0], row[1]))];

    /// <summary>The verdict as one sentence.</summary>
    public string Verdict => ReportWords.Verdict(this);

    /// <summary>Each stage in order, from the Q# to the exports.</summary>
    public ImmutableArray<StageCheck> Stages { get; internal init; }

    /// <summary>The qubits that the schedule uses.</summary>
    public int Qubits { get; internal init; }

    /// <summary>For each register and lone qubit, the device's qubits that hold its final state, lowest bit first.</summary>
    public ImmutableArray<(string Name, ImmutableArray<string> Qubits)> Layout { get; internal init; } = [];

    /// <summary>The measurements in a shot.</summary>
    public int Measurements { get; internal init; }

    /// <summary>The length of a shot.</summary>
    public double DurationNs { get; internal init; }

    /// <summary>The error from the ideal protocol to the gates.</summary>
    public double DiscretisationError { get; internal init; }

    /// <summary>The error from the gates to the schedule, or 1 if the schedule cannot be played.</summary>
    public double PulseError { get; internal init; }

    /// <summary>The error from the ideal protocol to the schedule, or 1 if the schedule cannot be played.</summary>
    public double TotalError { get; internal init; }

    /// <summary>For a protocol that should leave the input in the modes, their fidelity to it.</summary>
    public double? Fidelity => Program.Definition.Yields == Yield.InputState ? 1 - TotalError : null;

    /// <summary>The largest weight that an emulator saw near its edges, which bounds its own error.</summary>
    public double EdgeWeight { get; internal init; }

    /// <summary>What the device's noise adds, if that was asked for.</summary>
    public NoiseBudget? Noise { get; internal init; }

    /// <summary>Things that the user should know and that do not change the verdict.</summary>
    public ImmutableArray<string> Notes { get; internal init; } = [];

    /// <summary>The text of summary.json.</summary>
    public string ToJson() => JsonFile.Write(ReportJson.From(this));
}

/// <summary>The check of one stage against what came before it.</summary>
/// <param name="Name">The stage.</param>
/// <param name="Fault">Why it failed, or null if it passed.</param>
public sealed record StageCheck(string Name, string? Fault)
{
    /// <summary>Its distance from what came before, where it is emulated.</summary>
    public double? Error { get; init; }

    /// <summary>How many gates or instructions it has.</summary>
    public int? Size { get; init; }
}

/// <summary>A figure from sampling.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Uncertainty">About one standard error, bias included.</param>
public readonly record struct Sampled(double Value, double Uncertainty);

/// <summary>The error that a device's noise causes.</summary>
/// <param name="Total">From the ideal protocol to the schedule with all noise.</param>
/// <param name="Causes">For each source that the device has, the error that it alone adds to the schedule.</param>
/// <param name="Shots">The shots behind the total.</param>
public sealed record NoiseBudget(Sampled Total, ImmutableArray<(string Cause, Sampled Error)> Causes, int Shots);
