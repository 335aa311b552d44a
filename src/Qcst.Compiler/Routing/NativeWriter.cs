using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Writes native gates for operations whose qubits are in position: swaps, and the copies to and from buses.</summary>
/// <param name="graph">The target.</param>
/// <param name="share">Whether a copy may stay on its bus for the next gate to reuse or replace.</param>
internal sealed class NativeWriter(CouplingGraph graph, bool share)
{
    /// <summary>False for a qubit that is known to be in |0⟩.</summary>
    private readonly bool[] disturbed = new bool[graph.Costs.Target.Qubits.Length];

    /// <summary>A home and the buses that hold a copy of it, or nothing.</summary>
    private int[] copy = [];

    public List<Operation> Operations { get; } = [];

    public DurationEstimate Clock { get; } = new(graph.Costs);

    /// <summary>Writes an operation on the target's qubits. They must be neighbours, or have an outlet for its service.</summary>
    public void Write(Operation op)
    {
        if (op.JoinsQubits())
        {
            ControlledPhase(op, op.Qubits[0].Index, op.Qubits[1].Index);
        }
        else if (Service.Of(op) is { } service)
        {
            Serve(op, graph.Outlet(service, op.Qubits[0].Index)!);
        }
        else
        {
            // A mode's own gates, and a wait, would feel an excited bus.
            if (op.Qubits.IsEmpty || op.Gate == Gate.Wait)
            {
                Uncopy();
            }

            Local(op);
        }
    }

    /// <summary>Exchanges two neighbours, and applies a controlled phase to them at little or no further cost.</summary>
    /// <param name="from">The home of the qubit that is on its way somewhere.</param>
    /// <param name="to">Its next home.</param>
    /// <param name="phase">The angle of the controlled phase, or 0.</param>
    /// <param name="takesBus">Whether the qubit is to replace the copy that its next home has on a bus.</param>
    public void Swap(int from, int to, double phase, bool takesBus)
    {
        if (!disturbed[from] || !disturbed[to])
        {
            Move(disturbed[from] ? from : to, disturbed[from] ? to : from);
            return;
        }

        bool handsOver = takesBus && copy is [var home, _] && home == to && graph.Link(from, to)!.Length == 1;
        if (!handsOver && Math.Abs(Math.Abs(phase) - Math.PI) < Commutation.Negligible)
        {
            // The CZ, as a CNOT between Hadamards, cancels the swap's first CNOT.
            Local(Operation.On(Gate.H, new Qubit(to)));
            Cx(to, from);
            Cx(from, to);
            Local(Operation.On(Gate.H, new Qubit(from)));
            return;
        }

        // The first CNOT leaves the two qubits' parity on one of them. A controlled phase is a phase on each qubit and one on
        // their parity, and adding the parity to a copy of one turns it into a copy of the other.
        var kept = handsOver ? copy : [];
        copy = handsOver ? [] : copy;
        Phase(from, phase / 2);
        Phase(to, phase / 2);
        Cx(from, to);
        Phase(to, -phase / 2);
        if (handsOver)
        {
            DirectCx(to, kept[1]);
        }

        Cx(to, from);
        Cx(from, to);
        copy = handsOver ? kept : copy;
    }

    /// <summary>Returns the buses to |0⟩.</summary>
    public void Uncopy()
    {
        for (int k = copy.Length - 1; k > 0; k--)
        {
            DirectCx(copy[k - 1], copy[k]);
            Emit(Operation.On(Gate.Release, new Qubit(copy[k])));
        }

        copy = [];
    }

    private void Serve(Operation op, int[] outlet)
    {
        if (outlet.Length == 1)
        {
            if (copy.Length > 0 && !op.Modes.IsEmpty)
            {
                Uncopy();
            }

            Local(op);
            return;
        }

        // The flip of an ECD belongs to the qubit, and not to its copy.
        var onBus = op with { Qubits = [new Qubit(outlet[^1])] };
        if (op.Gate == Gate.Ecd)
        {
            Through(outlet, onBus with { Gate = Gate.Cd, Arguments = [op.Alpha.Real / 2, op.Alpha.Imaginary / 2] });
            Local(op with { Gate = Gate.X, Modes = [], Arguments = [] });
        }
        else
        {
            Through(outlet, onBus);
        }
    }

    private void ControlledPhase(Operation op, int first, int second)
    {
        (first, second) = copy is [var home, ..] && home == second ? (second, first) : (first, second);
        var link = graph.Link(first, second)!;
        var native = op with { Qubits = [new Qubit(link[^1]), new Qubit(second)] };
        if (link.Length == 1)
        {
            Emit(native);
        }
        else
        {
            Through(link, native);
        }
    }

    /// <summary>Writes a diagonal operation whose qubit is a copy of the chain's home.</summary>
    private void Through(int[] chain, Operation op)
    {
        if (!chain.AsSpan().SequenceEqual(copy))
        {
            // With no release between them, the Hadamards of the two CNOTs cancel. The bus must not wait between them, though.
            if (copy is [var home, var bus] && chain is [var next, var same] && same == bus
                && Clock.QubitFree(next) <= Clock.QubitFree(bus))
            {
                DirectCx(home, bus);
                copy = [];
            }

            Uncopy();
            for (int k = 1; k < chain.Length; k++)
            {
                DirectCx(chain[k - 1], chain[k]);
            }

            copy = chain;
        }

        Emit(op);
        if (!share)
        {
            Uncopy();
        }
    }

    /// <summary>A swap with a qubit in |0⟩ takes two CNOTs, or none if both are.</summary>
    private void Move(int from, int to)
    {
        if (copy is [var home, ..] && (home == from || home == to))
        {
            Uncopy();
        }

        if (disturbed[from])
        {
            Cx(from, to);
            Cx(to, from);
            Local(Operation.On(Gate.Release, new Qubit(from)));
        }
    }

    private void Phase(int qubit, double angle)
    {
        if (angle != 0)
        {
            Emit(Operation.On(Gate.Phase, new Qubit(qubit), angle));
        }
    }

    private void Cx(int control, int target) => Array.ForEach(GateExpansion.Cx(new Qubit(control), new Qubit(target)), Write);

    private void DirectCx(int control, int target) =>
        Array.ForEach(GateExpansion.Cx(new Qubit(control), new Qubit(target)), Emit);

    /// <summary>Writes an operation that needs no bus. A copy cannot outlive a change to its original.</summary>
    private void Local(Operation op)
    {
        if (op.Qubits is [var qubit] && !op.KeepsBits())
        {
            if (copy is [var home, ..] && home == qubit.Index)
            {
                Uncopy();
            }

            disturbed[qubit.Index] = op is not { Gate: Gate.Release, Condition: null };
        }

        Emit(op);
    }

    private void Emit(Operation op)
    {
        Operations.Add(op);
        Clock.Add(op);
    }
}
