using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// Evolves a mode while every qubit that acts on it keeps its level. Each row's frame then follows its own classical path,
/// so neither 900 photons nor a conditional displacement costs a single level.
/// </summary>
internal sealed class ModeEvolution(Drives drives, int mode, long from, long to)
{
    private readonly ModeRates rates = drives.Device.Modes[mode];

    public RowState Apply(RowState state)
    {
        bool atOrigin = state.Centres[mode] == 0 && Array.TrueForAll(state.Rows, row => row.Offsets[mode] == 0);
        bool linear = !rates.Noise.Relaxes && Array.TrueForAll(state.Rows, row => SpectrumOf(row.Pattern).Kerr == 0);
        if (!drives.DrivesMode(mode) && (atOrigin || linear))
        {
            var idled = state.Precess(mode, pattern => (to - from) * SpectrumOf(pattern), (to - from) * (rates.Noise.Down + rates.Noise.Up) / 2);
            return rates.Noise.Up > 0 ? idled.Times(Math.Exp(-(to - from) * rates.Noise.Up / 2)) : idled;
        }

        // Rows that feel the same Hamiltonian share a path. Without Kerr or damping, it does not matter where they start.
        ulong others = ulong.MaxValue;
        foreach (var drive in drives.OnModes)
        {
            others &= drive.Channel is { Qubit: >= 0 and var qubit } && drive.Channel.Mode == mode ? ~(1UL << qubit) : others;
        }

        var centreDrive = drives.Total(mode, null);
        var classes = state.Rows.GroupBy(row => (SpectrumOf(row.Pattern), row.Pattern.Without(others), linear ? 0 : row.Offsets[mode])).ToArray();
        double weight = state.Weight;
        var parts = Workers.Map(classes.Length, classes.Length >= 64, index =>
        {
            Row[] rows = [.. classes[index]];
            var (spectrum, signs, start) = classes[index].Key;
            var drive = others == ulong.MaxValue ? centreDrive : drives.Total(mode, signs);
            var path = new ClassicalPath(spectrum, rates.Noise, drive, centreDrive, state.Accuracy) { Time = from, Alpha = start, Centre = state.Centres[mode] };
            var part = state with { Rows = rows, Lost = 0 };
            double share = weight > 0 ? part.Weight / weight : 0;
            part = linear ? FollowLinear(part, path) : Follow(part, path, spectrum.Kerr, share);
            return (part.Rows, Lost: part.Lost * share, path.Centre);
        });
        return state.WithCentre(mode, parts[0].Centre) with { Rows = [.. parts.SelectMany(part => part.Rows)], Lost = state.Lost + parts.Sum(part => part.Lost) };
    }

    /// <summary>The shifts of driven qubits are left to <see cref="QubitEvolution"/>.</summary>
    private Spectrum SpectrumOf(Pattern pattern) => rates.SpectrumFor(pattern.Without(drives.DrivenQubits));

    private RowState FollowLinear(RowState part, ClassicalPath path)
    {
        path.Leg(to, 0, null);
        return part.TurnMode(mode, -path.Angle).Map(row => row.Displaced(mode, path.Alpha).Times(path.Factor));
    }

    private RowState Follow(RowState part, ClassicalPath path, double kerr, double share)
    {
        // Errors count against the whole state, so a faint row gets by with fewer levels and steps.
        var accuracy = part.Accuracy;
        share = Math.Max(share, 100 * accuracy.Tail);
        part = part with { Accuracy = accuracy with { Tail = accuracy.Tail / share } };
        while (path.Time < to)
        {
            double radius = Radius(part);
            var residual = ResidualSteps.OfThisThread;
            residual.Start(kerr, rates.Noise);
            path.Leg(to, radius, residual);
            var generators = residual.Generators(radius, accuracy.StepError / Math.Sqrt(share));
            var rows = part.Rows;
            part = part.Rework((index, work) => work.Apply(rows[index], mode, line =>
            {
                generators.ForEach(generator => line.Exponentiate(generator));
                line.Turn(-path.Angle);
            }).WithOffset(mode, path.Alpha).Times(path.Factor));
        }

        return part;
    }

    /// <summary>A radius in phase space that weighs the outer levels as the leading errors do: ⟨(n + 2)⁴⟩^⅛.</summary>
    private double Radius(RowState part)
    {
        double[] populations = new double[FockBlock.Covering(part.Rows)[mode]];
        foreach (var row in part.Rows)
        {
            row.Block.AddPopulations(mode, row.Factor.Norm(), populations);
        }

        double moment = 0, total = double.Epsilon;
        for (int level = 0; level < populations.Length; level++)
        {
            double square = (level + 2.0) * (level + 2);
            (moment, total) = (moment + (square * square * populations[level]), total + populations[level]);
        }

        return Math.Sqrt(Math.Sqrt(Math.Sqrt(moment / total)));
    }
}
