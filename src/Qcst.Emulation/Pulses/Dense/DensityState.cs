using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>A density matrix of a few qubits and the modes, not normalised, indexed as a <see cref="JointSystem"/> is.</summary>
/// <param name="Qubits">The qubits that can leave |0⟩.</param>
/// <param name="Patterns">Every pattern of them.</param>
/// <param name="Levels">The levels of each mode.</param>
/// <param name="Centres">The displaced frame of each mode.</param>
/// <param name="Matrix">The elements, column by column.</param>
internal sealed record DensityState(
    int[] Qubits, Pattern[] Patterns, int[] Levels, Complex[] Centres, Complex[] Matrix) : IFramed<DensityState>
{
    private static readonly Accuracy Accuracy = Accuracy.Fine with { Tail = 1e-12 };

    /// <summary>The share of the weight that was cut off or seen in the last levels.</summary>
    public double Lost { get; init; }

    public double Weight => WeightOf(_ => true);

    private int Size => FockBlock.SizeOf(Levels);

    private int Dimension => Patterns.Length * Size;

    public static int[] Axes(int patterns, int[] levels) => [patterns, .. levels, patterns, .. levels];

    public static double[] Populations(Complex[] matrix, int dimension, int[] levels, int mode)
    {
        double[] populations = new double[levels[mode]];
        for (int index = 0, stride = FockBlock.SizeOf(levels.AsSpan(mode + 1)); index < dimension; index++)
        {
            populations[index / stride % levels[mode]] += Math.Abs(matrix[index * (dimension + 1)].Real);
        }

        return populations;
    }

    /// <summary>The mixture of a state's columns.</summary>
    public static DensityState Of(RowState state, int[] qubits, Pattern[] patterns)
    {
        state = state.Aligned();
        int[] levels = FockBlock.Covering(state.Rows);
        int dimension = patterns.Length * FockBlock.SizeOf(levels);
        Complex[] vectors = ColumnLayout.Pack(state.Rows, patterns, levels), matrix = FockBlock.Allocate(dimension, [dimension]);
        for (int index = 0; index < vectors.Length; index++)
        {
            var (vector, column) = Math.DivRem(index, dimension);
            ComplexSpans.Add(matrix.AsSpan(column * dimension, dimension), Complex.Conjugate(vectors[index]),
                vectors.AsSpan(vector * dimension));
        }

        return new DensityState(qubits, patterns, levels, state.Centres, matrix) { Lost = state.Lost };
    }

    /// <summary>Columns whose mixture is this state, by Cholesky's method with the largest remainder first.</summary>
    public RowState ToColumns()
    {
        // Below this the remainder is the integrator's error, and need not be positive.
        double negligible = 1e-10 * Weight;
        int dimension = Dimension;
        Complex[] rest = [.. Matrix];
        List<Complex> vectors = [];
        double Diagonal(int index) => rest[index * (dimension + 1)].Real;
        for (int pivot; Diagonal(pivot = Enumerable.Range(0, dimension).MaxBy(Diagonal)) > negligible;)
        {
            var vector = new Complex[dimension];
            ComplexSpans.Add(vector, 1 / Math.Sqrt(Diagonal(pivot)), rest.AsSpan(pivot * dimension));
            for (int column = 0; column < dimension; column++)
            {
                // No element of a positive matrix exceeds what its diagonal allows.
                double allowed = Math.Max(Diagonal(column), 0) + negligible;
                vector[column] *= vector[column].Norm() > allowed ? Math.Sqrt(allowed / vector[column].Norm()) : 1;
            }

            for (int column = 0; column < dimension; column++)
            {
                ComplexSpans.Add(rest.AsSpan(column * dimension, dimension), -Complex.Conjugate(vector[column]), vector);
            }

            vectors.AddRange(vector);
        }

        return new RowState(ColumnLayout.Unpack([.. vectors], Patterns, Levels, Centres), Centres, Accuracy.Fine) { Lost = Lost };
    }

    public DensityState TurnQubit(int qubit, double angle) => Phased(index => angle * Patterns[index / Size][qubit]);

    public DensityState TurnMode(int mode, double angle)
    {
        int stride = FockBlock.SizeOf(Levels.AsSpan(mode + 1));
        return Phased(index => angle * (index / stride % Levels[mode])) with
        {
            Centres = [.. Centres.Select((centre, other) => other == mode ? centre * Phasor.Of(angle) : centre)],
        };
    }

    /// <summary>The part in which a qubit is in |0⟩ and the part in which it is excited, each times a chance.</summary>
    public DensityState Projected(int qubit, double ifGround, double ifExcited)
    {
        var matrix = new Complex[Matrix.Length];
        for (int start = 0; start < matrix.Length; start += Size)
        {
            bool ket = Patterns[start / Size % Patterns.Length][qubit] > 0, bra = Patterns[start / Dimension / Size][qubit] > 0;
            ComplexSpans.Add(matrix.AsSpan(start, Size), ket != bra ? 0 : ket ? ifExcited : ifGround, Matrix.AsSpan(start));
        }

        return this with { Matrix = matrix };
    }

    /// <summary>What a readout does to a mode, once the qubit's results no longer interfere.</summary>
    public DensityState Kicked(int qubit, ReadoutKick kick)
    {
        var plain = Moved(kick.Mode, -Centres[kick.Mode]);
        int stride = FockBlock.SizeOf(plain.Levels.AsSpan(kick.Mode + 1)), dimension = plain.Dimension;
        int[] photons = [.. Enumerable.Range(0, dimension).Select(index => index / stride % plain.Levels[kick.Mode])];
        double[] kept = [.. Enumerable.Range(0, plain.Levels[kick.Mode])
            .Select(gap => Math.Exp(-Math.Pow(kick.Blur * gap, 2) / 2))];
        var turned = plain.Phased(index =>
            -photons[index] * (Patterns[index / plain.Size][qubit] > 0 ? kick.Excited : kick.Ground));
        for (int index = 0; index < turned.Matrix.Length; index++)
        {
            turned.Matrix[index] *= kept[Math.Abs(photons[index / dimension] - photons[index % dimension])];
        }

        return turned;
    }

    public DensityState Times(double factor) => this with { Matrix = Array.ConvertAll(Matrix, element => factor * element) };

    /// <summary>Evolves a state of weight 1 through a stretch.</summary>
    public DensityState Evolve(Drives drives)
    {
        var start = Enumerable.Range(0, Levels.Length).Aggregate(this, (state, mode) => state.Recentred(mode).Trimmed(mode));
        ulong resolved = Qubits
            .Where(qubit =>
            drives.Device.Qubits[qubit].DecaysInterfere(level => WeightOf(index => Patterns[index / Size][qubit] == level)))
            .Aggregate(drives.DrivenQubits, (mask, qubit) => mask | (1UL << qubit));
        var system = new JointSystem(drives, Qubits, [.. Enumerable.Range(0, Levels.Length)], drives.OnPairs, default, resolved);
        var evolution = new LindbladEvolution(
            system, Accuracy)
        { Levels = start.Levels, Data = start.Matrix, Centres = start.Centres };
        evolution.Run(0, drives.Length);
        double[] phases = [.. Patterns.Select((pattern, index) => evolution.Phases[index]
            + Qubits.Sum(qubit =>
                system.Resolves(qubit) ? 0 : drives.Length * drives.Device.Qubits[qubit].Energy(pattern[qubit])))];
        var end = new DensityState(
            Qubits, Patterns, evolution.Levels, evolution.Centres, evolution.Data)
        { Lost = start.Lost + evolution.EdgeWeight };
        return end.Phased(index => -phases[index / end.Size]);
    }

    private double WeightOf(Func<int, bool> counts) =>
        Enumerable.Range(0, Dimension).Where(counts).Sum(index => Matrix[index * (Dimension + 1)].Real);

    private DensityState Phased(Func<int, double> angle)
    {
        Complex[] factors = [.. Enumerable.Range(0, Dimension).Select(index => Phasor.Of(angle(index)))],
            matrix = new Complex[Matrix.Length];
        for (int column = 0; column < factors.Length; column++)
        {
            int start = column * factors.Length;
            ComplexSpans.Add(
                matrix.AsSpan(start, factors.Length), Complex.Conjugate(factors[column]), factors, Matrix.AsSpan(start));
        }

        return this with { Matrix = matrix };
    }

    /// <summary>Moves a mode's frame to its mean, if that has strayed.</summary>
    private DensityState Recentred(int mode)
    {
        int stride = FockBlock.SizeOf(Levels.AsSpan(mode + 1)), dimension = Dimension;
        Complex mean = 0;
        for (int index = stride; index < dimension; index++)
        {
            mean += Math.Sqrt(index / stride % Levels[mode]) * Matrix[((index - stride) * dimension) + index];
        }

        return mean.Norm() < 0.1 ? this : Moved(mode, mean);
    }

    /// <summary>The same state, in a frame that lies some way from the present one.</summary>
    private DensityState Moved(int mode, Complex way)
    {
        int ket = Levels.Length + 2 + mode;
        var (row, work) = (new Row(default, 1, [], new FockBlock(Axes(Patterns.Length, Levels), Matrix)), new LineWork(1e-22));
        row = work.Apply(
            work.Apply(row, ket, line => line.Displace(-way)), 1 + mode, line => line.Displace(-Complex.Conjugate(way)));
        int[] levels = [.. Levels.Select(
            (count, other) => other == mode ? Math.Max(row.Block.Levels[ket], row.Block.Levels[1 + mode]) : count)];
        Complex[] centres = [.. Centres.Select((centre, other) => other == mode ? centre + way : centre)];
        return this with { Levels = levels, Centres = centres, Matrix = row.Block.In(Axes(Patterns.Length, levels)) };
    }

    private DensityState Trimmed(int mode)
    {
        double[] populations = Populations(Matrix, Dimension, Levels, mode);
        int[] levels = [.. Levels];
        double tail = 0;
        while (levels[mode] > 1 && tail + populations[levels[mode] - 1] < Accuracy.Tail / 10)
        {
            tail += populations[--levels[mode]];
        }

        var resized = new FockBlock(Axes(Patterns.Length, Levels), Matrix).In(Axes(Patterns.Length, levels));
        return this with { Levels = levels, Matrix = resized, Lost = Lost + tail };
    }
}
