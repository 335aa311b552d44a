using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// Makes an operation happen only for the outcomes that reach it. A circuit can ask no more than that one bit is 1, or feed a
/// phase forward from several, so other conditions are built from those two, exactly up to a global phase.
/// </summary>
internal sealed class QasmConditions(QasmGroups groups, QasmFlow flow)
{
    private const double Negligible = 1e-14;

    private readonly Dictionary<QasmValue, Bit> flags = [];

    /// <summary>Adds the unitary that a selector picks for each outcome.</summary>
    public void Add(QasmValue selector, IReadOnlyList<QasmUnitary> cases, QasmToken at)
    {
        if (cases.Count > 1 && cases.All(one => one.Operations is [{ Gate: Gate.Phase or Gate.Rz }]))
        {
            var angle = flow.Compute(at, [selector], k => QasmScalar.Float(cases[(int)k[0].Whole].Operations[0].Arguments[0]));
            FeedPhase(cases[0].Operations[0].Qubits[0], angle, flow.Active, at);
            return;
        }

        foreach (var (index, unitary) in cases.Index())
        {
            var when = flow.And(flow.Active, flow.Compute(at, [selector], k => QasmScalar.Truth(k[0].Whole == index)));
            foreach (var op in unitary.Operations.Where(_ => !when.IsNever))
            {
                Add(op, when, at);
            }
        }
    }

    /// <summary>Under a condition, a copy in the spare qubit is read, so that other outcomes keep their state.</summary>
    public QasmResult Measure(Gate gate, QasmWire wire, QasmToken at)
    {
        if (flow.Active.IsAlways)
        {
            return groups.Measure(gate, wire, at);
        }

        RequireQubit(wire, at);
        Add(Operation.On(Gate.Cx, new Qubit(wire.Index), QasmGroups.Spare), flow.Active, at);
        return groups.MeasureSpare(at);
    }

    /// <summary>A reset that only some outcomes reach.</summary>
    public void Reset(QasmWire wire, QasmToken at)
    {
        RequireQubit(wire, at);
        var qubit = new Qubit(wire.Index);
        var op = flow.Active is { Bits: [var bit], Table: [_, { IsTrue: true }] }
            ? Operation.On(Gate.Reset, qubit) with { Condition = bit.Unnamed }
            : Operation.On(Gate.X, qubit) with { Condition = Measure(Gate.Measure, wire, at).Unnamed };
        groups.Add(op, at);
    }

    private static void RequireQubit(QasmWire wire, QasmToken at)
    {
        if (wire.IsMode)
        {
            throw at.Error($"{at.Shown} on a mode cannot depend on a measurement", "Move it out of the condition.");
        }
    }

    private void Add(Operation op, QasmValue when, QasmToken at)
    {
        switch (when)
        {
            case { IsAlways: true }:
                groups.Add(op, at);
                break;
            case { Bits: [var bit], Table: [_, { IsTrue: true }] }:
                groups.Add(op with { Condition = bit.Unnamed }, at);
                break;
            case { Bits: [var bit] }:
                // What is wanted on a 0 is always done, and undone on a 1.
                groups.Add(op, at);
                groups.Add(op.Info.Invert!(op) with { Condition = bit.Unnamed }, at);
                break;
            case var _ when op.Info.Matrix is { } matrix:
                Rotate(op.Qubits[0], matrix(op.Arguments), when, at);
                break;
            default:
                groups.Add(op with { Condition = Flag(when, at) }, at);
                break;
        }
    }

    /// <summary>A one-qubit gate is a phase in the basis of its own axis, and a phase can be fed forward.</summary>
    private void Rotate(Qubit qubit, QubitMatrix matrix, QasmValue when, QasmToken at)
    {
        // With unit determinant, the matrix is cos(θ/2) − i (x X + y Y + z Z), where (x, y, z) has the length sin(θ/2).
        var scale = Complex.Sqrt((matrix.M00 * matrix.M11) - (matrix.M01 * matrix.M10));
        var (top, bottom) = (matrix.M00 / scale, matrix.M10 / scale);
        var (x, y, z) = (-bottom.Imaginary, bottom.Real, -top.Imaginary);
        if (bottom.Magnitude < Negligible)
        {
            FeedPhase(qubit, QasmValue.Of(QasmScalar.Float((matrix.M11 / matrix.M00).Phase)), when, at);
            return;
        }

        double theta = 2 * Math.Atan2(double.Hypot(bottom.Magnitude, z), top.Real);
        var toAxis = Operation.On(Gate.U, qubit, Math.Atan2(bottom.Magnitude, z), Math.Atan2(y, x), 0);
        groups.Add(toAxis.Info.Invert!(toAxis), at);
        FeedPhase(qubit, QasmValue.Of(QasmScalar.Float(theta)), when, at);
        groups.Add(toAxis, at);
    }

    private void FeedPhase(Qubit qubit, QasmValue angle, QasmValue when, QasmToken at)
    {
        var formula = flow.Choose(when, angle, QasmValue.Of(QasmScalar.Float(0))).ToFormula();
        groups.Add(Operation.On(Gate.FeedPhase, qubit) with { Angle = formula }, at);
    }

    /// <summary>A bit that holds a condition on several, made by flipping the spare qubit and measuring it.</summary>
    private Bit Flag(QasmValue when, QasmToken at)
    {
        if (!flags.TryGetValue(when, out var flag))
        {
            Add(Operation.On(Gate.X, QasmGroups.Spare), when, at);
            flags[when] = flag = groups.MeasureSpare(at).Unnamed;
        }

        return flag;
    }
}
