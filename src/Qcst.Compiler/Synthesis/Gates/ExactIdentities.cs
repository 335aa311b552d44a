using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Removes the gates without a pulse that an identity can, on every state.</summary>
internal static class ExactIdentities
{
    /// <param name="circuit">The user's circuit.</param>
    /// <param name="needsSynthesis">Which gates the target cannot play.</param>
    /// <param name="onlyOutputsMatter">Whether the modes may end in each other's places.</param>
    public static Circuit Run(Circuit circuit, Func<Operation, bool> needsSynthesis, bool onlyOutputsMatter)
    {
        Mode[] places = [.. circuit.Modes.Select((_, index) => new Mode(index))];
        var operations = new List<Operation>();
        foreach (var written in circuit.Operations)
        {
            var op = written with { Modes = [.. written.Modes.Select(mode => places[mode.Index])] };
            if (!needsSynthesis(op))
            {
                operations.Add(op);
            }
            else if (op is { Gate: Gate.ModeSwap, Condition: null } && onlyOutputsMatter)
            {
                (places[written.Modes[0].Index], places[written.Modes[1].Index]) = (op.Modes[1], op.Modes[0]);
            }
            else
            {
                operations.AddRange(HalfTurns(op) is { } turns ? Parity(op, turns) : [op]);
            }
        }

        return circuit with { Operations = [.. operations] };
    }

    /// <summary>If the gate is (−1)^(kn) on each of its modes, up to a global phase, that whole number k.</summary>
    private static double? HalfTurns(Operation op) => op.Gate switch
    {
        Gate.ModeSwap => null,

        // n² and n have the same parity.
        Gate.Kerr => Multiple(op.Arguments[0], Math.PI),
        Gate.BeamSplitter or Gate.ConditionalBeamSplitter or Gate.ConditionalRotate => Multiple(op.Arguments[0], Math.Tau),
        Gate.Snap => 2 * Multiple(op.Arguments[0], Math.Tau),
        Gate.SelectiveRotation => 2 * Multiple(op.Arguments[0], 2 * Math.Tau),
        _ => op.Arguments[0] == 0 ? 0 : null,
    };

    private static double? Multiple(double angle, double period) =>
        Math.Abs(Math.IEEERemainder(angle, period)) < NativeGates.Negligible ? Math.Round(angle / period) : null;

    private static IEnumerable<Operation> Parity(Operation op, double halfTurns) => op.Modes
        .Where(_ => halfTurns % 2 != 0)
        .Select(mode => op with { Gate = Gate.Rotate, Qubits = [], Modes = [mode], Arguments = [Math.PI] });
}
