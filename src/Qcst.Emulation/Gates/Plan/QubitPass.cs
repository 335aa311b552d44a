using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// A matrix on the qubit with bit <paramref name="Target"/>, where the index has a value in the bits of a mask.
/// </summary>
internal sealed record QubitGate(QubitMatrix Matrix, int Target, int Mask = 0, int Value = 0)
{
    public int? Condition { get; init; }

    /// <summary>When set, the matrix is diag(1, e^{iθ}) with this θ.</summary>
    public BoundFormula? Angle { get; init; }

    /// <summary>The bit that the gate can change, or 0 if it is diagonal.</summary>
    public int Mixes => Matrix.M01 == 0 && Matrix.M10 == 0 ? 0 : Target;

    public int Touches => Target | Mask;

    public bool IsPlain => Mask == 0 && Condition is null && Angle is null;

    public IEnumerable<int> Reads => (Angle?.Reads ?? []).Concat(Condition is { } bit ? [bit] : []);
}

/// <summary>Qubit gates that mix few enough qubits to be applied in one pass over memory.</summary>
internal sealed class QubitPass : PlainStep
{
    private readonly (TileGate Tile, QubitGate Gate)[] gates;
    private readonly int[] tileRows;

    private QubitPass(List<QubitGate> run, int targets)
    {
        tileRows = [.. Enumerable.Range(0, 1 << BitOperations.PopCount((uint)targets)).Select(row => Bits.Deposit(row, targets))];
        gates = [.. run.SelectMany(gate => InTile(gate, targets).Select(tile => (tile, gate)))];
    }

    public override IEnumerable<int> Reads => gates.SelectMany(entry => entry.Gate.Reads);

    /// <summary>Packs gates into few passes, moving a gate ahead of those that it commutes with.</summary>
    public static IEnumerable<QubitPass> Pack(List<QubitGate> waiting)
    {
        while (waiting.Count > 0)
        {
            List<QubitGate> taken = [], left = [];
            int targets = 0, leftMixed = 0, leftTouched = 0;
            foreach (var gate in waiting)
            {
                bool blocked = ((gate.Touches & leftMixed) | (gate.Mixes & leftTouched)) != 0;
                if (blocked || BitOperations.PopCount((uint)(targets | gate.Mixes)) > QubitKernel.MostTargets)
                {
                    left.Add(gate);
                    (leftMixed, leftTouched) = (leftMixed | gate.Mixes, leftTouched | gate.Touches);
                }
                else
                {
                    taken.Add(gate);
                    targets |= gate.Mixes;
                }
            }

            yield return new QubitPass(taken, targets);
            waiting = left;
        }
    }

    public override void Apply(Branch branch)
    {
        var active = new TileGate[gates.Length];
        int count = 0;
        foreach (var (tile, gate) in gates)
        {
            if (branch.Allows(gate.Condition))
            {
                active[count++] = gate.Angle is { } angle
                    ? tile with { Matrix = new QubitMatrix(1, 0, 0, Phasor.Of(angle.Evaluate(branch.Record))) }
                    : tile;
            }
        }

        if (count > 0)
        {
            Array.Resize(ref active, count);
            QubitKernel.Apply(branch.Data, branch.RowLength, tileRows, active);
        }
    }

    private static IEnumerable<TileGate> InTile(QubitGate gate, int targets)
    {
        if (gate.Mixes != 0)
        {
            yield return Where(gate.Mask, gate.Value, gate.Matrix);
            yield break;
        }

        if (gate.Matrix.M00 != 1)
        {
            yield return Where(gate.Touches, gate.Value, gate.Matrix with { M11 = gate.Matrix.M00 });
        }

        yield return Where(gate.Touches, gate.Value | gate.Target, gate.Matrix);

        TileGate Where(int mask, int value, QubitMatrix matrix) => new(
            (mask & ~targets, value & ~targets),
            (Bits.Extract(mask, targets), Bits.Extract(value, targets)),
            Bits.Extract(gate.Mixes, targets),
            matrix);
    }
}
