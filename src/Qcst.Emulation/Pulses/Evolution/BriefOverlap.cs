namespace Qcst.Emulation;

/// <summary>
/// Mode pulses that overlap a qubit's for a few samples, as skew between the lines makes them. The two drives commute and χ has
/// little time to act, so the modes are displaced just before and after each of a few steps of the qubit's pulse.
/// </summary>
internal sealed class BriefOverlap(Drives drives, StretchEvolution qubitsAlone)
{
    private const int LongestStretch = 32, MostSteps = 8;

    public static BriefOverlap? For(Drives drives, QubitEvolution qubits) =>
        drives is { Length: <= LongestStretch, OnPairs: [], OnQubits: [_, ..], OnModes: [_, ..] }
        && drives.OnModes.TrueForAll(drive => drive.Channel.Qubit < 0)
            ? new BriefOverlap(drives, new StretchEvolution(drives.WithoutModes(), qubits))
            : null;

    /// <summary>The state at the end, or null if its accuracy would take too many steps.</summary>
    public RowState? Run(RowState state, long from, long to)
    {
        double steps = Math.Max(1, Math.Ceiling(Math.Sqrt(Error(state, from, to) / (3 * state.Accuracy.StepError))));
        if (steps > MostSteps || steps > 2 * (to - from))
        {
            return null;
        }

        for (long count = Math.Min((long)steps, to - from), step = 0; step < count; step++)
        {
            long start = from + ((to - from) * step / count), end = from + ((to - from) * (step + 1) / count);
            state = qubitsAlone.Run(qubitsAlone.Prepare(Displaced(state, start, end, 0)), start, end);
            state = Displaced(state, start, end, 1);
        }

        return state;
    }

    private static double Area(Drive drive, long from, long to) =>
        drive.Samples[(int)from..(int)to].Sum(sample => sample.Magnitude);

    /// <summary>The size of the double commutators of χ with the drives, for one step.</summary>
    private double Error(RowState state, long from, long to)
    {
        double turn = drives.OnQubits.Sum(drive => Area(drive, from, to));
        return drives.OnModes.Sum(drive =>
        {
            int mode = drive.Channel.Mode;
            double way = Area(drive, from, to), radius = state.Rows.Max(row => row.Offsets[mode].Magnitude) + way
                + (Math.Sqrt(FockBlock.Covering(state.Rows)[mode]) / 2);
            double chi = drives.Device.Modes[mode].Couplings.Sum(coupling => Math.Abs(coupling.Shift.Frequency));
            return (chi + Math.Abs(drives.Device.Modes[mode].Kerr * radius * radius))
                * (to - from) * way * (way + (radius * turn)) / 12;
        });
    }

    /// <summary>Each sample is shared between the two ends of its step, by how near it is to each.</summary>
    private RowState Displaced(RowState state, long start, long end, int side)
    {
        foreach (var drive in drives.OnModes)
        {
            var (mode, alpha) = (drive.Channel.Mode, Complex.Zero);
            for (long k = start; k < end; k++)
            {
                alpha -= Complex.ImaginaryOne * drive.Samples[k] * Math.Abs(1 - side - ((k - start + 0.5) / (end - start)));
            }

            state = state.Map(row => row.Displaced(mode, alpha)).WithCentre(mode, state.Centres[mode] + alpha);
        }

        return state;
    }
}
