using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Which operations must come before which. Each wire's operations fall into layers whose members commute there: diagonal gates
/// on a qubit, parallel displacements on a mode, and the readers of a bit. A barrier is a layer of its own on every wire.
/// </summary>
internal sealed class GateOrder
{
    private readonly List<Layer> layers = [];
    private readonly List<Layer>[] layersOf;

    public GateOrder(Circuit circuit)
    {
        Operations = circuit.Operations;
        layersOf = [.. Operations.Select(_ => new List<Layer>())];
        var latest = new Dictionary<object, Layer>();
        object[] everything =
        [
            .. circuit.Qubits.Select((_, index) => new Qubit(index)), .. circuit.Modes.Select((_, index) => new Mode(index)),
        ];
        foreach (var (index, op) in Operations.Index())
        {
            object[] wires = op.Gate == Gate.Barrier
                ? everything
                : [.. op.Qubits, .. op.Modes, .. op.BitsRead.Append(op.Result).OfType<string>().Distinct()];
            foreach (object wire in wires)
            {
                var previous = latest.GetValueOrDefault(wire);
                if (previous is null || !Commute(Operations[previous.Members[0]], op, wire))
                {
                    layers.Add(latest[wire] = new Layer(layers.Count, previous is null));
                    previous?.Next = layers[^1];
                }

                latest[wire].Members.Add(index);
                layersOf[index].Add(latest[wire]);
            }
        }
    }

    public ImmutableArray<Operation> Operations { get; }

    /// <summary>Whether nothing has to wait for an operation.</summary>
    public bool IsLast(int index) => layersOf[index].TrueForAll(layer => layer.Next is null);

    /// <summary>For each operation, the longest chain of layers from its own to the end, given each operation's length.</summary>
    public double[] Tails(Func<Operation, double> length)
    {
        double[] tails = new double[Operations.Length];
        double[] work = [.. layers.Select(layer => layer.Members.Sum(member => length(Operations[member])))];
        double[] longest = new double[layers.Count];
        for (int index = tails.Length - 1; index >= 0; index--)
        {
            tails[index] = layersOf[index]
                .Select(layer => work[layer.Index] + (layer.Next is { } next ? longest[next.Index] : 0)).DefaultIfEmpty().Max();
            layersOf[index].ForEach(layer => longest[layer.Index] = Math.Max(longest[layer.Index], tails[index]));
        }

        return tails;
    }

    private static bool Commute(Operation first, Operation second, object wire) => wire switch
    {
        Qubit => first.KeepsBits() && second.KeepsBits(),
        Mode => first.IsDisplacement() && second.IsDisplacement()
            && first.Alpha != 0 && Commutation.AreParallel(first.Alpha, second.Alpha),
        _ => !wire.Equals(first.Result),
    };

    /// <summary>One walk through the operations.</summary>
    internal sealed class Progress
    {
        private readonly GateOrder order;
        private readonly int[] unfinished;
        private readonly int[] waits;

        public Progress(GateOrder order)
        {
            this.order = order;
            unfinished = [.. order.layers.Select(layer => layer.Members.Count)];
            waits = [.. order.layersOf.Select(own => own.Count(layer => !layer.IsFirst))];
            Ready = [.. Enumerable.Range(0, waits.Length).Where(index => waits[index] == 0)];
        }

        /// <summary>The operations that may come next, in the circuit's order.</summary>
        public List<int> Ready { get; }

        public bool IsFinished(int index) => waits[index] < 0;

        public void Finish(int index)
        {
            Ready.RemoveAt(Ready.BinarySearch(index));
            waits[index] = -1;
            foreach (var layer in order.layersOf[index])
            {
                if (--unfinished[layer.Index] == 0)
                {
                    layer.Next?.Members.ForEach(Unblock);
                }
            }
        }

        private void Unblock(int index)
        {
            if (--waits[index] == 0)
            {
                Ready.Insert(~Ready.BinarySearch(index), index);
            }
        }
    }

    private sealed record Layer(int Index, bool IsFirst)
    {
        public List<int> Members { get; } = [];

        public Layer? Next { get; set; }
    }
}
