using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>
/// The ideal weight of each point of a program's lattice: the density there times the cell, or its integral over a polar cell.
/// For the protocols the density is a closed form, so it owes nothing to the circuits that it judges.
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
            return GateEmulator.Exact(reference.Circuit, input, LatticesOf(reference));
        }

        if (program.Build.IsPolar)
        {
            return InCells(PolarCells.Of(program), density);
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

    /// <summary>The lattice of each reading, as the gate engine takes them.</summary>
    public static Dictionary<string, ReadoutLattice> LatticesOf(Reference reference) =>
        reference.Lattices.ToDictionary(entry => entry.Key, entry => new ReadoutLattice(entry.Value.Step, entry.Value.Points));

    /// <summary>The density integrated over each cell, by Gauss's rule in both directions.</summary>
    private static Distribution InCells(PolarCells cells, Func<ImmutableArray<double>, double> density)
    {
        var rule = GaussRules.Uniform(4);
        Outcome Integrated(int ring, int sector)
        {
            var terms =
                from outwards in rule
                from round in rule
                let point = cells.Point(ring, sector, outwards.Point - 0.5, round.Point - 0.5)
                select outwards.Weight * round.Weight * (point - cells.Centre).Magnitude * density([point.Real, point.Imaginary]);
            var middle = cells.Point(ring, sector);
            return new([middle.Real, middle.Imaginary], terms.Sum() * cells.Width * cells.SectorAngle);
        }

        var all = ParallelEnumerable.Range(0, cells.Rings * cells.Sectors).AsOrdered();
        return new(["re", "im"], [.. all.Select(cell => Integrated(cell / cells.Sectors, cell % cells.Sectors))]);
    }
}
