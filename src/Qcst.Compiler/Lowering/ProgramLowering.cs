using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Older names, for callers that have yet to move to the protocol's definition and the reference.</summary>
internal static class ProgramLowering
{
    public static Circuit Source(QcstProgram program) => program.Definition.Source(program);

    public static Circuit Ideal(QcstProgram program) => program.Definition.Ideal(program);

    public static Lowered Lower(QcstProgram program) =>
        new(AncillaLowering.Run(program), Reference.For(program).Circuit, Reference.For(program).Stored);
}
