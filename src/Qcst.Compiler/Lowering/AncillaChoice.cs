using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Decides which modes of an imported circuit, all of which start in vacuum, become registers.</summary>
internal static class AncillaChoice
{
    /// <summary>No device has a SUM gate between two of its modes, so at least one end of each must be an ancilla.</summary>
    public static Circuit Mark(Circuit circuit, int deviceModes)
    {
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
            if (!summed || (kept.Count < deviceModes && !besideKept))
            {
                kept.Add(mode);
            }
        }

        return circuit with
        {
            Modes = [.. circuit.Modes.Select((mode, index) => mode with { IsAncilla = !kept.Contains(new Mode(index)) })],
        };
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
