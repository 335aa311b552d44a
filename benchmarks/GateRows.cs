using System.Runtime.InteropServices;
using Qcst.Compiler;
using Qcst.Emulation;

namespace Qcst.Benchmarks;

/// <summary>The transfer of the test state, on the gate engine.</summary>
internal sealed class GateRows(Table table, Peers peers)
{
    private const int Bits = 6;
    private const double Spacing = 0.2, Tolerance = 1e-9;

    [Row("transfer-scipy")]
    public void AgainstFfts() => Transfer("with_ffts", "SciPy FFTs", 3);

    [Row("transfer-qutip")]
    public void AgainstMatrices() => Transfer("with_matrices", "QuTiP matrices", 500);

    private void Transfer(string peer, string title, double goal)
    {
        var ours = Timed(Circuit(Bits, Spacing));
        var stored = ours.Result;
        var theirs = peers.Run($"transfer.{peer}", new
        {
            bits = Bits,
            spacing = Spacing,
            state = Peers.Parts(TestStates.Paper.Amplitudes),
            expected = Peers.Parts(stored),
            tolerance = Tolerance,
        });
        table.Ratio(ours, title, theirs, goal);
        table.Agree("difference in the transfer error", stored.Sum(Phasor.Norm) - theirs.Values.Sum(Phasor.Norm), 1e-12);

        // The error is nearly zero, so the registers' amplitudes are the sharper test. Only their global phase is free.
        var overlap = stored.Zip(theirs.Values, (a, b) => Complex.Conjugate(a) * b).Aggregate(Complex.Add);
        table.Agree("largest difference in a stored amplitude",
            theirs.LargestDifference([.. stored.Select(z => z * Phasor.Of(overlap.Phase))]), Tolerance);
    }

    [Row("memory-passes")]
    public void MemoryPasses()
    {
        foreach (var (bits, spacing) in new[] { (Bits, Spacing), (8, 0.1) })
        {
            var circuit = Circuit(bits, spacing);
            var (seconds, _, stored) = Timed(circuit);
            using var final = GateEmulator.FinalState(circuit, TestStates.Paper);
            double[] state = new double[2 * final.Length];
            double pass = Clock.Best(() => ReadAndWrite(state)).Seconds;
            Table.Figure($"{bits} bits: the transfer", Table.Time(seconds));
            Table.Figure($"{bits} bits: one read and write of its {8e-6 * state.Length:F0} MB", Table.Time(pass));
            Table.Figure($"{bits} bits: the multiple", $"{seconds / pass:F0}x");
            table.Agree($"{bits} bits: transfer error", 1 - stored.Sum(Phasor.Norm), 1e-12);
        }
    }

    private static Circuit Circuit(int bits, double spacing) => Pipeline.Registers(
        new QcstProgram(Protocol.Transfer) { Bits = bits, Spacing = spacing, Window = Window.Gaussian }, target: null);

    private static Timed<Complex[]> Timed(Circuit circuit) => Clock.Best(() =>
    {
        using var final = GateEmulator.FinalState(circuit, TestStates.Paper);
        return final.Project(PureState.Vacuum);
    });

    private static ParallelLoopResult ReadAndWrite(double[] state) => Parallel.For(0, Environment.ProcessorCount, part =>
    {
        int share = state.Length / Environment.ProcessorCount;
        foreach (ref var lanes in MemoryMarshal.Cast<double, Vector<double>>(state.AsSpan(part * share, share)))
        {
            lanes += Vector<double>.One;
        }
    });
}
