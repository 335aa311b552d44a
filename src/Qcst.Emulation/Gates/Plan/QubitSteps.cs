namespace Qcst.Emulation;

/// <summary>Brings qubits in a known state into a branch, as its highest bits.</summary>
internal sealed class AttachQubits(Complex[] amplitudes) : PlainStep
{
    public override void Apply(Branch branch)
    {
        int bits = BitOperations.Log2((uint)amplitudes.Length), length = branch.RowLength << branch.Qubits;
        var joined = new Amplitudes((long)branch.Data.Length << bits);
        RowAlgebra.Gather(branch.Data.Planes, RowBlock.Of(joined, length), row =>
            (row >> bits, amplitudes[row & (amplitudes.Length - 1)]));
        branch.Replace(joined);
        branch.Qubits += bits;
    }
}

/// <summary>Traces a qubit out.</summary>
internal sealed class DiscardQubit(int bit) : PlainStep
{
    public override void Apply(Branch branch)
    {
        LinearSpan.TraceOut(branch, 2, bit * branch.RowLength);
        branch.Qubits--;
    }
}

/// <summary>Checks that a qubit is in |0⟩, and takes it out of the branch unless the check has a condition.</summary>
internal sealed class RequireZero(int bit, int? condition, Func<Exception> fault) : PlainStep
{
    public const double Tolerance = 1e-10;

    public override IEnumerable<int> Reads => condition is { } read ? [read] : [];

    public override void Apply(Branch branch)
    {
        if (branch.Allows(condition) && branch.QubitWeights(bit) is var weights && weights[1] > (Tolerance * weights[0]) + 1e-18)
        {
            throw fault();
        }

        if (condition is null)
        {
            branch.Replace(branch.Slice(bit, 0, 1));
            branch.Qubits--;
        }
    }
}

/// <summary>Reads some qubits at once, and takes them out of the branch.</summary>
/// <param name="mask">Their bits.</param>
/// <param name="variables">Where each goes, the lowest bit first.</param>
internal sealed class MeasureQubits(int mask, int[] variables) : ForkStep
{
    public override IReadOnlyList<int> Writes => variables;

    public override Fork Split(Branch branch) => new Patterns(branch, mask, variables);

    private sealed class Patterns(Branch branch, int mask, int[] variables) : Fork(branch.QubitWeights(mask))
    {
        public override void Write(int outcome, double[] record)
        {
            for (int k = 0; k < variables.Length; k++)
            {
                record[variables[k]] = (outcome >> k) & 1;
            }
        }

        protected override Branch Collapse(int outcome, double scale)
        {
            var child = branch.With(branch.Slice(mask, outcome, scale));
            child.Qubits -= variables.Length;
            return child;
        }
    }
}

/// <summary>Draws a random bit.</summary>
internal sealed class DrawBit(int variable) : ForkStep
{
    public override IReadOnlyList<int> Writes => [variable];

    public override Fork Split(Branch branch) => new Halves(branch, variable, branch.QubitWeights(0)[0] / 2);

    private sealed class Halves(Branch branch, int variable, double half) : Fork([half, half])
    {
        public override void Write(int outcome, double[] record) => record[variable] = outcome;

        protected override Branch Collapse(int outcome, double scale) => branch.With(branch.Slice(0, 0, scale * Math.Sqrt(0.5)));
    }
}
