namespace Qcst.Emulation;

/// <summary>
/// One step of a <see cref="GatePlan"/>. Qubits are named by their bit in a branch's index, and variables by number.
/// </summary>
internal abstract class GateStep
{
    /// <summary>The bits that the step depends on.</summary>
    public virtual IEnumerable<int> Reads => [];
}

/// <summary>A step with one outcome.</summary>
internal abstract class PlainStep : GateStep
{
    public abstract void Apply(Branch branch);
}

/// <summary>A measurement, or the drawing of a random bit.</summary>
internal abstract class ForkStep : GateStep
{
    public abstract IReadOnlyList<int> Writes { get; }

    /// <summary>Roughly the base-2 logarithm of the number of outcomes.</summary>
    public virtual int Width => Writes.Count;

    /// <summary>The outcomes on a branch, which must outlive them and may be left in another form.</summary>
    public abstract Fork Split(Branch branch);
}

/// <summary>The outcomes of a <see cref="ForkStep"/> on one branch.</summary>
internal abstract class Fork(double[] weights) : IDisposable
{
    public double[] Weights { get; } = weights;

    /// <summary>Writes an outcome's bits or reading.</summary>
    public abstract void Write(int outcome, double[] record);

    /// <summary>The state after an outcome, times a number.</summary>
    public Branch Child(int outcome, double scale = 1)
    {
        var child = Collapse(outcome, scale);
        Write(outcome, child.Record);
        return child;
    }

    public virtual void Dispose()
    {
    }

    protected abstract Branch Collapse(int outcome, double scale);
}
