namespace Qcst.Emulation;

/// <summary>
/// Integrates a <see cref="JointSystem"/> sample by sample. Whenever weight nears a mode's last level, it adds levels and goes
/// back.
/// </summary>
/// <param name="system">The space and its Hamiltonian.</param>
/// <param name="accuracy">The weight allowed in the last levels, and the error of a step, both for a state of weight 1.</param>
internal abstract class DenseEvolution(JointSystem system, Accuracy accuracy)
{
    // The Hamiltonian moves weight by two levels at most, so none passes these unseen.
    private const int EdgeLevels = 2;

    // The edge is checked after at most this much of the generator's norm.
    private const double LongestLeg = 24;

    private OdeStepper? stepper;

    /// <summary>The levels of each mode.</summary>
    public required int[] Levels { get; set; }

    public required Complex[] Data { get; set; }

    public required Complex[] Centres { get; set; }

    /// <summary>
    /// For each pattern, the time integral of the energy that the frames hold, which the caller must still apply.
    /// </summary>
    public double[] Phases { get; } = new double[system.Patterns.Length];

    /// <summary>The largest weight that was left in the last levels.</summary>
    public double EdgeWeight { get; private set; }

    protected JointSystem System => system;

    protected int Dimension => system.Patterns.Length * FockBlock.SizeOf(Levels);

    /// <summary>A bound on the norm of <see cref="Apply"/>.</summary>
    protected abstract double Bound { get; }

    public void Run(long from, long to)
    {
        Drive[] drives = [.. system.Drives.OnQubits, .. system.Drives.OnModes, .. system.Drives.OnPairs];
        Grow(system.Modes, _ => EdgeLevels);
        Complex[] before = [];
        while (from < to)
        {
            before = before.Length == Data.Length ? before : new Complex[Data.Length];
            Data.CopyTo(before, 0);
            var velocities = system.Velocities(from);
            long end = Leg(from, Drives.NextChange(drives, from, to), velocities);
            double[] edges = Array.ConvertAll(system.Modes, mode => Populations(mode)[^EdgeLevels..].Sum());
            if (Array.Exists(edges, edge => edge > accuracy.Tail))
            {
                Data = before;
                Grow([.. system.Modes.Where((_, k) => edges[k] > accuracy.Tail)], levels => 2 + (levels / 16));
                continue;
            }

            AddPhases(velocities, end - from);
            (Centres, from, EdgeWeight) = (CentresAfter(velocities, end - from), end, Math.Max(EdgeWeight, edges.Sum()));
        }
    }

    /// <summary>Sets the generator to that of a sample, with the frames at some points.</summary>
    protected abstract void Prepare(long sample, Complex[] centres);

    /// <summary>The time derivative of <paramref name="state"/>.</summary>
    protected abstract void Apply(Complex[] state, Complex[] slope);

    /// <summary>The weight in each level of a mode.</summary>
    protected abstract double[] Populations(int mode);

    /// <summary>The axes of <see cref="Data"/> after any columns, for some levels of the modes.</summary>
    protected abstract int[] Axes(int[] levels);

    private void Grow(int[] modes, Func<int, int> extra)
    {
        int[] levels = [.. Levels.Select((count, mode) => count + (modes.Contains(mode) ? extra(count) : 0))];
        (Data, Levels) = ([.. new FockBlock(Axes(Levels), Data).In(Axes(levels))], levels);
        stepper = new OdeStepper(Data.Length, accuracy.StepError * accuracy.StepError);
    }

    /// <summary>Evolves through some of a time in which no drive changes, and says how far it came.</summary>
    private long Leg(long from, long limit, Complex[] velocities)
    {
        Prepare(from, Centres);
        double bound = Bound;
        if (Array.TrueForAll(velocities, velocity => velocity == 0))
        {
            long length = (long)Math.Clamp(LongestLeg / bound, 1, limit - from);
            stepper!.Exponentiate(Data, Apply, bound, length);
            return from + length;
        }

        double prepared = 0;
        stepper!.Integrate(
            Data,
            (time, state, slope) =>
            {
                if (time != prepared)
                {
                    Prepare(from, CentresAfter(velocities, prepared = time));
                }

                Apply(state, slope);
            },
            bound,
            1);
        return from + 1;
    }

    private Complex[] CentresAfter(Complex[] velocities, double time) =>
        [.. Centres.Select((centre, mode) => centre + (time * velocities[mode]))];

    /// <summary>The energy is a quartic in time, which Gauss's three-point rule integrates exactly.</summary>
    private void AddPhases(Complex[] velocities, double time)
    {
        foreach (var (point, weight) in GaussRules.Uniform(3))
        {
            var centres = CentresAfter(velocities, point * time);
            double driveEnergy = -velocities.Zip(centres, (velocity, centre) => (velocity * Complex.Conjugate(centre)).Imaginary)
                .Sum();
            for (int index = 0; index < Phases.Length; index++)
            {
                Phases[index] += time * weight * (driveEnergy + system.FrameEnergy(system.Patterns[index], centres));
            }
        }
    }
}
