using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Replaces the weakest gates by one-qubit phases, which need no pulse, for as long as the error budget lasts.</summary>
internal static class SmallRotations
{
    /// <summary>
    /// The circuit, and a bound on its trace distance from the original: the sum of each replacement's worst case.
    /// </summary>
    public static (Circuit Circuit, double Spent) Drop(Circuit circuit, double budget)
    {
        var dropped = new HashSet<int>();
        double spent = 0;
        foreach (var (index, distance) in circuit.Operations.Select(Distance).Index().OrderBy(entry => entry.Item))
        {
            if (spent + distance > budget)
            {
                break;
            }

            spent += distance;
            dropped.Add(index);
        }

        var operations = circuit.Operations.SelectMany((op, index) =>
            dropped.Contains(index) ? NearestPhases(op).Select(phase => phase with { Condition = op.Condition }) : [op]);
        return (circuit with { Operations = [.. operations] }, spent);
    }

    private static double Distance(Operation op) => op.Gate switch
    {
        Gate.CPhase => Math.Abs(Math.Sin(Commutation.Reduced(op.Arguments[0]) / 4)),
        Gate.Rx or Gate.Ry or Gate.U when !op.KeepsBits() => Math.Abs(Math.Sin(op.Arguments[0] / 2)),
        _ => double.PositiveInfinity,
    };

    private static IEnumerable<Operation> NearestPhases(Operation op) => op.Gate switch
    {
        Gate.CPhase => op.Qubits.Select(qubit => Operation.On(Gate.Phase, qubit, Commutation.Reduced(op.Arguments[0]) / 2)),
        Gate.U => [Operation.On(Gate.Phase, op.Qubits[0], op.Arguments[1] + op.Arguments[2])],
        _ => [],
    };
}
