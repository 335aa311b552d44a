using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Rewrites the gates that the dialect has no name for, exactly up to a global phase.</summary>
internal static class QasmDecompositions
{
    private const double Quarter = Math.PI / 2;

    public static IEnumerable<Operation> Expand(Operation op) => op.Gate switch
    {
        Gate.Release => [],
        Gate.Ecd => [Operation.Displacing(Gate.Cd, op.Qubits, op.Modes[0], op.Alpha / 2), Operation.On(Gate.X, op.Qubits[0])],
        Gate.Acd or Gate.AcdStar => Displacements(op),
        Gate.Qft => Qft(op.Qubits),
        Gate.InverseQft => Qft(op.Qubits).Reverse().Select(gate => gate.Info.Invert!(gate)),
        Gate.Prepare => Preparation(op),
        Gate.Sum or Gate.ConditionalSum => Sum(op),
        Gate.MeasureQuadrature => [.. Turn(op.Modes[0], op.Arguments[0]), op with { Arguments = [0] }],
        _ => [op],
    };

    private static IEnumerable<Operation> Displacements(Operation op)
    {
        foreach (var (k, qubit) in op.Qubits.Index())
        {
            double sign = op.Gate == Gate.AcdStar && k == op.Qubits.Length - 1 ? 1 : -1;
            yield return Operation.Displacing(Gate.Cd, [qubit], op.Modes[0], sign * Math.Pow(2, k - 1) * op.Alpha);
        }

        if (op.Gate == Gate.AcdStar)
        {
            yield return Operation.Displacing(Gate.Displace, [], op.Modes[0], -op.Alpha / 2);
        }
    }

    private static IEnumerable<Operation> Qft(ImmutableArray<Qubit> qubits)
    {
        for (int high = qubits.Length - 1; high >= 0; high--)
        {
            yield return Operation.On(Gate.H, qubits[high]);
            for (int low = 0; low < high; low++)
            {
                yield return Operation.On(Gate.CPhase, qubits[low], qubits[high], Math.PI / Math.Pow(2, high - low));
            }
        }

        for (int k = 0; k < qubits.Length / 2; k++)
        {
            yield return Operation.On(Gate.Swap, qubits[k], qubits[^(k + 1)]);
        }
    }

    /// <summary>
    /// The dialect's SUM couples q of the first mode to p of the second. Rotating by φ brings the quadrature at φ onto q.
    /// </summary>
    private static Operation[] Sum(Operation op)
    {
        Operation[] turns = [.. Turn(op.Modes[0], op.Arguments[1]), .. Turn(op.Modes[1], op.Arguments[2] - Quarter)];
        var plain = op with { Arguments = [op.Arguments[0], 0, Quarter] };
        return [.. turns, plain, .. turns.Select(turn => turn.Info.Invert!(turn))];
    }

    private static Operation[] Turn(Mode mode, double angle) => angle == 0 ? [] : [new(Gate.Rotate, [], [mode], [angle])];

    /// <summary>Merges pairs of amplitudes from the lowest bit up, noting the rotations that would split them again.</summary>
    private static List<Operation> Preparation(Operation op)
    {
        var gates = new List<Operation>();
        bool real = op.Amplitudes.All(c => c.Imaginary == 0);
        var level = op.Amplitudes.Select(c => real ? (Size: c.Real, Phase: 0.0) : (Size: c.Magnitude, c.Phase)).ToArray();
        foreach (var (k, qubit) in op.Qubits.Index())
        {
            var pairs = level.Chunk(2).ToList();
            var controls = op.Qubits[(k + 1)..];
            gates.InsertRange(0, [
                .. Multiplexed(Gate.Ry, [.. pairs.Select(pair => 2 * Math.Atan2(pair[1].Size, pair[0].Size))], qubit, controls),
                .. Multiplexed(Gate.Rz, [.. pairs.Select(pair => pair[1].Phase - pair[0].Phase)], qubit, controls)]);
            level = [.. pairs.Select(pair => (double.Hypot(pair[0].Size, pair[1].Size), (pair[0].Phase + pair[1].Phase) / 2))];
        }

        return gates;
    }

    /// <summary>Rotates the target by the angle that the controls select, the first control being the lowest bit.</summary>
    private static IEnumerable<Operation> Multiplexed(
        Gate rotation,
        double[] angles,
        Qubit target,
        ImmutableArray<Qubit> controls)
    {
        if (Array.TrueForAll(angles, angle => angle == angles[0]))
        {
            return angles[0] == 0 ? [] : [Operation.On(rotation, target, angles[0])];
        }

        var flip = Operation.On(Gate.Cx, controls[0], target);
        IEnumerable<Operation> Part(int sign) =>
            Multiplexed(rotation, [.. angles.Chunk(2).Select(pair => (pair[0] + (sign * pair[1])) / 2)], target, controls[1..]);
        return [.. Part(1), flip, .. Part(-1), flip];
    }
}
