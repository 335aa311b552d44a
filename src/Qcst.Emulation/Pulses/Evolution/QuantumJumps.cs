namespace Qcst.Emulation;

/// <summary>
/// Noisy histories of a stretch, from one state and with one history of the modes' jitter. A jump comes when the weight of the
/// state has fallen to a random threshold, so all the histories without one end alike, and that end is computed once.
/// </summary>
internal sealed class QuantumJumps
{
    private readonly Drives drives;
    private readonly DeviceRates device;
    private readonly StretchEvolution evolution;
    private readonly RowState start, unbroken;
    private readonly double startWeight, unbrokenWeight;

    /// <param name="drives">The drives, with their jitter.</param>
    /// <param name="evolution">The evolution under them.</param>
    /// <param name="start">The prepared state.</param>
    public QuantumJumps(Drives drives, StretchEvolution evolution, RowState start)
    {
        (this.drives, device, this.evolution, this.start) = (drives, drives.Device, evolution, start);
        unbroken = evolution.Run(start, 0, drives.Length);
        (startWeight, unbrokenWeight) = (start.Weight, unbroken.Weight);
    }

    /// <summary>The normalised end of a history without jumps.</summary>
    public RowState WithoutJumps() => unbroken.Normalised();

    /// <summary>Draws a history, and gives its normalised end, or null if it has no jump.</summary>
    public RowState? Draw(ShotRandom random)
    {
        double threshold = startWeight * (1 - random.NextDouble());
        if (unbrokenWeight >= threshold)
        {
            return null;
        }

        var (state, time) = JumpAt(threshold, start, 0, unbroken, random);
        for (state = state.Normalised(); time < drives.Length; state = state.Normalised())
        {
            threshold = state.Weight * (1 - random.NextDouble());
            var end = evolution.Run(state, time, drives.Length);
            (state, time) = end.Weight >= threshold ? (end, drives.Length) : JumpAt(threshold, state, time, end, random);
        }

        return state;
    }

    /// <summary>
    /// Finds the sample in which the weight crosses a threshold, and jumps at one end of it, either being as likely.
    /// </summary>
    private (RowState State, long Time) JumpAt(double threshold, RowState before, long early, RowState after, ShotRandom random)
    {
        long late = drives.Length;
        for (int tries = 0; late - early > 1; tries++)
        {
            // The logarithm of the weight is nearly linear in time. Halving now and then covers the cases where it is not.
            double share = tries % 4 == 3
                ? 0.5 : Math.Log(before.Weight / threshold) / Math.Log(before.Weight / Math.Max(after.Weight, 1e-100));
            long time = Math.Clamp(early + (long)(share * (late - early)), early + 1, late - 1);
            var state = evolution.Run(before, early, time);
            (before, early, after, late) = state.Weight >= threshold ? (state, time, after, late) : (before, early, state, time);
        }

        // Rounding can cross a threshold where no jump is possible.
        return (random.NextDouble() < 0.5 || !(after.Weight > 0)) && Jump(before, random) is { } jumped
            ? (jumped, early) : (Jump(after, random) ?? after, late);
    }

    private RowState? Jump(RowState state, ShotRandom random)
    {
        var candidates = Candidates(state).Where(candidate => candidate.Rows.Length > 0).ToList();
        double pick = random.NextDouble() * candidates.Sum(candidate => candidate.Weight);

        // A qubit's jump changes how its modes turn, and so which frames suit them.
        return candidates.Find(candidate => (pick -= candidate.Weight) < 0) is { } jumped
            ? evolution.Prepare(jumped.Map(row => row.Balanced()))
            : null;
    }

    /// <summary>Each Lindblad operator applied to the state. The weights are the rates.</summary>
    private IEnumerable<RowState> Candidates(RowState state)
    {
        foreach (var (qubit, (_, _, noise, _, _)) in device.Qubits.Index())
        {
            yield return Jumps.OnQubit(state, qubit, -1, level => Math.Sqrt(level * noise.Down));
            yield return Jumps.OnQubit(state, qubit, +1, level => level == 0 ? Math.Sqrt(noise.Up) : 0);
            yield return Jumps.OnQubit(state, qubit, 0, level => level * Math.Sqrt(noise.Dephasing));
        }

        var relaxing = device.Modes.Index().Where(mode => mode.Item.Noise.Relaxes && !state.IsSpectator(mode.Index));
        foreach (var (mode, rates) in relaxing)
        {
            yield return Jumps.Lowered(state, mode, state.Centres[mode], rates.Noise.Down);
            yield return Jumps.Raised(state, mode, state.Centres[mode], rates.Noise.Up);
        }
    }
}
