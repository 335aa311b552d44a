using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// In the middle half of a register, the second-highest bit is the opposite of the highest. A window that lies there is prepared
/// and displaced without that bit, which is filled in just before another gate needs it. The step repeats while the budget lasts.
/// </summary>
internal static class ZeroPadding
{
    public static Stage Run(Stage stage, double budget)
    {
        var operations = stage.Circuit.Operations.ToList();
        double spent = 0;
        while (CheapestCut(operations) is var (index, distance) && spent + distance <= budget)
        {
            Narrow(operations, index);
            spent += distance;
        }

        return new Stage("padded", stage.Circuit with { Operations = [.. operations] }, stage.Places) { Allowance = spent };
    }

    /// <summary>The window with least weight in its outer half, and the trace distance of cutting that off.</summary>
    private static (int Index, double Distance)? CheapestCut(List<Operation> operations)
    {
        (int Index, double Distance)? best = null;
        foreach (var (index, op) in operations.Index())
        {
            if (op is { Gate: Gate.Prepare, Condition: null, Qubits.Length: > 1 } && FeedsAnAcd(operations, index))
            {
                var window = op.Amplitudes;
                double outer = window.Where((_, j) => j < window.Length / 4 || j >= 3 * window.Length / 4).Sum(c => c.Norm());
                double distance = Math.Sqrt(outer);
                if (outer < 0.5 && (best is null || distance < best.Value.Distance))
                {
                    best = (index, distance);
                }
            }
        }

        return best;
    }

    private static bool FeedsAnAcd(List<Operation> operations, int index)
    {
        var register = operations[index].Qubits;
        var next = operations.Skip(index + 1).FirstOrDefault(op => op.Gate == Gate.Barrier || op.Qubits.Contains(register[^2]));
        return next is { Gate: Gate.Acd } && next.Qubits.SequenceEqual(register);
    }

    private static void Narrow(List<Operation> operations, int index)
    {
        var prepare = operations[index];
        var (register, window) = (prepare.Qubits, prepare.Amplitudes);
        var narrow = register.RemoveAt(register.Length - 2);
        var middle = window[(window.Length / 4)..(3 * window.Length / 4)];
        double norm = Math.Sqrt(middle.Sum(c => c.Norm()));
        var cut = Operation.Preparing(narrow, middle.Select(c => c / norm), prepare.Label ?? "state");
        operations[index] = cut with { Place = prepare.Place };

        // An ACD counts from the middle of its register, so its amplitude is the same on the narrow one.
        for (index++; index < operations.Count && operations[index].Gate != Gate.Barrier; index++)
        {
            var op = operations[index];
            if (op.Gate == Gate.Acd && op.Qubits.SequenceEqual(register))
            {
                operations[index] = op with { Qubits = narrow };
            }
            else if (op.Qubits.Contains(register[^2]) || (op.Qubits.Contains(register[^1]) && !op.KeepsBits()))
            {
                break;
            }
        }

        Operation[] fill = [Operation.On(Gate.X, register[^2]), Operation.On(Gate.Cx, register[^1], register[^2])];
        operations.InsertRange(index, fill.Select(op => op with { Place = prepare.Place }));
    }
}
