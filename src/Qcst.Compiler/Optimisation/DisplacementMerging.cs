using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>
/// Carries each displacement back to an earlier one with the same control and adds them. Passing a displacement along another
/// axis leaves a phase on the controls of both. With two controls that is a controlled phase, and three ACDs become two.
/// </summary>
internal static class DisplacementMerging
{
    /// <param name="circuit">An expanded circuit.</param>
    /// <param name="target">Its photon limits bound the sums.</param>
    /// <param name="entangling">Whether a merge may leave controlled phases.</param>
    public static Circuit Run(Circuit circuit, Target? target, bool entangling)
    {
        var result = new LinkedList<Operation>();
        foreach (var op in circuit.Operations)
        {
            bool movable = op.IsDisplacement() && op.Condition is null;
            double mostPhotons = (movable ? target?.Modes[op.Modes[0].Index].MaxPhotons : null) ?? double.PositiveInfinity;
            if (!movable || !(op.Alpha == 0 || TryMerge(result, op, mostPhotons, entangling)))
            {
                result.AddLast(op);
            }
        }

        return circuit with { Operations = [.. result] };
    }

    private static bool TryMerge(LinkedList<Operation> earlier, Operation op, double mostPhotons, bool entangling)
    {
        var alpha = op.Alpha;
        var passed = new List<(LinkedListNode<Operation> Node, double Angle)>();
        for (var node = earlier.Last; node is not null && node.Value.Gate != Gate.Barrier; node = node.Previous)
        {
            var other = node.Value;
            if (!other.Modes.Contains(op.Modes[0]) || !other.IsDisplacement())
            {
                if (CarriedPast(other, op, alpha) is not { } carried)
                {
                    return false;
                }

                alpha = carried;
            }
            else if (other.Condition is null && other.Qubits.SequenceEqual(op.Qubits))
            {
                // Both branches of one control gain the same phase, so the sum itself leaves none.
                var sum = other.Alpha + alpha;
                if (sum.Norm() > mostPhotons)
                {
                    return false;
                }

                passed.ForEach(crossing => AddPhases(crossing.Node, op, crossing.Angle));
                node.Value = other with { Arguments = [sum.Real, sum.Imaginary] };
                if (sum.Magnitude < Commutation.Negligible)
                {
                    earlier.Remove(node);
                }

                return true;
            }
            else if (!Commutation.AreParallel(alpha, other.Alpha))
            {
                if (!entangling && Controls(op, other).Length == 2)
                {
                    return false;
                }

                passed.Add((node, 2 * Commutation.Area(alpha, other.Alpha)));
            }
        }

        return false;
    }

    /// <summary>The amplitude that has the same effect before another operation, or null if there is none.</summary>
    private static Complex? CarriedPast(Operation other, Operation op, Complex alpha)
    {
        if (other.Modes.Contains(op.Modes[0]))
        {
            return other is { Gate: Gate.Rotate, Slot: null, Condition: null } ? alpha * Phasor.Of(other.Arguments[0]) : null;
        }

        return op.Qubits.IsEmpty || !other.Qubits.Contains(op.Qubits[0]) || other.KeepsBits() ? alpha
            : other.FixedMatrix() is { M00.Magnitude: < Commutation.Negligible } ? -alpha
            : null;
    }

    /// <summary>The qubits in the product of the two displacements' Zs. A shared control squares to 1.</summary>
    private static Qubit[] Controls(Operation first, Operation second) =>
        first.Qubits.SequenceEqual(second.Qubits) ? [] : [.. first.Qubits, .. second.Qubits];

    /// <summary>Adds exp(i · angle · Z · Z) on the controls, beside the displacement that was passed.</summary>
    private static void AddPhases(LinkedListNode<Operation> node, Operation op, double angle)
    {
        var controls = Controls(op, node.Value);
        var phases = controls.Select(qubit => Operation.On(Gate.Phase, qubit, Commutation.Reduced(-2 * angle)));
        if (controls is [var first, var second])
        {
            phases = phases.Append(Operation.On(Gate.CPhase, first, second, Commutation.Reduced(4 * angle)));
        }

        foreach (var phase in phases)
        {
            node.List!.AddAfter(node, phase with { Condition = node.Value.Condition, Place = op.Place });
        }
    }
}
