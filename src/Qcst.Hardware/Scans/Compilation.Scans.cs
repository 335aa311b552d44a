namespace Qcst.Hardware;

public sealed partial class Compilation
{
    /// <summary>
    /// For a scan, all its settings. <see cref="Folder"/> and <see cref="Circuit"/> are then those of the first.
    /// </summary>
    public ScanFolder? Scan { get; internal init; }
}
