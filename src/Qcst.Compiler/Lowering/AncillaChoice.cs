using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>Decides which modes of an imported circuit, all of which start in vacuum, become registers.</summary>
internal static class AncillaChoice
{
    /// <summary>With fewer qubits than this, a whole register is too coarse to stand in for a mode.</summary>
    private const int LeastRegister = 4;

    /// <summary>
    /// A SUM gate with a register is exact and short, and one between two cavities has to be synthesised. So one end of each
    /// becomes an ancilla, unless the target's qubits cannot play it and it has a cavity to spare.
    /// </summary>
    public static Circuit Mark(Circuit circuit, Target target)
    {
        var (deviceModes, qubits) = (target.Modes.Length, target.Qubits.Length);
        var sums = circuit.Operations.Where(op => op.Gate == Gate.Sum).ToList();
        var kept = new HashSet<Mode>();
        var byNeed = circuit.InputModes
            .Where(mode => circuit.Operations.Any(op => op.Modes.Contains(mode)))
            .OrderByDescending(mode => Needs(circuit, mode))
            .ThenByDescending(mode => sums.Count(op => op.Modes.Contains(mode)));
        foreach (var mode in byNeed)
        {
            bool summed = sums.Any(op => op.Modes.Contains(mode));
            bool besideKept = sums.Any(op => op.Modes.Contains(mode) && op.Modes.Any(kept.Contains));
            if (!summed || (kept.Count < deviceModes && !(besideKept && SuitsRegister(circuit, mode, qubits))))
            {
                kept.Add(mode);
            }
        }

        return circuit with
        {
            Modes = [.. circuit.Modes.Select((mode, index) => mode with { IsAncilla = !kept.Contains(new Mode(index)) })],
        };
    }

    /// <summary>A mode that takes one SUM gate and is then read can be played a bit at a time, on two qubits.</summary>
    private static bool SuitsRegister(Circuit circuit, Mode mode, int qubits)
    {
        var gates = circuit.Operations.Where(op => op.Modes.Contains(mode)).Select(op => op.Gate).ToList();
        bool isOnlyRead = gates.Count(gate => gate == Gate.Sum) == 1 && gates.Contains(Gate.MeasureQuadrature);
        return Needs(circuit, mode) < 2 && qubits >= (isOnlyRead ? 2 : LeastRegister);
    }

    /// <summary>
    /// How strongly a mode needs a real oscillator: 2 if no register can do its gates, 1 if it is displaced, else 0.
    /// </summary>
    private static int Needs(Circuit circuit, Mode mode) =>
        circuit
            .Operations.Where(op => op.Modes.Contains(mode))
            .Max(op =>
                op.Gate switch
                {
                    Gate.Rotate when !double.IsInteger(Math.Round(op.Arguments[0] / (Math.PI / 2), 4)) => 1,
                    Gate.Sum or Gate.MeasureQuadrature or Gate.Rotate => 0,
                    Gate.Displace => 1,
                    _ => 2,
                });
}
