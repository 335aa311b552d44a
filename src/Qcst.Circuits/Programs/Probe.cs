namespace Qcst.Circuits;

/// <summary>An older name, for callers that have yet to move to the protocol's definition.</summary>
internal static class Probe
{
    public static Complex[] ExpectedCentres(QcstProgram program) => program.Definition.ExpectedCentres(program);
}
