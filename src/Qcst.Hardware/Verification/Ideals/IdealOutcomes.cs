using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>
/// The ideal weight of each point of a program's lattice: the density there times the cell. For the protocols the density is
/// a closed form, so it owes nothing to the circuits that it judges.
/// </summary>
internal static class IdealOutcomes
{
    public static Distribution For(QcstProgram program, InputState input)
    {
        if (program.Protocol == Protocol.Circuit)
        {
            var lowered = ProgramLowering.Lower(program);
            var lattices = lowered.Lattices.ToDictionary(
                entry => entry.Key,
                entry => new ReadoutLattice(entry.Value.Step, entry.Value.Points));
            return GateEmulator.Exact(lowered.Reference, input, lattices);
        }

        var axes = OutputAxis.Of(program);
        MemoryBudget.Require(
            axes.Aggregate(200.0, (bytes, axis) => bytes * axis.Points),
            "listing every outcome",
            "Use fewer bits or less dither.");
        var density = Density(program, input, axes);
        double cell = axes.Aggregate(1.0, (size, axis) => size * axis.Step);
        IEnumerable<ImmutableArray<double>> origin = [[]];
        var points = axes.Aggregate(origin, (partial, axis) => partial.SelectMany(point => axis.Values.Select(point.Add)));
        return new Distribution(
            [.. axes.Select(axis => axis.Name)],
            [.. points.AsParallel().AsOrdered().Select(point => new Outcome(point, cell * density(point)))]);
    }

    /// <summary>The density of one output of a displacement calibration, at some distance from the true value.</summary>
    public static double DisplacementDensity(QcstProgram program, double miss)
    {
        double deviation = program.Calibration!.Deviation;
        return program.Window == Window.Gaussian
            ? Math.Exp(-miss * miss / (2 * deviation * deviation)) / (Math.Sqrt(2 * Math.PI) * deviation)
            : WindowResponse(program, miss);
    }

    /// <summary>
    /// The same for the window itself, which repeats every π/λ. Only the Gaussian one has an oscillator to stand in for.
    /// </summary>
    public static double WindowResponse(QcstProgram program, double miss)
    {
        var plan = ProgramLowering.MainPlan(program);
        double spacing = program.Spacing!.Value;
        var sum = plan.Window.Amplitudes(plan.Bits, plan.Spacing)
            .Select((c, j) => c * Phasor.Of(2 * spacing * miss * j))
            .Aggregate(Complex.Add);
        return sum.Norm() * spacing / Math.PI;
    }

    private static Func<ImmutableArray<double>, double> Density(
        QcstProgram program,
        InputState input,
        ImmutableArray<OutputAxis> axes)
    {
        switch (program.Protocol)
        {
            case Protocol.Quadrature:
                return point =>
                    input.Components.Sum(part => part.Weight * part.State.Wavefunction(point[0], program.Angle).Norm());
            case Protocol.CalibrateDisplacement:
                var truth = program.Calibration!.Actual;
                return point =>
                    DisplacementDensity(program, point[0] - truth[0]) * DisplacementDensity(program, point[1] - truth[1]);
            default:
                var seen = IdealStates.BeforeSampling(program, input);
                return point =>
                {
                    Complex[] alphas = [.. Enumerable.Range(0, seen.Modes).Select(k =>
                        new Complex(point[2 * k] - axes[2 * k].Centre, point[(2 * k) + 1] - axes[(2 * k) + 1].Centre))];
                    return seen.Components.Sum(part => part.Weight * part.State.CoherentOverlap(alphas).Norm())
                        / Math.Pow(Math.PI, seen.Modes);
                };
        }
    }
}
