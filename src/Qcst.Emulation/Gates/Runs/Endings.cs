using System.Runtime.CompilerServices;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>The leaves after a cut, merged by what they add to the outputs, with their results after each history.</summary>
/// <param name="histories">The paths to the cut.</param>
/// <param name="half">What a leaf's record adds to the outputs.</param>
/// <param name="bytes">The memory held, which the divisions share.</param>
internal sealed class Endings(Histories histories, Func<double[], double[]> half, StrongBox<long> bytes) : ILeafSink
{
    private const int BytesBetweenChecks = 1 << 26, BytesOfEntry = 200;

    private readonly OutcomeTally<Complex[][]> tally = new((total, more) =>
    {
        Interlocked.Add(ref bytes.Value, -SizeOf(more));
        return [.. total.Zip(more, Histories.Sum)];
    });

    private readonly List<Endings> divisions = [];

    public Action<double[], double>? AddWeight => histories.IsOneVector ? (record, weight) =>
        Add(record, histories.Results(weight)) : null;

    public IEnumerable<(ImmutableArray<double> Values, Complex[][] Total)> Entries =>
        tally.Entries.Concat(divisions.SelectMany(division => division.Entries));

    public void Add(Branch leaf) => Add(leaf.Record, histories.Results(leaf));

    public ILeafSink[] Divide(int parts)
    {
        Endings[] more = [.. Enumerable.Range(0, parts).Select(_ => new Endings(histories, half, bytes))];
        divisions.AddRange(more);
        return [.. more];
    }

    private static long SizeOf(Complex[][] results) => (16L * results.Length * results[0].Length) + BytesOfEntry;

    private void Add(double[] record, Complex[][] results)
    {
        long held = Interlocked.Add(ref bytes.Value, SizeOf(results));
        if (held % BytesBetweenChecks < SizeOf(results))
        {
            MemoryBudget.Require(3.0 * held, "listing the outcomes", $"Use fewer outcomes or levels. {OutcomeTree.ShotsRemedy}");
        }

        tally.Add(half(record), results);
    }
}
