using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcst.Circuits;
using static Qcst.Compiler.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Qcst.Compiler;

/// <summary>How finely a pulse is followed.</summary>
/// <param name="Length">The pulse's samples.</param>
/// <param name="Steps">The equal steps that it is cut into.</param>
/// <param name="Levels">The mode's levels, a multiple of the number of lanes.</param>
internal sealed record ControlGrid(int Length, int Steps, int Levels)
{
    public double Step => (double)Length / Steps;

    /// <summary>When each step takes its drive. Steps shorter than a sample take the value that the sample holds.</summary>
    public double[] Times => [.. Enumerable.Range(0, Steps)
        .Select(step => (step + 0.5) * Step)
        .Select(middle => Step < 1 ? Math.Floor(middle) + 0.5 : middle)];
}

/// <summary>A pulse's drives at each step, in radians a sample, or the gradient of something in them.</summary>
internal sealed record DrivePair(Complex[] Qubit, Complex[] Mode);

/// <summary>
/// Follows a problem's states through a pulse, and their errors back again for the gradient. A step is a kick by both drives
/// between two halves of the undriven evolution.
/// </summary>
internal sealed unsafe class Propagation
{
    // Weight near the cutoff is charged for, or the pulse would exploit it: this much at the top level for the whole pulse, and
    // a third of that for each level down.
    private const double WallCharge = 10, WallFalloff = 3;
    private const int WallLevels = 6;

    private const double PhotonCharge = 30, PhotonHeadroom = 0.9;

    private readonly ControlProblem problem;
    private readonly ControlGrid grid;
    private readonly ImmutableArray<StatePair> columns;
    private readonly KickKernel kernel;
    private readonly double photonLimit;
    private readonly int size;
    private readonly AlignedBuffer<Lanes> buffer;
    private readonly Lanes* wall, photons, state, history;
    private readonly float[] crowding;
    private readonly Dictionary<ControlModel, AlignedBuffer<Lanes>> tables = [];
    private readonly ControlModel nominal;

    public Propagation(ControlProblem problem, ControlModel nominal, ControlGrid grid, double maxPhotons)
    {
        (this.problem, this.nominal, this.grid, columns) = (problem, nominal, grid, problem.Columns());
        kernel = new KickKernel(columns.Length, grid.Levels, nominal.Anharmonicity is not null);
        (size, photonLimit, crowding) = (kernel.Half, PhotonHeadroom * maxPhotons, new float[grid.Steps]);
        buffer = new(checked((2 * size * (grid.Steps + 2)) + 1));
        wall = KickKernel.Start(buffer);
        photons = wall + size;
        state = photons + size;
        history = state + (2 * size);
        for (int place = 0; place < size * Bfgs.Width && !problem.KeepsPhotons; place++)
        {
            int n = place % grid.Levels, depth = grid.Levels - 1 - n;
            ((float*)wall)[place] = depth < WallLevels ? (float)(WallCharge / grid.Steps / Math.Pow(WallFalloff, depth)) : 0;
            ((float*)photons)[place] = n;
        }
    }

    public double Work => (double)columns.Length * grid.Levels * grid.Steps;

    /// <summary>The largest mean photon number during the last run.</summary>
    public double MostPhotons { get; private set; }

    /// <summary>Plays a pulse on a device, and adds the gradient of its cost, times a weight, to the slopes.</summary>
    /// <returns>The infidelity, and what the cost adds to that for too many photons.</returns>
    [MethodImpl(Kernel)]
    public (double Infidelity, double Charge) Run(ControlModel device, DrivePair drives, double weight, DrivePair slopes)
    {
        if (!tables.TryGetValue(device, out var table))
        {
            tables[device] = table = Tabulated(device);
        }

        Lanes* turn = KickKernel.Start(table), start = turn + (2 * size), goal = start + (2 * size);
        double kick = device.QubitGain * grid.Step / 2;
        var push = new Complex(0, -device.ModeGain * grid.Step);
        new Span<Lanes>(start, 2 * size).CopyTo(new Span<Lanes>(state, 2 * size));
        double charge = MostPhotons = 0;
        for (int step = 0; step < grid.Steps; step++)
        {
            Lanes* kicked = history + (2L * size * step);
            kernel.Kick(kernel.Displaced(state, push * drives.Mode[step]), kick * drives.Qubit[step], kicked);
            charge += Idle(kicked, turn, step);
        }

        double infidelity = Subtract(goal);
        for (int step = grid.Steps - 1; step >= 0; step--)
        {
            Lanes* kicked = history + (2L * size * step);
            Complex w = kick * drives.Qubit[step], delta = push * drives.Mode[step];
            IdleBack(kicked, turn, step);
            slopes.Qubit[step] += weight * kick * kernel.KickSlope(state, kicked, w);
            slopes.Mode[step] += delta == 0 ? 0 : weight * Complex.Conjugate(push) * kernel.DisplacementSlope(state, kicked);
            kernel.Kick(kernel.Displaced(state, -delta), -w, state);
        }

        return (infidelity, charge);
    }

    /// <summary>Three blocks: a step's undriven phases, then the first and last states, each after half a step.</summary>
    private AlignedBuffer<Lanes> Tabulated(ControlModel device)
    {
        // With this phase in place of A·dt, kicks shift the first excited level as much as a steady drive does, at any step.
        double third = 2 * Math.Atan((device.Anharmonicity ?? 0) * grid.Step / 2);
        var table = new AlignedBuffer<Lanes>(6 * size);
        float* entries = (float*)KickKernel.Start(table);
        int count = size * Bfgs.Width, levels = problem.Map.Levels;
        for (int place = 0; place < count; place++)
        {
            var (row, n) = Math.DivRem(place, grid.Levels);
            var (column, k) = Math.DivRem(row, KickKernel.QubitLevels);
            double angle = (device.Energy(k, n) * grid.Step) + (k == 2 ? third : 0);
            double outside = problem.ActsMidway ? nominal.Energy(k, n) * grid.Length / 2 : 0;
            Complex At(Complex[] amplitudes) => k < 2 && n < levels ? amplitudes[(k * levels) + n] : 0;
            Complex[] values =
            [
                Phasor.Of(-angle),
                At(columns[column].From) * Phasor.Of(outside - (angle / 2)),
                At(columns[column].To) * Phasor.Of(-outside - (angle / 2)),
            ];
            foreach (var (block, value) in values.Index())
            {
                entries[(2 * block * count) + place] = (float)value.Real;
                entries[(((2 * block) + 1) * count) + place] = (float)value.Imaginary;
            }
        }

        return table;
    }

    /// <returns>The step's charge.</returns>
    [MethodImpl(Kernel)]
    private double Idle(Lanes* kicked, Lanes* turn, int step)
    {
        int half = size;
        Lanes* to = state, walls = wall, numbers = photons;
        Lanes atWall = Lanes.Zero, held = Lanes.Zero;
        for (int k = 0; k < half; k++)
        {
            Lanes re = kicked[k], im = kicked[half + k], population = Fma(re, re, im * im);
            (atWall, held) = (Fma(walls[k], population, atWall), Fma(numbers[k], population, held));
            to[k] = (turn[k] * re) - (turn[half + k] * im);
            to[half + k] = Fma(turn[k], im, turn[half + k] * re);
        }

        double mean = Vector512.Sum(held), excess = mean > photonLimit ? (mean / photonLimit) - 1 : 0;
        MostPhotons = Math.Max(MostPhotons, mean);
        crowding[step] = (float)(2 * PhotonCharge / grid.Steps * excess / photonLimit);
        return Vector512.Sum(atWall) + (PhotonCharge / grid.Steps * excess * excess);
    }

    [MethodImpl(Kernel)]
    private void IdleBack(Lanes* kicked, Lanes* turn, int step)
    {
        int half = size;
        Lanes* lambda = state, walls = wall, numbers = photons;
        var crowded = All(crowding[step]);
        for (int k = 0; k < half; k++)
        {
            Lanes re = lambda[k], im = lambda[half + k], charge = Fma(crowded, numbers[k], walls[k]);
            lambda[k] = Fma(turn[k], re, Fma(turn[half + k], im, charge * kicked[k]));
            lambda[half + k] = Fma(turn[k], im, charge * kicked[half + k]) - (turn[half + k] * re);
        }
    }

    /// <summary>
    /// Takes the goal from the state, at the phase that fits best. The squared norm of what is left is 2 − 2|⟨goal|state⟩|,
    /// which is the infidelity where that is small. Unlike the overlap, it is not spoilt by a norm that rounding has moved.
    /// </summary>
    [MethodImpl(Kernel)]
    private double Subtract(Lanes* goal)
    {
        int count = size * Bfgs.Width;
        float* have = (float*)state, want = (float*)goal;
        int BranchOf(int place) => problem.IsRead && place / grid.Levels % KickKernel.QubitLevels > 0 ? 1 : 0;
        Span<Complex> phases = [0, 0];
        for (int place = 0; place < count; place++)
        {
            var bra = new Complex(want[place], -want[count + place]);
            phases[BranchOf(place)] += bra * new Complex(have[place], have[count + place]);
        }

        (phases[0], phases[1]) = (Phasor.Of(phases[0].Phase), Phasor.Of(phases[1].Phase));
        double error = 0;
        for (int place = 0; place < count; place++)
        {
            var wanted = phases[BranchOf(place)] * new Complex(want[place], want[count + place]);
            have[place] -= (float)wanted.Real;
            have[count + place] -= (float)wanted.Imaginary;
            error += (have[place] * have[place]) + (have[count + place] * have[count + place]);
        }

        return error;
    }
}
