using Qcst.Circuits;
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
        if (program.Definition.Probabilities(program, input) is { } closedForm)
        {
            return closedForm;
        }

        var seen = program.SamplesHusimi ? IdealStates.BeforeSampling(program, input) : input;
        if (program.Definition.Density(program, seen) is not { } density)
        {
            var reference = Reference.For(program);
            var lattices = reference.Lattices.ToDictionary(
                entry => entry.Key,
                entry => new ReadoutLattice(entry.Value.Step, entry.Value.Points));
            return GateEmulator.Exact(reference.Circuit, input, lattices);
        }

        var axes = OutputAxis.Of(program);
        MemoryBudget.Require(
            axes.Aggregate(200.0, (bytes, axis) => bytes * axis.Points),
            "listing every outcome",
            "Use fewer bits or less dither.");
        double cell = axes.Aggregate(1.0, (size, axis) => size * axis.Step);
        IEnumerable<ImmutableArray<double>> origin = [[]];
        var points = axes.Aggregate(origin, (partial, axis) => partial.SelectMany(point => axis.Values.Select(point.Add)));
        return new Distribution(
            [.. axes.Select(axis => axis.Name)],
            [.. points.AsParallel().AsOrdered().Select(point => new Outcome(point, cell * density(point)))]);
    }
}
