using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// Gathers steps. It holds back displacements, then qubit gates, then measurements for as long as later operations can join them,
/// and knows which bit of the index each attached qubit has.
/// </summary>
internal sealed class StepQueue
{
    private const int FusionLookBack = 64;

    private readonly List<QubitWire> attached = [];
    private readonly SortedDictionary<int, List<DisplacementTerm>> displacements = [];
    private readonly List<QubitGate> gates = [];
    private readonly Dictionary<QubitWire, int> measured = [];
    private readonly List<GateStep> steps = [];
    private readonly List<(int Qubits, ImmutableHashSet<int> Grids)> shapes = [];
    private ImmutableHashSet<int> grids = [];
    private int mixed;

    public IReadOnlyList<GateStep> Steps => steps;

    /// <summary>The attached qubits and the modes on grids during each step.</summary>
    public IReadOnlyList<(int Qubits, ImmutableHashSet<int> Grids)> Shapes => shapes;

    /// <summary>The bit of an attached qubit. It holds until the next measurement or removal.</summary>
    public int BitOf(QubitWire wire) => 1 << attached.IndexOf(wire);

    public void Attach(QubitFactor factor)
    {
        Flush();
        attached.AddRange(factor.Wires);
        Amplitudes.Require(Math.Pow(2, attached.Count) * Math.Pow(Grid.FewestPoints, grids.Count));
        factor.Wires.ForEach(wire => (wire.Factor, wire.Bit, wire.Attached) = (null, null, true));
        Append(new AttachQubits(factor.Amplitudes));
    }

    public void Displace(Mode mode, DisplacementTerm term)
    {
        if ((term.Control & mixed) != 0)
        {
            FlushGates();
        }

        grids = term.Carried ? grids : grids.Add(mode.Index);
        displacements.TryAdd(mode.Index, []);
        displacements[mode.Index].Add(term);
    }

    public void Gate(QubitGate gate)
    {
        int earlier = gates.FindLastIndex(gates.Count - 1, Math.Min(gates.Count, FusionLookBack), other =>
            (other.Touches & gate.Target) != 0);
        if (gate.IsPlain && earlier >= 0 && gates[earlier].IsPlain)
        {
            gates[earlier] = gate with { Matrix = gate.Matrix * gates[earlier].Matrix };
        }
        else
        {
            gates.Add(gate);
        }

        mixed |= gate.Mixes;
    }

    public void Measure(QubitWire wire, int variable) => measured.Add(wire, variable);

    /// <summary>Makes the measurement of a bit, if it is still held back.</summary>
    public void Settle(int variable)
    {
        if (measured.ContainsValue(variable))
        {
            Flush();
        }
    }

    /// <summary>Adds a step after the gates so far. Measurements that are held back stay so.</summary>
    /// <param name="step">The step.</param>
    /// <param name="removed">A qubit that it takes out of the branch.</param>
    public void Add(GateStep step, QubitWire? removed = null)
    {
        FlushGates();
        Append(step);
        attached.RemoveAll(wire => wire == removed);
    }

    /// <summary>Adds a step that needs some modes on their grids, and perhaps ends them.</summary>
    public void AddOnGrids(GateStep step, IEnumerable<Mode> modes, bool ends)
    {
        FlushGates();
        grids = grids.Union(modes.Select(mode => mode.Index));
        Append(step);
        grids = ends ? grids.Except(modes.Select(mode => mode.Index)) : grids;
    }

    public void Flush()
    {
        FlushGates();
        if (measured.Count > 0)
        {
            var wires = attached.Where(measured.ContainsKey).ToList();
            Append(new MeasureQubits(wires.Sum(BitOf), [.. wires.Select(wire => measured[wire])]));
            attached.RemoveAll(measured.ContainsKey);
            measured.Clear();
        }
    }

    private void FlushGates()
    {
        foreach (var (mode, terms) in displacements)
        {
            Append(new DisplacementRun(mode, [.. terms]));
        }

        foreach (var pass in QubitPass.Pack(gates))
        {
            Append(pass);
        }

        displacements.Clear();
        gates.Clear();
        mixed = 0;
    }

    private void Append(GateStep step)
    {
        steps.Add(step);
        shapes.Add((attached.Count, grids));
    }
}
