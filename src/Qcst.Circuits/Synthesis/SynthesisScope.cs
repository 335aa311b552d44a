namespace Qcst.Circuits;

/// <summary>What the compiler and the verifier must agree on about synthesised gates.</summary>
internal static class SynthesisScope
{
    /// <summary>Whether no target has a pulse for this gate on its modes.</summary>
    public static bool HasNoPulse(this Circuit circuit, Operation op) =>
        op is { Slot: null, Info.WritesResult: false, Modes.IsEmpty: false }
        && !circuit.TouchesAncilla(op)
        && op.Gate is not (Gate.Displace or Gate.Rotate or Gate.Cd or Gate.Ecd or Gate.Acd or Gate.AcdStar
            or Gate.ConditionalRotate or Gate.Wait or Gate.Steer);

    public static bool TouchesAncilla(this Circuit circuit, Operation op) =>
        op.Modes.Any(mode => circuit.Modes[mode.Index].IsAncilla);

    /// <summary>A circuit that uses none of its ancillas, without them.</summary>
    public static Circuit OnDeviceModes(this Circuit circuit)
    {
        var kept = circuit.InputModes.ToList();
        Operation Moved(Operation op) => op with { Modes = [.. op.Modes.Select(mode => new Mode(kept.IndexOf(mode)))] };
        return circuit with
        {
            Modes = [.. kept.Select(mode => circuit.Modes[mode.Index])],
            Operations = [.. circuit.Operations.Select(Moved)],
        };
    }

    /// <summary>
    /// The number of operations before the first that reads a mode or uses an ancilla. Up to there the ideal and the compiled
    /// circuit hold the same state, so the compiler puts a barrier there for the verifier to compare them at.
    /// </summary>
    public static int BeforeReadout(this Circuit circuit) => circuit.Operations
        .TakeWhile(op => op.Gate is not (Gate.MeasureQuadrature or Gate.MeasurePhotons) && !circuit.TouchesAncilla(op))
        .Count();
}
