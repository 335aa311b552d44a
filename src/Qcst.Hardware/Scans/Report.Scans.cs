using Qcst.Circuits;

namespace Qcst.Hardware;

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
