using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// The general case for a pure state: qubits that are driven while something that depends on their level sounds too, and
/// modes that shift each other and are driven at once. The qubits are integrated together with the modes that they touch.
/// </summary>
internal sealed class JointEvolution(Drives drives, int[] qubits, int[] modes)
{
    private readonly DimPair? pair = qubits.Length == 1 ? DimPair.For(drives) : null;

    /// <summary>Null if every driven qubit can be treated on its own.</summary>
    public static JointEvolution? For(Drives drives)
    {
        int[] crossed = drives.Device.CrossedModes;
        bool movesTwo = crossed.Length > 0 && crossed.Count(drives.DrivesMode) > 1;
        if (!movesTwo && (drives.OnQubits.Count == 0 || drives.OnModes.Count + drives.OnPairs.Count == 0))
        {
            return null;
        }

        IEnumerable<int> ModesOf(int qubit) => drives.Device.CoupledModes[qubit].Select(coupling => coupling.Mode)
            .Concat(drives.OnModes.Where(drive => drive.Channel.Qubit == qubit).Select(drive => drive.Channel.Mode))
            .SelectMany(mode => crossed.Contains(mode) ? crossed : [mode]);
        int[] driven = [.. drives.OnQubits.Select(drive => drive.Channel.Qubit).Distinct()];
        var qubits = driven
            .Where(qubit => ModesOf(qubit).Any(drives.DrivesMode) || drives.OnPairs.Exists(pair => Touches(pair, qubit)))
            .ToList();
        for (int index = 0; index < qubits.Count; index++)
        {
            qubits.AddRange([.. driven.Except(qubits).Where(other => ModesOf(other).Intersect(ModesOf(qubits[index])).Any())]);
        }

        int[] modes = [.. qubits.SelectMany(ModesOf).Union(movesTwo ? crossed : [])];
        return qubits.Count + modes.Length == 0 ? null : new JointEvolution(drives, [.. qubits], modes);
    }

    public bool HoldsQubit(int qubit) => qubits.Contains(qubit);

    public bool HoldsMode(int mode) => modes.Contains(mode);

    /// <summary>The frame for one of its modes: the origin if a <see cref="DimPair"/> can do the work there.</summary>
    public Complex FrameFor(RowState state, int mode)
    {
        var mean = state.NearMean(mode);
        return mode == pair?.Mode && mean.Norm() < DimPair.MostPhotons && HasOneMode(state.Rows) ? 0 : mean;
    }

    /// <summary>Evolves a state whose rows have these modes at their centres.</summary>
    public RowState Apply(RowState state, long from, long to)
    {
        int[] present = Array.FindAll(modes, mode => !state.IsSpectator(mode));
        ulong mask = qubits.Aggregate(0UL, (sofar, qubit) => sofar | (1UL << qubit));
        var groups = state.Groups(mask);
        MemoryBudget.Require(
            8 * 16.0 * qubits.Aggregate(1.0, (count, qubit) => count * drives.Device.Qubits[qubit].Levels)
            * groups.Sum(group => (double)group[0].Block.Data.Length),
            "the state of the qubits and modes",
            RowState.Remedy);
        var pairs = drives.OnPairs.FindAll(pair => qubits.Any(qubit => Touches(pair, qubit)));
        double norm = Math.Sqrt(state.Weight);
        var parts = Workers.Map(groups.Length, true, index =>
            Evolve(new JointSystem(drives, qubits, present, pairs, groups[index][0].Pattern.Without(mask), mask), groups[index],
                state, norm, from, to));
        var evolved = state with
        {
            Rows = [.. parts.SelectMany(part => part.Rows)],
            Centres = parts[0].Centres,
            Lost = state.Lost + parts.Sum(part => part.Edge),
        };
        return evolved.Rework((row, work) => present.Aggregate(row, work.Trim));
    }

    private static bool Touches(Drive pair, int qubit) => pair.Channel.Qubit == qubit || pair.Channel.OtherQubit == qubit;

    /// <summary>Whether every mode but the pair's is empty.</summary>
    private bool HasOneMode(Row[] rows) => Array.TrueForAll(rows, row => Enumerable.Range(0, row.Offsets.Length)
        .All(mode => mode == pair!.Mode || (row.Block.Levels[mode] == 1 && row.Offsets[mode] == 0)));

    private (Row[] Rows, Complex[] Centres, double Edge) Evolve(
        JointSystem system, Row[] group, RowState state, double norm, long from, long to)
    {
        int[] levels = FockBlock.Covering(group);
        var data = ColumnLayout.Pack(group, system.Patterns, levels, 1 / (norm + double.Epsilon));
        var accuracy = state.Accuracy with { StepError = state.Accuracy.StepError / 30 };
        if (pair is not null && system.Modes.Contains(pair.Mode) && state.Centres[pair.Mode] == 0 && HasOneMode(group))
        {
            double heating = system.Modes.Where(mode => mode != pair.Mode).Sum(mode => drives.Device.Modes[mode].Noise.Up / 2);
            (data, levels[pair.Mode], double edge) =
                pair.Evolve(data, levels[pair.Mode], system.Patterns, heating, (from, to), accuracy);
            var evolved = ColumnLayout.Unpack(data, system.Patterns, levels, group[0].Offsets);
            return ([.. evolved.Select(row => row.Times(norm))], state.Centres, edge);
        }

        var evolution = new PureEvolution(system, accuracy)
        {
            Levels = levels,
            Data = data,
            Centres = state.Centres,
        };
        evolution.Run(from, to);
        Complex[] offsets = [.. group[0].Offsets.Select((offset, mode) => HoldsMode(mode) ? evolution.Centres[mode] : offset)];
        var rows = ColumnLayout.Unpack(evolution.Data, system.Patterns, evolution.Levels, offsets);
        return ([.. rows.Select((row, index) => row.Times(norm * Phasor.Of(-evolution.Phases[index])))], evolution.Centres,
            evolution.EdgeWeight);
    }

    private sealed class PureEvolution(JointSystem system, Accuracy accuracy) : DenseEvolution(system, accuracy)
    {
        private BandMatrix generator = new(0);

        protected override double Bound => generator.Bound;

        protected override void Prepare(long sample, Complex[] centres)
        {
            generator = generator.Size == Dimension ? generator : new BandMatrix(Dimension);
            generator.Clear();
            System.AddGenerator(generator, Levels, sample, centres);
        }

        protected override void Apply(Complex[] state, Complex[] slope) => generator.Apply(state, slope);

        protected override double[] Populations(int mode)
        {
            double[] populations = new double[Levels[mode]];
            new FockBlock(Levels, Data).AddPopulations(mode, 1, populations);
            return populations;
        }

        protected override int[] Axes(int[] levels) => levels;
    }
}
