namespace Qcst.Emulation;

/// <summary>
/// Evolves a mode while every qubit that acts on it keeps its level. Each row's frame then follows its own classical path,
/// so neither 900 photons nor a conditional displacement costs a single level.
/// </summary>
internal sealed class ModeEvolution(Drives drives, int mode, long from, long to)
{
    private readonly ModeRates rates = drives.Device.Modes[mode];

    /// <summary>A further detuning of the mode in each row.</summary>
    public Func<Row, double>? ShiftOf { get; init; }

    public RowState Apply(RowState state)
    {
        bool linear = !rates.Noise.Relaxes && Array.TrueForAll(state.Rows, row => SpectrumOf(row).Kerr == 0);
        if (drives.DrivesMode(mode) || !(linear || state.IsAt(mode, 0)))
        {
            return Follow(state, linear);
        }

        double decay = (to - from) * (rates.Noise.Down + rates.Noise.Up) / 2;
        var idled = state.Map(row => row.Precessed(mode, (to - from) * SpectrumOf(row), decay));
        return rates.Noise.Up > 0 ? idled.Times(Math.Exp(-(to - from) * rates.Noise.Up / 2)) : idled;
    }

    /// <summary>The shifts of driven qubits are left to <see cref="QubitEvolution"/>.</summary>
    private Spectrum SpectrumOf(Row row) =>
        rates.SpectrumFor(row.Pattern.Without(drives.DrivenQubits))
        + new Spectrum(drives.ModeShifts[mode] + (ShiftOf?.Invoke(row) ?? 0), 0);

    private RowState Follow(RowState state, bool linear)
    {
        // Rows that feel the same Hamiltonian share a path. Without Kerr or damping, it does not matter where they start.
        Drive[] sounding = [.. drives.OnModes.FindAll(drive => drive.Channel.Mode == mode)];
        ulong others = ~sounding.Aggregate(
            0UL, (mask, drive) => drive.Channel.Qubit < 0 ? mask : mask | (1UL << drive.Channel.Qubit));
        var batches = state.Rows
            .GroupBy(row => new PathKey(SpectrumOf(row), row.Pattern.Without(others), linear ? 0 : row.Offsets[mode]))
            .Chunk(Simd.Lanes).ToArray();
        double weight = state.Weight + double.Epsilon, cut = state.Cut;
        var parts = Workers.Map(batches.Length, batches.Length >= 32, index =>
        {
            var keys = Array.ConvertAll(batches[index], rows => rows.Key);
            var classes = Array.ConvertAll(batches[index], rows => rows.ToArray());
            var paths =
                new ClassicalPaths(keys, sounding, rates.Noise, state.Accuracy) { Time = from, Centre = state.Centres[mode] };
            var work = new LineWork(cut);
            if (linear)
            {
                FollowLinear(classes, paths);
            }

            while (paths.Time < to)
            {
                FollowLeg(classes, keys, paths, work, state.Accuracy.StepError * Math.Sqrt(weight));
            }

            return (Rows: classes, work.Lost, paths.Centre);
        });
        return state.WithCentre(mode, parts[0].Centre) with
        {
            Rows = [.. parts.SelectMany(part => part.Rows).SelectMany(rows => rows)],
            Lost = state.Lost + (parts.Sum(part => part.Lost) / weight),
        };
    }

    private void FollowLinear(Row[][] classes, ClassicalPaths paths)
    {
        paths.Leg(to, 0, null);
        for (int lane = 0; lane < classes.Length; lane++)
        {
            var (turn, alpha, factor) = (new Spectrum(paths.Angle(lane), 0), paths.Alpha(lane), paths.Factor(lane));
            classes[lane] = Array.ConvertAll(classes[lane], row =>
                row.Precessed(mode, turn, 0).Displaced(mode, alpha).Times(factor));
        }
    }

    /// <summary>Errors count against the whole state, so faint rows get by with fewer steps.</summary>
    private void FollowLeg(Row[][] classes, PathKey[] keys, ClassicalPaths paths, LineWork work, double error)
    {
        List<MagnusPlan> plans = [.. classes.Select((rows, lane) =>
            new MagnusPlan(lane, keys[lane].Spectrum.Kerr, Radius(rows), error / Math.Sqrt(rows.Sum(row => row.Weight))))];
        var residual = ResidualSteps.OfThisThread;
        residual.Clear();
        paths.Leg(to, plans.Max(plan => plan.Radius), residual);
        residual.Plan(plans, rates.Noise);
        foreach (var plan in plans)
        {
            var (angle, alpha, factor) = (paths.Angle(plan.Lane), paths.Alpha(plan.Lane), paths.Factor(plan.Lane));
            classes[plan.Lane] = work.Map(classes[plan.Lane], (row, own) => own.Apply(row, mode, line =>
            {
                plan.Apply(line);
                line.Turn(-angle);
            }).WithOffset(mode, alpha).Times(factor));
        }
    }

    /// <summary>A radius in phase space that weighs the outer levels as the leading errors do: ⟨(n + 2)⁴⟩^⅛.</summary>
    private double Radius(Row[] rows)
    {
        double moment = 0, total = double.Epsilon;
        foreach (var row in rows)
        {
            (moment, total) = (moment + (LeanComplex.Norm(row.Factor) * row.Block.FourthMoment(mode)), total + row.Weight);
        }

        return Math.Sqrt(Math.Sqrt(Math.Sqrt(moment / total)));
    }
}
