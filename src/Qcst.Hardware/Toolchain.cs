using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Compiles programs and verifies what was compiled. To run one, see <see cref="Emulator"/>.</summary>
public static class Toolchain
{
    /// <summary>
    /// Makes the program's open choices, compiles it to Q# and pulses, and verifies them. Check the report's verdict.
    /// </summary>
    /// <param name="program">What to compile.</param>
    /// <param name="target">The device.</param>
    /// <param name="options">With noise, the size is the one that does best under the target's noise.</param>
    /// <exception cref="QcstException">The program is not valid, or the target cannot run it within its tolerance.</exception>
    public static Compilation Compile(QcstProgram program, Target target, VerifyOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(program);
        ArgumentNullException.ThrowIfNull(target);
        options ??= new VerifyOptions();
        return Blame.On(program, () => SizeSearch.Compile(program, target, options));
    }

    /// <summary>Verifies a folder's files as they now stand on disk.</summary>
    /// <exception cref="QcstException">The program, target or schedule is missing or malformed.</exception>
    public static Report Verify(string folder, VerifyOptions? options = null) => CompiledFolder.Load(folder).Verify(options);

    internal static SizeChoice Choose(QcstProgram program, Target? target, VerifyOptions options) =>
        SizeSearch.Choose(program, target, options);
}
