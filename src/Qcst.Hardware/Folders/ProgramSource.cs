using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>Reads the programs in a file of either kind: a program file, or hybridlane's OpenQASM.</summary>
public static class ProgramSource
{
    /// <summary>One program, or one for each readout group of an OpenQASM file.</summary>
    /// <param name="path">The file.</param>
    /// <param name="target">
    /// If given, the modes of an OpenQASM circuit that it has no room for, or that SUM gates join, become ancillas.
    /// </param>
    /// <param name="oldSqueezeAngle">Reads squeeze angles as hybridlane wrote them up to version 0.7.</param>
    /// <exception cref="QcstException">The file is not a valid program.</exception>
    public static ImmutableArray<QcstProgram> Load(string path, Target? target = null, bool oldSqueezeAngle = false) =>
        Read(TextFile.Read(path), path, target, oldSqueezeAngle);

    /// <summary>The same for text that has been read already, which <paramref name="path"/> names in messages.</summary>
    /// <inheritdoc cref="Load"/>
    public static ImmutableArray<QcstProgram> Read(string text, string path, Target? target, bool oldSqueezeAngle) =>
        !IsQasm(text, path)
            ? [ProgramFile.Read(JsonFile.Parse(text, path))]
            :
            [
                .. QasmReader
                    .Read(text, path, oldSqueezeAngle)
                    .Select(circuit =>
                        QcstProgram.Of(target is null ? circuit : AncillaChoice.Mark(circuit, target)) with
                        {
                            File = path,
                        }),
            ];

    internal static bool IsQasm(string text, string path) =>
        path.EndsWith(".qasm", StringComparison.OrdinalIgnoreCase)
        || text.Split('{', 2)[0].Contains("OPENQASM", StringComparison.Ordinal);
}
