using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Formats;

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
        program = program with { Emit = [.. StackNames.Parse(program.Emit).Select(StackNames.NameOf)] };
        return Blame.On(program, () => ProgramSettings.IsScan(program)
            ? ScanCompiler.Best(program, target, options)
            : TomographyNote.AddTo(DepthSearch.Compile(program, target, options), options));
    }

    /// <summary>Verifies a folder's files as they now stand on disk.</summary>
    /// <exception cref="QcstException">The program, target or schedule is missing or malformed.</exception>
    public static Report Verify(string folder, VerifyOptions? options = null) =>
        ScanFolder.IsAt(folder) ? ScanFolder.Load(folder).Verify(options) : CompiledFolder.Load(folder).Verify(options);

    /// <summary>A program's circuit with oscillator ancillas and SUM gates, before anything is compiled.</summary>
    /// <exception cref="QcstException">The program is not valid.</exception>
    public static Circuit Source(QcstProgram program)
    {
        ArgumentNullException.ThrowIfNull(program);
        ProgramRules.Require(program);
        return program.Definition.Source(program);
    }

    /// <summary>
    /// Sizes a program, and gives its circuit on registers and after each pass that changes it. Nothing is verified.
    /// </summary>
    /// <param name="program">What to compile.</param>
    /// <param name="target">The device. Without one, the last stage has CDs and gates on one or two qubits.</param>
    /// <exception cref="QcstException">The program is not valid, or the target cannot run it.</exception>
    public static ImmutableArray<(string Name, Circuit Circuit)> Stages(QcstProgram program, Target? target = null)
    {
        ArgumentNullException.ThrowIfNull(program);
        var stages = Blame.On(program, () => Pipeline.Stages(Sized(program, target), target?.For(program)));
        return [.. stages.Select(stage => (stage.Name, stage.Circuit))];
    }

    /// <summary>A program's circuit in hybridlane's OpenQASM. The input state is not part of it.</summary>
    /// <param name="program">What to write.</param>
    /// <param name="lowered">Whether to write the circuit on qubits, and not the one with oscillator ancillas.</param>
    /// <exception cref="QcstException">The program is not valid, or has a gate that the dialect lacks.</exception>
    public static string Qasm(QcstProgram program, bool lowered = false)
    {
        ArgumentNullException.ThrowIfNull(program);
        ProgramRules.Require(program);
        return Blame.On(program, () => QasmWriter.Write(lowered
            ? Pipeline.Stages(Sized(program, target: null) with { OptimisationBudget = 0 }, target: null)[^1].Circuit
            : program.Definition.Ideal(program)));
    }

    /// <summary>A program with every choice made, as it would first be compiled.</summary>
    internal static QcstProgram Sized(QcstProgram program, Target? target) =>
        DepthSearch.Choose(program, target, new VerifyOptions()).Program;
}
