namespace Qcst.Hardware;

public sealed partial record Report
{
    /// <summary>How well the device must be known, and the error to expect from its uncertainties, where worked out.</summary>
    public Sensitivity? Sensitivity { get; internal init; }
}
