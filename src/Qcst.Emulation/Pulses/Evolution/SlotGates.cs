using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Emulation;

/// <summary>
/// The gates that can fill a slot. All are Gaussian, so they move the displaced frames as they would move a point.
/// </summary>
internal static class SlotGates
{
    public static Operation For(Slot slot, IReadOnlyDictionary<string, Operation> slots)
    {
        if (!slots.TryGetValue(slot.Name, out var gate))
        {
            throw new QcstException(
                $"nothing fills the slot {Quoted.Text(slot.Name)}",
                "Emulate the program that the schedule came from, which names the gate under test.");
        }

        return gate.Gate is Gate.Rotate or Gate.Displace or Gate.Squeeze or Gate.BeamSplitter
            && gate.Modes.Length == slot.Modes.Length
            ? gate
            : throw new QcstException(
                $"the slot {Quoted.Text(slot.Name)} on {slot.Modes.Length} modes cannot hold the gate {gate.Gate}",
                "Use a rotation, a displacement or a squeeze on one mode, or a beam splitter on two.");
    }

    public static RowState Apply(RowState state, SlotFill slot, DeviceRates device)
    {
        // The state is held without the turn that detuning gives a frame, and the gate is meant with it.
        RowState Turned(RowState start, int sign) =>
            slot.Modes.Aggregate(
                start, (sofar, mode) => sofar.TurnMode(mode, sign * device.Drift(device.ModeFrames[mode], slot.Time)));

        var (gate, first) = (slot.Gate, slot.Modes[0]);
        state = Turned(state, +1);
        state = gate.Gate switch
        {
            Gate.Rotate => state.TurnMode(first, -gate.Arguments[0]),
            Gate.Displace =>
                state.Map(row => row.Displaced(first, gate.Alpha)).WithCentre(first, state.Centres[first] + gate.Alpha),
            Gate.Squeeze => Squeeze(state, first, gate.Arguments[0], Phasor.Of(gate.Arguments[1])),
            _ => Split(state, first, slot.Modes[1], gate.Arguments[0] / 2, Phasor.Of(gate.Arguments[1])),
        };
        return Turned(state, -1);
    }

    private static RowState Squeeze(RowState state, int mode, double r, Complex direction)
    {
        Complex Moved(Complex alpha) => (Math.Cosh(r) * alpha) - (Math.Sinh(r) * direction * Complex.Conjugate(alpha));
        var generator = new ModeOperator(RaiseTwo: -r / 2 * direction, LowerTwo: r / 2 * Complex.Conjugate(direction));
        return state
            .Rework((row, work) => work.Apply(row, mode, line => line.Exponentiate(generator)))
            .Map(row => row.WithOffset(mode, Moved(row.Offsets[mode])))
            .WithCentre(mode, Moved(state.Centres[mode]));
    }

    private static RowState Split(RowState state, int a, int b, double angle, Complex direction)
    {
        Complex[] Moved(Complex[] points)
        {
            Complex[] moved = [.. points];
            var across = new Complex(0, -Math.Sin(angle));
            moved[a] = (Math.Cos(angle) * points[a]) + (across * direction * points[b]);
            moved[b] = (Math.Cos(angle) * points[b]) + (across * Complex.Conjugate(direction) * points[a]);
            return moved;
        }

        var hop = new Complex(0, -Math.IEEERemainder(angle, 2 * Math.PI)) * direction;
        return (state with { Centres = Moved(state.Centres) })
            .Map(row => row with { Offsets = Moved(row.Offsets), Block = Split(row.Block, a, b, hop) })
            .Rework((row, work) => work.Trim(work.Trim(row, a), b));
    }

    /// <summary>Applies exp(hop·a†b − h.c.), on enough levels for all the photons to be in either mode.</summary>
    private static FockBlock Split(FockBlock block, int a, int b, Complex hop)
    {
        int[] levels = [.. block.Levels];
        int count = levels[a] = levels[b] = levels[a] + levels[b] - 1;
        int strideA = FockBlock.SizeOf(levels.AsSpan(a + 1)), strideB = FockBlock.SizeOf(levels.AsSpan(b + 1));
        Complex[] data = [.. block.In(levels)];
        var generator = new BandMatrix(FockBlock.SizeOf(levels));
        for (int index = 0; index < generator.Size; index++)
        {
            int inA = index / strideA % count, inB = index / strideB % count;
            if (inA > 0 && inA + inB < count)
            {
                var element = hop * Math.Sqrt(inA * (inB + 1.0));
                generator.Add(index, strideB - strideA, element);
                generator.Add(index + strideB - strideA, strideA - strideB, -Complex.Conjugate(element));
            }
        }

        new OdeStepper(data.Length, 1e-24 * block.Norm).Exponentiate(data, generator.Apply, generator.Bound, 1);
        return new FockBlock(levels, data);
    }
}
