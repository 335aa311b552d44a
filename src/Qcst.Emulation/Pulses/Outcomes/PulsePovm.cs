using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// The measurement that a schedule makes on its first mode. Every Fock level goes through as a column of one state, so a branch
/// ends as its Kraus operator K, and its element is K†K.
/// </summary>
internal sealed class PulsePovm(Branching rules, int levels)
{
    private readonly Timeline timeline = rules.Timeline;

    public Povm Exact()
    {
        RequireRoom(Math.Pow(2, timeline.BitCount));
        var walk = new ExactWalk<Complex[]>(rules, Gram);
        return Gather(walk.Run([new SharedBranch(Start(Accuracy.Fine), [new BitRecord(0, Identity())])]), element => element);
    }

    /// <summary>
    /// A trajectory of all the levels at once comes with a chance proportional to tr K†K, so the mean of K†K over its trace is
    /// the element over the number of levels. Their sum S is the identity only on average; S^−½ on both sides makes it so
    /// exactly.
    /// </summary>
    public Povm Sampled(int trajectories, long seed)
    {
        RequireRoom(Math.Min(Math.Pow(2, timeline.BitCount), trajectories));
        var shots = new ShotWalk(rules).Run([Start(Accuracy.Rough)], trajectories, seed, branch =>
            (timeline.Outputs(branch.Controller.Bits), Gram(ColumnLayout.Flatten(branch.State.Normalised()))));
        return Completed(shots) with { Trajectories = trajectories };
    }

    /// <summary>
    /// The elements of each list of outputs added up, and scaled on both sides so that they sum to the identity.
    /// </summary>
    public Povm Completed(IEnumerable<(double[] Outputs, Complex[] Element)> parts)
    {
        var sum = new Complex[levels * levels];
        var elements = parts.Select(part =>
        {
            ComplexSpans.Add(sum, 1, part.Element);
            return part;
        });
        var root = new Lazy<Slab>(() => Slab.Of(InverseRoot(AsMatrix(sum)).ToRowMajorArray(), levels, 1));
        return Gather(elements, element => (root.Value * Slab.Of(element, levels, 1) * root.Value).RowByRow());
    }

    /// <summary>Each level of the first mode as a column.</summary>
    public PulseBranch Start(Accuracy accuracy)
    {
        RequireRoom(1);
        var vacuum = RowState.Of(PureState.Vacuum, timeline.Device.Modes.Length, accuracy);
        return rules.Start(vacuum.Map(row => row with { Block = new FockBlock(row.Block.LevelsWith(0, levels), Identity()) }));
    }

    private Povm Gather(IEnumerable<(double[] Outputs, Complex[] Element)> parts, Func<Complex[], Complex[]> finish)
    {
        var tally = new OutcomeTally<Complex[]>((a, b) =>
        {
            var sum = new Complex[a.Length];
            ComplexSpans.Sum(sum, a, 1, b);
            return sum;
        });
        foreach (var (outputs, element) in parts)
        {
            tally.Add(outputs, element);
        }

        return new Povm(timeline.OutputNames, levels, [.. tally.Entries.Select(entry =>
            new PovmElement(entry.Values, ImmutableCollectionsMarshal.AsImmutableArray(finish(entry.Total))))]);
    }

    private void RequireRoom(double elements)
    {
        if (levels is < 1 or > PureState.MostLevels || timeline.Device.Modes.Length == 0)
        {
            throw new QcstException($"there is no measurement on {levels} levels of a mode to compute",
                $"Ask for 1 to {PureState.MostLevels} levels, on a target with a mode.");
        }

        MemoryBudget.Require(
            elements * (200 + (2 * 16.0 * levels * levels)),
            "the elements of the measurement",
            "Use fewer levels or fewer bits.");
    }

    private Complex[] Identity() =>
        [.. Enumerable.Range(0, levels * levels).Select(index => (Complex)(index % (levels + 1) == 0 ? 1 : 0))];

    private Complex[] Gram(Complex[] vectors)
    {
        int length = vectors.Length / levels;
        var gram = new Complex[levels * levels];
        for (int m = 0; m < levels; m++)
        {
            for (int n = 0; n <= m; n++)
            {
                gram[(m * levels) + n] = ComplexSpans.Dot(vectors.AsSpan(m * length, length), vectors.AsSpan(n * length));
                gram[(n * levels) + m] = Complex.Conjugate(gram[(m * levels) + n]);
            }
        }

        return gram;
    }

    private Matrix<Complex> AsMatrix(Complex[] rowByRow) => Matrix<Complex>.Build.DenseOfRowMajor(levels, levels, rowByRow);

    private Matrix<Complex> InverseRoot(Matrix<Complex> sum)
    {
        var evd = sum.Evd(Symmetricity.Hermitian);
        return evd.EigenValues.Min(value => value.Real) > 1e-6 * sum.Trace().Real / levels
            ? evd.EigenVectors
            * Matrix<Complex>.Build.DenseOfDiagonalVector(evd.EigenValues.Map(value => (Complex)Math.Pow(value.Real, -0.5)))
                * evd.EigenVectors.ConjugateTranspose()
            : throw new QcstException($"the trajectories do not cover {levels} levels", "Use more trajectories.");
    }
}
