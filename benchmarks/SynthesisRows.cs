using Qcst.Compiler;

namespace Qcst.Benchmarks;

/// <summary>Synthesis into ECD layers: the search beside its peers, and whole compilations.</summary>
internal sealed class SynthesisRows(Table table, Tool tool, Peers peers, ScratchFolder scratch)
{
    private const int Depth = 4, Levels = 32, Starts = 64, Steps = 200;

    private static readonly (string Name, string Input, double Tolerance, double Seconds)[] States =
    [
        ("test state", """{"fock": [0.5, 0, [0, 0.7071067811865476], 0, 0.5]}""", 0.005, 5),
        ("cat, alpha = 2", """{"cat": {"alpha": 2}}""", 0.005, 5),
        ("binomial 0", """{"binomial": {"order": 1, "spacing": 1, "logical": 0}}""", 0.005, 5),
        ("binomial 1", """{"binomial": {"order": 1, "spacing": 1, "logical": 1}}""", 0.005, 5),
        ("10 dB of squeezing", """{"squeezed": {"r": 1.1513}}""", 0.005, 5),
        ("GKP, delta = 0.3", """{"gkp": {"delta": 0.3, "logical": 0}}""", 0.02, 30),
    ];

    /// <summary>
    /// The same cost, levels, starts and most steps on each side. The state is a cat, whose best layers many starts lead to.
    /// Where few do, it is luck which method finds them.
    /// </summary>
    [Row("layer-search")]
    public void Search()
    {
        var (problem, ansatz) = (Isometry.Preparing(NamedStates.Cat(2)).Cut(1, [Levels]), new EcdAnsatz(Depth, Modes: 1));
        float[][] starts = [.. new EcdStarts(problem, ansatz).Fresh(Starts)];
        var ours = Clock.Best(() => new Tournament(() => new EcdObjective(problem, ansatz)).Round(starts, Steps)[0]);
        double infidelity = EcdObjective.Loss(ansatz, ours.Result);
        Table.Figure("the best infidelity", $"{infidelity:G3}");

        var work = new
        {
            target = Peers.Parts(problem.Targets.Amplitudes[..Levels]),
            starts = starts.Select(start => start[..ansatz.Frames]),
            steps = Steps,
            price = EcdObjective.Price,
            floor = EcdObjective.Floor,
            smoothing = EcdObjective.Smoothing,
            guard = EcdObjective.GuardLevels,
        };
        (string, string)[] rivals = [("layers.with_scipy", "SciPy L-BFGS-B"), ("layers.in_step", "NumPy, batched BFGS")];
        foreach (var (peer, title) in rivals)
        {
            var theirs = peers.Run(peer, work);
            table.Ratio(ours, title, theirs, 20);
            table.Agree("difference in the best infidelity", theirs.Values[0].Real - infidelity, 1e-4);
        }
    }

    /// <summary>The depths and fidelities are those of the circuits published with ECD_control.</summary>
    [Row("fock-states")]
    public void FockStates()
    {
        foreach (var (level, published) in new[] { (1, 0.9982), (2, 0.9936), (3, 0.9976), (4, 0.9986), (5, 0.9954) })
        {
            double fidelity = 1 - LayerSearch.Preparing(NamedStates.Number(level)).Rungs(level + 3).Last().Infidelity;
            bool matches = fidelity >= published - 0.0005;
            table.Goal($"Fock {level}, {level + 3} ECDs", $"{fidelity:F4}", $"published {published}", matches);
        }
    }

    [Row("prepare")]
    public void Preparations()
    {
        foreach (var (name, input, tolerance, seconds) in States)
        {
            string program = scratch.Write("prepare.json", FormattableString.Invariant(
                $$"""
                {"format": "qcst-program", "version": 1, "protocol": "prepare", "input": {{input}}, "tolerance": {{tolerance}}}
                """));
            string folder = scratch.PathOf("prepared");
            var run = tool.Once(["compile", program, "--target", "eickbusch-2022", "--out", folder, "--json"]);
            var noise = tool.Once(["verify", folder, "--noise", "--json"]).Json["noise"]!["total"]!;

            table.Under(name, run.Seconds, seconds);
            Table.Figure("its processor time", Table.Time(run.ProcessorSeconds));
            Table.Figure("layers, and length", $"{run.Json["prepare_layers"]}, {run.Json["duration_ns"]} ns");
            table.Agree("infidelity as pulses", (double)run.Json["error"]!["total"]!, tolerance);
            Table.Figure("with noise", $"{(double)noise["value"]!:F3} ± {(double)noise["uncertainty"]!:F3}");
        }
    }
}
