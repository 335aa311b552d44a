using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Qcst.Circuits;
using static Qcst.Compiler.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Qcst.Compiler;

/// <summary>
/// The cost of a pulse of one length: its mean infidelity over some devices, plus charges for passing the target's limits. The
/// parameters are the qubit's <see cref="SineSeries"/>, then the mode's.
/// </summary>
internal sealed class ControlObjective : ILaneObjective
{
    /// <summary>Tones further than this many χ from the transitions do little.</summary>
    public const double WidestInChis = 12;

    private const double QubitSize = 3, ModeSize = 1.5;

    // In multiples of χ. Stronger drives would save a fifth of the time, but mind skew between the lines twice as much, and
    // throw the mode far out after a misread bit. So they are charged for, though not forbidden.
    private const double GentleQubit = 6, GentleMode = 1.2, GentleCharge = 0.5;

    private const double Headroom = 0.9, LimitCharge = 30;

    private readonly ControlProblem problem;
    private readonly ControlModel nominal;
    private readonly DriveLimits limits;
    private Workspace work;

    public ControlObjective(ControlProblem problem, ControlModel nominal, DriveLimits limits, int length, int levels)
    {
        (this.problem, this.nominal, this.limits, Devices) = (problem, nominal, limits, [(nominal, 1)]);
        double width = WidestInChis * Math.Abs(nominal.Chi);
        bool isBrief = length * width < 2 * Math.Tau;
        QubitSeries = SineSeries.For(
            length, limits.Qubit, nominal.Chi * problem.Photons, isBrief ? 2 * Math.Tau / length : width, QubitSize);
        ModeSeries = problem.KeepsPhotons ? null : SineSeries.For(length, limits.Mode, nominal.Chi / 2, width, ModeSize);
        work = NewWorkspace(1, levels);
    }

    public SineSeries QubitSeries { get; }

    /// <summary>Null if the mode is not driven.</summary>
    public SineSeries? ModeSeries { get; }

    public int Steps => work.Grid.Steps;

    public int Parameters => (Coefficients + Bfgs.Width - 1) / Bfgs.Width;

    public int Coefficients => QubitSeries.Parameters + (ModeSeries?.Parameters ?? 0);

    public bool IsOneSearch => true;

    /// <summary>The devices and their weights, which add up to 1. The first is the target itself.</summary>
    public ImmutableArray<(ControlModel Device, double Weight)> Devices { get; set; }

    /// <summary>The infidelity on each device at the last point.</summary>
    public double[] Infidelities { get; private set; } = [];

    /// <summary>Whether the last point was within full scale and the photon limit.</summary>
    public bool IsPlayable { get; private set; }

    /// <summary>The amplitudes that one evaluation follows through a step, times the steps, on all the devices.</summary>
    public double Work => work.Propagation.Work * Devices.Length;

    /// <summary>The kicks model the third level to second order, so the drive stays well below the anharmonicity.</summary>
    private double QubitLimit =>
        Math.Min(Math.Abs(limits.Qubit.FullScale), Math.Abs(nominal.Anharmonicity ?? double.PositiveInfinity) / 7);

    /// <summary>Sets the steps for each cycle of the fastest tone, as a multiple of eight, and the mode's levels.</summary>
    public void Resolve(double fineness, int levels) => work = NewWorkspace(fineness, levels);

    /// <summary>The signals that play a point, the mode's being empty if it is not driven.</summary>
    public ControlPulse Signals(float[] point)
    {
        double[] times = new ControlGrid(QubitSeries.Length, QubitSeries.Length, 0).Times;
        ImmutableArray<Complex> Signal(SineSeries series, int first, DriveLimit limit)
        {
            var drive = new Complex[times.Length];
            new SineSeries.Sampled(series, times).Write(point.AsSpan(first), drive);
            return [.. drive.Select(value => Complex.Conjugate(value) / limit.FullScale)];
        }

        return new(
            Signal(QubitSeries, 0, limits.Qubit),
            ModeSeries is null ? [] : Signal(ModeSeries, QubitSeries.Parameters, limits.Mode));
    }

    /// <summary>Sets <see cref="Infidelities"/> and <see cref="IsPlayable"/>.</summary>
    public double Evaluate(float[] point) => Evaluate(MemoryMarshal.Cast<float, Lanes>(point), new Lanes[Parameters])[0];

    [MethodImpl(Kernel)]
    public Lanes Evaluate(ReadOnlySpan<Lanes> point, Span<Lanes> gradient)
    {
        var (drives, slopes) = (work.Drives, work.Slopes);
        var coefficients = MemoryMarshal.Cast<Lanes, float>(point);
        work.Qubit.Write(coefficients, drives.Qubit);
        work.Mode?.Write(coefficients[QubitSeries.Parameters..], drives.Mode);
        Array.Clear(slopes.Qubit);
        Array.Clear(slopes.Mode);
        (IsPlayable, Infidelities) = (true, new double[Devices.Length]);
        double chi = Math.Abs(nominal.Chi);
        double cost = LimitedBy(drives.Qubit, QubitLimit, slopes.Qubit)
            + LimitedBy(drives.Mode, Math.Abs(limits.Mode.FullScale), slopes.Mode)
            + ExcursionCharge()
            + (problem.ActsMidway ? 0 : Charge(drives.Qubit, GentleQubit * chi, GentleCharge, slopes.Qubit).Charge)
            + Charge(drives.Mode, GentleMode * chi, GentleCharge, slopes.Mode).Charge;
        for (int index = 0; index < Devices.Length; index++)
        {
            var (device, weight) = Devices[index];
            (Infidelities[index], double charge) = work.Propagation.Run(device, drives, weight, slopes);
            cost += weight * (Infidelities[index] + charge);
            IsPlayable &= index > 0 || work.Propagation.MostPhotons <= limits.MaxPhotons;
        }

        var pulled = MemoryMarshal.Cast<Lanes, float>(gradient);
        pulled.Clear();
        work.Qubit.Pull(slopes.Qubit, pulled);
        work.Mode?.Pull(slopes.Mode, pulled[QubitSeries.Parameters..]);
        return All(double.IsFinite(cost) ? (float)cost : float.MaxValue);
    }

    private Workspace NewWorkspace(double fineness, int levels)
    {
        const int StepsInHalfACycle = 4;
        int length = QubitSeries.Length, halfCycles = Math.Max(QubitSeries.Terms, ModeSeries?.Terms ?? 0);
        int steps = (int)Math.Ceiling(fineness * StepsInHalfACycle * (halfCycles + 2));
        var grid = new ControlGrid(length, steps > length ? length * (int)Math.Round((double)steps / length) : steps, levels);
        return new(
            grid,
            new Propagation(problem, nominal, grid, limits.MaxPhotons),
            new(QubitSeries, grid.Times),
            ModeSeries is null ? null : new(ModeSeries, grid.Times));
    }

    /// <summary>The charge for values above some size, and the largest of them. Its gradient is added to the slopes.</summary>
    [MethodImpl(Kernel)]
    private static (double Charge, double Peak) Charge(Complex[] values, double allowed, double weight, Complex[] slopes)
    {
        double charge = 0, peak = 0, rate = weight / values.Length;
        for (int step = 0; step < values.Length; step++)
        {
            if (values[step].Norm() > allowed * allowed)
            {
                double size = values[step].Magnitude, excess = (size / allowed) - 1;
                (charge, peak) = (charge + (rate * excess * excess), Math.Max(peak, size));
                slopes[step] += 2 * rate * excess / allowed / size * values[step];
            }
        }

        return (charge, peak);
    }

    /// <summary>The charge for values that near one of the target's limits.</summary>
    private double LimitedBy(Complex[] values, double limit, Complex[] slopes)
    {
        var (charge, peak) = Charge(values, Headroom * limit, LimitCharge, slopes);

        // The samples fall between the steps, and may be a little higher.
        IsPlayable &= peak < 0.99 * limit;
        return charge;
    }

    /// <summary>The same for how far the mode's drive alone would take an empty mode, which a schedule's rules look at.</summary>
    [MethodImpl(Kernel)]
    private double ExcursionCharge()
    {
        var (path, pulls, dt) = (work.Path, work.PathSlopes, work.Grid.Step);
        Complex sum = 0;
        for (int step = 0; step < path.Length; step++)
        {
            (path[step], pulls[step]) = (sum += dt * work.Drives.Mode[step], 0);
        }

        double charge = LimitedBy(path, Math.Sqrt(limits.MaxPhotons), pulls);
        sum = 0;
        for (int step = path.Length - 1; step >= 0 && charge > 0; step--)
        {
            work.Slopes.Mode[step] += dt * (sum += pulls[step]);
        }

        return charge;
    }

    private sealed record Workspace(ControlGrid Grid, Propagation Propagation, SineSeries.Sampled Qubit, SineSeries.Sampled? Mode)
    {
        public DrivePair Drives { get; } = new(new Complex[Grid.Steps], new Complex[Grid.Steps]);

        public DrivePair Slopes { get; } = new(new Complex[Grid.Steps], new Complex[Grid.Steps]);

        public Complex[] Path { get; } = new Complex[Grid.Steps];

        public Complex[] PathSlopes { get; } = new Complex[Grid.Steps];
    }
}
