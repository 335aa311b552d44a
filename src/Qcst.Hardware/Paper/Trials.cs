using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Repeats an experiment on the emulator, with exact gates.</summary>
internal static class Trials
{
    /// <summary>The paper's circuit on two registers a mode, whose outputs span ±π/(2λ).</summary>
    public static QcstProgram OnRegisters(Protocol protocol, PureState input, int bits, double spacing) =>
        new(protocol)
        {
            Input = input,
            Construction = Construction.Registers,
            Bits = bits,
            Spacing = spacing,
            Window = Window.Gaussian,
        };

    /// <summary>For each number of shots, what an estimator makes of each repeat. No shot is used twice.</summary>
    public static T[][] Run<T>(QcstProgram program, int[] shotCounts, int repeats, long seed, Func<ShotTable, T> estimate)
    {
        var emulator = Emulator.For(program);
        var shots = new Queue<Shot>(emulator.Shots(repeats * shotCounts.Sum(), seed));
        ShotTable Next(int count) => ShotTable.From(emulator.Outputs, Enumerable.Range(0, count).Select(_ => shots.Dequeue()));
        return [.. shotCounts.Select(count => Enumerable.Range(0, repeats).Select(_ => estimate(Next(count))).ToArray())];
    }

    /// <summary>For each number of shots, the mean of a score over the repeats.</summary>
    public static double[] Mean(QcstProgram program, int[] shotCounts, int repeats, long seed, Func<ShotTable, double> score) =>
        [.. Run(program, shotCounts, repeats, seed, score).Select(scores => scores.Average())];
}
