namespace Qcst.Hardware;

/// <summary>A row of charts, and what a reader needs to know about it.</summary>
internal sealed record Plate(IReadOnlyList<Chart> Charts, string Caption);
