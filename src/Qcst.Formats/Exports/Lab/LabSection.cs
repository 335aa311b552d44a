using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>The "lab" section of a target: the wiring and readout calibration that exports need.</summary>
public static class LabSection
{
    /// <summary>Reads a target, and validates its section for every control stack.</summary>
    /// <param name="nameOrPath">A shipped target's name, or a target file.</param>
    /// <exception cref="QcstException">The target or its section is not valid.</exception>
    public static Target Check(string nameOrPath)
    {
        var root = TargetFile.LoadJson(nameOrPath);
        var target = TargetFile.Read(root);
        Exporters.CheckLab(root, target);
        return target;
    }
}
