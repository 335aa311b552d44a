using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Independent experiments, such as the readout groups of an OpenQASM file, reported side by side as one run.</summary>
internal sealed class Experiments(ImmutableArray<Emulator> emulators)
{
    private const int MostOutcomes = 2_000_000;

    // Keeps the groups' random numbers apart, also from those of neighbouring seeds.
    private const long SeedStride = 0x5851F42D4C957F2D;

    public ImmutableArray<string> Columns(bool raw) =>
        [.. emulators.SelectMany(emulator => raw ? emulator.Bits : emulator.Outputs)];

    public RunResult Exact(int trajectories, long seed) =>
        emulators
            .Select(emulator => emulator.Exact(trajectories, seed))
            .Aggregate(
                (left, right) =>
                {
                    var (a, b) = (left.Distribution, right.Distribution);
                    if ((long)a.Outcomes.Length * b.Outcomes.Length > MostOutcomes)
                    {
                        throw new QcstException(
                            $"the readout groups together have more than the limit of {MostOutcomes} outcomes",
                            "Run one at a time with --group, or draw shots.");
                    }

                    var joint = a.Outcomes.SelectMany(x =>
                        b.Outcomes.Select(y => new Outcome([.. x.Values, .. y.Values], x.Probability * y.Probability)));
                    return new RunResult(
                        new Distribution([.. a.Outputs, .. b.Outputs], [.. joint])
                        {
                            EdgeWeight = Math.Max(a.EdgeWeight, b.EdgeWeight),
                        });
                });

    /// <summary>Shots whose values are the columns, made as they are asked for.</summary>
    public IEnumerable<Shot> Shots(long count, long seed, bool raw) => emulators
        .Select((emulator, index) => emulator.Shots(count, unchecked(seed + (index * SeedStride))))
        .Select(shots => raw ? shots.Select(shot => shot with { Values = [.. shot.Bits.Select(bit => bit ? 1.0 : 0)] }) : shots)
        .Aggregate((left, right) => left.Zip(right, (a, b) => new Shot([.. a.Values, .. b.Values], [.. a.Bits, .. b.Bits])));
}
