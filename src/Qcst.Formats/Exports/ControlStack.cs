using System.Diagnostics.CodeAnalysis;

namespace Qcst.Formats;

/// <summary>The control electronics, or the interchange format, that a schedule is exported to.</summary>
[SuppressMessage("Naming", "CA1711", Justification = "This is the field's own term, and not a collection.")]
internal enum ControlStack
{
    /// <summary>OpenQASM 3 with the OpenPulse grammar.</summary>
    OpenPulse,

    /// <summary>QUA, for the OPX+ of Quantum Machines.</summary>
    Qua,

    /// <summary>Q1ASM, for a Qblox Cluster.</summary>
    Qblox,
}
