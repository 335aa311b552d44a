using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Emulation;

/// <summary>
/// Estimates the work of a density matrix, in matrix elements times evaluations of the master equation. The levels come from one
/// branch without noise, widened by how far the noise can carry each mode from it.
/// </summary>
/// <param name="timeline">The schedule with its noise.</param>
/// <param name="qubits">The qubits that can leave |0⟩.</param>
internal sealed class DensityCost(Timeline timeline, int[] qubits)
{
    private const int LargestDimension = 1024, MostRecords = 1 << 16;

    private readonly DeviceRates device = timeline.Device;

    // For each mode, the time integrals of its classical |α| and |α|², and its largest |α|.
    private readonly (double Linear, double Square, double Peak)[] exposures =
        new (double, double, double)[timeline.Device.Modes.Length];

    // For each mode, how far readouts can have turned it from the branch that is followed, and the radius that they met it at.
    private readonly (double Turned, double Radius)[] kicked = new (double, double)[timeline.Device.Modes.Length];
    private double elapsed;

    /// <summary>The work, or infinity as soon as it is seen to pass a limit.</summary>
    public double UpTo(double mostWork, Branching noiseless, RowState input)
    {
        double patterns = qubits.Aggregate(1.0, (count, qubit) => count * device.Qubits[qubit].Levels), work = 0, records = 1;
        var branch = noiseless.Start(input);
        foreach (var step in timeline.Steps)
        {
            if (step is SplitStep split)
            {
                Array.ForEach((split as QubitReading)?.Kicks ?? [], kick => Expose(kick, branch.State));
                (branch, records) = (Branching.Split(branch, split).MaxBy(child => child.State.Weight)!, 2 * records);
            }
            else if (step is Stretch exposed)
            {
                Expose(new Drives(device, exposed, branch.Controller), branch.State);
            }

            branch = step is SplitStep ? branch : noiseless.Advance(branch, step);
            double[] levels = [.. device.Modes.Select((_, mode) => Levels(branch.State, mode))];
            double dimension = levels.Aggregate(patterns, (product, count) => product * count);
            work += records * dimension * dimension * (step is Stretch stretch ? Evaluations(stretch, branch.State, levels) : 1);

            // A readout's turn is applied in the plain Fock basis.
            double plain = kicked.Select((kick, mode) => Math.Pow(Math.Sqrt(levels[mode]) + kick.Radius, 2))
                .Aggregate(patterns, (product, count) => product * count);
            if (dimension > LargestDimension || plain > 2 * LargestDimension || work > mostWork)
            {
                return double.PositiveInfinity;
            }
        }

        return records <= MostRecords ? work : double.PositiveInfinity;
    }

    private static Complex MeanOffset(RowState state, int mode) =>
        state.Rows.Aggregate(Complex.Zero, (sum, row) => sum + (row.Weight * row.Offsets[mode])) / state.Weight;

    private void Expose(Drives drives, RowState state)
    {
        elapsed += drives.Length;
        for (int mode = 0; mode < exposures.Length; mode++)
        {
            var plain = drives.OnModes.FindAll(drive => drive.Channel.Mode == mode && drive.Channel.Qubit < 0);
            var alpha = MeanOffset(state, mode);
            for (long time = 0, step = plain.Count > 0 ? 1 : drives.Length; time < drives.Length; time += step)
            {
                alpha = plain.Aggregate(alpha, (sofar, drive) => sofar - (Complex.ImaginaryOne * drive.Samples[time]));
                var (linear, square, peak) = exposures[mode];
                exposures[mode] =
                    (linear + (step * alpha.Magnitude), square + (step * alpha.Norm()), Math.Max(peak, alpha.Magnitude));
            }
        }
    }

    private void Expose(ReadoutKick kick, RowState state)
    {
        double radius = MeanOffset(state, kick.Mode).Magnitude, angle = Math.Abs(kick.Excited - kick.Ground) + (7 * kick.Blur);
        kicked[kick.Mode] = (kicked[kick.Mode].Turned + (radius * angle), Math.Max(kicked[kick.Mode].Radius, radius));
    }

    private double Levels(RowState state, int mode)
    {
        var (rates, (linear, square, peak), mean) = (device.Modes[mode], exposures[mode], MeanOffset(state, mode));
        double radius = state.Rows.Max(row =>
            Math.Sqrt(row.Block.Levels[mode] + 2) + (1.5 * (row.Offsets[mode] - mean).Magnitude));

        // Jitter and a qubit's jumps turn a bright mode, and heating gives it a tail. Weights down to about e^−27 are kept.
        double flips = rates.Couplings.Sum(
            coupling => device.Qubits[coupling.Qubit].Noise.Relaxes ? Math.Abs(coupling.Shift.Frequency) : 0);
        double turned = Math.Min(2 * peak, double.Hypot(7 * Math.Sqrt(rates.Noise.Dephasing * square), flips * linear / 2))
            + Math.Min(2 * kicked[mode].Radius, kicked[mode].Turned);
        double thermal = rates.Noise.Up * Math.Min(elapsed, 1 / Math.Max(rates.Noise.Down - rates.Noise.Up, double.Epsilon));
        return Math.Pow(radius + turned, 2) + (27 / Math.Log(1 + (1 / thermal)));
    }

    private double Evaluations(Stretch stretch, RowState state, double[] levels)
    {
        double QubitRate(int qubit)
        {
            var rates = device.Qubits[qubit];
            bool resolved = rates.DecaysInterfere(
                level => state.Rows.Sum(row => row.Pattern[qubit] == level ? row.Weight : 0) / state.Weight);
            return rates.JumpRate(2) + (resolved ? Math.Abs(rates.Anharmonicity) : 0);
        }

        double ModeRate(ModeRates mode, int index)
        {
            var shift = mode.Couplings.Aggregate(default(Spectrum), (sum, coupling) => sum + coupling.Shift);
            double count = levels[index], kerr = Math.Abs(mode.Kerr) + Math.Abs(shift.Kerr) + mode.Noise.Dephasing;
            double outer = Math.Sqrt(count) + (2 * MeanOffset(state, index).Magnitude);
            return (Math.Sqrt(count) * outer * ((2 * Math.Abs(shift.Frequency)) + mode.Noise.Down + mode.Noise.Up))
                + (kerr * count * outer * outer);
        }

        bool turnsQubit = stretch.Tones.Any(tone => device.Channels[tone.Shape.Channel].Kind == ChannelKind.Qubit);
        return 4 + (stretch.Length * ((6 * (qubits.Sum(QubitRate) + device.Modes.Select(ModeRate).Sum()))
            + (turnsQubit ? 16 : stretch.Tones.Length > 0 ? 4 : 0)));
    }
}
