using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// The probabilities of given records of bits. It follows only their paths through the tree of outcomes, so its cost grows with
/// the number of measurements and does not double with each.
/// </summary>
internal sealed class RecordChances
{
    private readonly GatePlan plan;
    private readonly IReadOnlyList<bool[]> records;
    private readonly Dictionary<int, int> places;
    private readonly double[] chances;

    private RecordChances(GatePlan plan, IReadOnlyList<bool[]> records)
    {
        (this.plan, this.records, chances) = (plan, records, new double[records.Count]);
        places = plan.RawBits.Index().ToDictionary(bit => bit.Item, bit => bit.Index);
    }

    /// <param name="circuit">A circuit that measures only qubits.</param>
    /// <param name="input">The state of its modes.</param>
    /// <param name="records">Each has a value for every one of the circuit's bits, in their order.</param>
    public static double[] Of(Circuit circuit, PureState input, IReadOnlyList<bool[]> records)
    {
        var (plan, sizes) = (GatePlan.ForOutcomes(circuit), new GridSizes(circuit, null));
        return sizes.Fit(() =>
        {
            var run = new RecordChances(plan, records);
            run.Walk(plan.Start(input, sizes), 0, [.. Enumerable.Range(0, records.Count)], weight: 1);
            return run.chances;
        });
    }

    private void Walk(Branch branch, int index, int[] members, double weight)
    {
        using var owned = branch;
        index = plan.Advance(branch, index, plan.Steps.Count);
        if (index == plan.Steps.Count)
        {
            // A random bit that no gate reads was never drawn.
            Array.ForEach(members, member => chances[member] = Math.ScaleB(weight, -plan.Undrawn.Count));
            return;
        }

        var step = (ForkStep)plan.Steps[index];
        using var fork = step.Split(branch);
        double[] written = [.. branch.Record];
        for (int outcome = 0; outcome < fork.Weights.Length; outcome++)
        {
            fork.Write(outcome, written);
            int[] following = Array.FindAll(members, member =>
                step.Writes.All(bit => records[member][places[bit]] == (written[bit] != 0)));
            if (following.Length > 0 && fork.Weights[outcome] > 0)
            {
                Walk(fork.Child(outcome), index + 1, following, fork.Weights[outcome]);
            }
        }
    }
}
