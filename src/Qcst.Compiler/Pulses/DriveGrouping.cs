using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>Gathers displacements that can play at once: those of one mode, along one axis, on different channels.</summary>
internal static class DriveGrouping
{
    /// <summary>The operations in an equivalent order, as steps that each hold one operation or one such group.</summary>
    public static List<Operation[]> Steps(IEnumerable<Operation> operations, Target target)
    {
        var steps = new List<Operation[]>();
        var waiting = new LinkedList<Operation>(operations);
        while (waiting.First is { } first)
        {
            if (target.DirectDrive(first.Value) is null)
            {
                steps.Add([first.Value]);
                waiting.RemoveFirst();
            }
            else
            {
                Gather(waiting, steps, target);
            }
        }

        return steps;
    }

    /// <summary>
    /// Takes the first waiting gate and those that can join it. Gates between them that they do not affect go first.
    /// </summary>
    private static void Gather(LinkedList<Operation> waiting, List<Operation[]> steps, Target target)
    {
        var mode = waiting.First!.Value.Modes[0];
        List<Operation> group = [], independent = [];
        HashSet<object> affected = [];
        int lastJoined = 0;
        foreach (var op in waiting)
        {
            bool follows = Wires(op).Any(affected.Contains);
            if (op.Modes.Contains(mode) && !follows && CanJoin(group, op, target))
            {
                group.Add(op);
                affected.UnionWith(op.Qubits.Cast<object>());
                lastJoined = independent.Count;
            }
            else if (!op.Modes.IsEmpty || op.Gate == Gate.Barrier)
            {
                break;
            }
            else if (follows)
            {
                affected.UnionWith(op.Qubits.Cast<object>().Concat(op.Result is null ? [] : [op.Result]));
            }
            else
            {
                independent.Add(op);
            }
        }

        steps.AddRange(independent[..lastJoined].Select(op => new[] { op }));
        steps.Add([.. group]);

        // Equal operations share their wires, so the first of them is always the one that was taken.
        independent[..lastJoined].Concat(group).ToList().ForEach(op => waiting.Remove(op));
    }

    private static IEnumerable<object> Wires(Operation op) => op.Qubits.Cast<object>().Concat(op.BitsRead);

    private static bool CanJoin(List<Operation> group, Operation op, Target target)
    {
        if (target.DirectDrive(op) is not { } channel)
        {
            return false;
        }

        double reach = group.Append(op).Sum(member => member.Reach().Magnitude);
        return group.All(member => target.DirectDrive(member) != channel
            && !(reach * reach > target.Modes[op.Modes[0].Index].MaxPhotons)
            && Math.Abs((member.Reach() * Complex.Conjugate(op.Reach())).Imaginary) < NativeGates.Negligible);
    }
}
