using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// A circuit as steps on branches. Its variables are the random bits, then the bits and readings in time order.
/// </summary>
internal sealed class GatePlan
{
    // Finding a higher Schmidt rank than this costs more than it saves, if nothing follows but readings of quadratures.
    private const int MostRankBeforeReadings = 8;

    private readonly GatePlanner planner;

    private GatePlan(Circuit circuit, IReadOnlyDictionary<string, ReadoutLattice>? lattices)
    {
        var measurements = circuit.Operations.Where(op => op.Result is not null).ToList();
        var variables = circuit.RandomBits.Select(bit => bit.Name).Concat(measurements.Select(op => op.Result!))
            .Index().ToDictionary(variable => variable.Item, variable => variable.Index);
        (Circuit, Variables, planner) = (circuit, variables.Count, new GatePlanner(circuit, variables, lattices));
        Outputs = [.. circuit.Outputs.Select(output => new BoundFormula(output.Value, variables))];
        RawBits =
        [
            .. Enumerable.Range(0, circuit.RandomBits.Length),
            .. measurements.Where(op => op.Gate == Gate.Measure).Select(op => variables[op.Result!]),
        ];
    }

    public Circuit Circuit { get; }

    public int Variables { get; }

    public BoundFormula[] Outputs { get; }

    /// <summary>The variables that make up <see cref="Shot.Bits"/>.</summary>
    public int[] RawBits { get; }

    public IReadOnlyList<GateStep> Steps => planner.Queue.Steps;

    /// <inheritdoc cref="GatePlanner.Undrawn"/>
    public SortedSet<int> Undrawn => planner.Undrawn;

    /// <summary>A plan that gives the right outcomes, and need not give the state after them.</summary>
    public static GatePlan ForOutcomes(Circuit circuit, IReadOnlyDictionary<string, ReadoutLattice>? lattices = null)
    {
        var plan = new GatePlan(circuit, lattices);
        var phases = CausalOrder.Phases(circuit).ToList();
        foreach (var (index, (operations, finished)) in phases.Index())
        {
            operations.ForEach(plan.planner.Add);
            if (finished is { } mode)
            {
                var later = phases.Skip(index + 1).SelectMany(phase => phase.Operations);
                plan.planner.Retire(
                    mode, later.All(op => op.Gate == Gate.MeasureQuadrature) ? MostRankBeforeReadings : int.MaxValue);
            }
        }

        plan.planner.Queue.Flush();
        return plan;
    }

    /// <summary>A plan that gives the final state, with the bit of each qubit in it, or 0 for one in |0⟩.</summary>
    public static (GatePlan Plan, int[] QubitBits) ForState(Circuit circuit, bool drawEveryBit = false)
    {
        var plan = new GatePlan(circuit, null);
        circuit.Operations.ToList().ForEach(plan.planner.Add);
        if (drawEveryBit)
        {
            plan.Undrawn.ToList().ForEach(plan.planner.Draw);
        }

        int[] bits = plan.planner.AttachUsed();
        plan.planner.Queue.Flush();
        return (plan, bits);
    }

    public bool OnlyReadsQuadratures(int from) => Steps.Skip(from).All(step => step is ReadQuadrature);

    /// <summary>About the most amplitudes that one column has, from a step onwards.</summary>
    public double Peak(GridSizes sizes, int from = 0) => planner.Queue.Shapes.Skip(from).Distinct()
        .Select(shape => shape.Grids.Aggregate(Math.Pow(2, shape.Qubits), (length, mode) => length * sizes[mode]))
        .DefaultIfEmpty(1).Max();

    /// <summary>The branch before the first step, once it is clear that the largest state will fit.</summary>
    public Branch Start(PureState input, GridSizes sizes, int columns = 1)
    {
        Amplitudes.Require(columns * Peak(sizes), 2);
        return Branch.Start(Circuit, input, Variables, sizes);
    }

    /// <summary>Applies steps until one forks or <paramref name="end"/> is reached, and returns where it stopped.</summary>
    public int Advance(Branch branch, int index, int end)
    {
        for (; index < end && Steps[index] is PlainStep step; index++)
        {
            step.Apply(branch);
        }

        return index;
    }
}
