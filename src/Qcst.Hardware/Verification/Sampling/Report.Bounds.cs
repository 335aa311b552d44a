namespace Qcst.Hardware;

public sealed partial record Report
{
    /// <summary>Set if <see cref="PulseError"/> and <see cref="TotalError"/> are bounds from shots, and not exact.</summary>
    public SampledBounds? Bounds { get; internal init; }
}
