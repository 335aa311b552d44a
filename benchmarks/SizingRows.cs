using System.Text.Json.Nodes;

namespace Qcst.Benchmarks;

/// <summary>Ordinary work on one transmon, each program as a whole process: sized, compiled and verified.</summary>
internal sealed class SizingRows(Table table, Tool tool, ScratchFolder scratch)
{
    private const string OneTransmon = "eickbusch-2022", TwoCavities = "dispersive-cavities";
    private const string TestState = """ "input": {"fock": [0.5, 0, [0, 0.7071067811865476], 0, 0.5]} """;
    private const string Gkp = """ "input": {"gkp": {"delta": 0.3, "logical": 0}} """;
    private const double Seconds = 30, Megabytes = 2000;

    [Row("husimi-states")]
    public void States()
    {
        Verifies("coherent state of |α| = 7", Program("husimi", """ "input": {"coherent": [4.2, -5.6]} """));
        Verifies("Fock 15", Program("husimi", """ "input": {"fock": [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]} """));
        Verifies("cat of α = 3", Program("husimi", """ "input": {"cat": {"alpha": 3}} """));
        Verifies("GKP at Δ = 0.3", Program("husimi", Gkp));
    }

    [Row("husimi-unknown-inputs")]
    public void UnknownInputs()
    {
        Verifies("max_fock 10", Program("husimi", """ "max_fock": 10 """));
        Verifies("max_fock 20 at 0.08", Program("husimi", """ "max_fock": 20, "tolerance": 0.08 """));
    }

    [Row("husimi-accuracy")]
    public void Accuracy()
    {
        Verifies("the test state at 0.02", Program("husimi", TestState + """, "tolerance": 0.02 """));
        Verifies("the test state at 0.03", Program("husimi", TestState + """, "tolerance": 0.03 """));
        var chosen = JsonNode.Parse(File.ReadAllText(scratch.PathOf("sized/program.json")))!;
        double largest = (double)chosen["multiples"]![0]! * (double)chosen["spacing"]!;
        table.Goal("its largest |β|", $"{largest:G3}", "at most 8", largest <= 8);
    }

    [Row("two-cavities")]
    public void Cavities()
    {
        const string Pair = """ "input": {"modes": [{"fock": [0, 1]}, {"coherent": [1.2, -0.8]}]}, "tolerance": 0.12 """;
        const string Splitter = """
            "input": {"modes": [{"coherent": 3}, {"coherent": [0, 2]}]}, "tolerance": 0.15,
            "gate": {"theta": 1.55, "phi": 0.32}, "expected": {"theta": 1.5708, "phi": 0.3}
            """;
        Verifies("Fock 1 beside a coherent state, at 0.12", Program("husimi", Pair), TwoCavities);
        Verifies("a beam splitter's calibration, at 0.15", Program("calibrate-beam-splitter", Splitter), TwoCavities);
    }

    [Row("sized-circuits")]
    public void Circuits()
    {
        const string Herald =
            "qubit q; qumode[1] m; h q; cv_cd(1.5,0) q, m[0]; h q; bit b = measure q; reset q; float x = measure_x m[0];";
        const string Sum = "qumode[2] m; cv_d(0.5,0) m[0]; cv_sum(7) m[0], m[1]; float x = measure_x m[1];";
        Verifies("a herald, then a reading on the same qubit", Qasm(Herald));
        Verifies("a SUM gate of gain 7", Qasm(Sum), "longitudinal-12");
        var (mean, variance) = Moments(tool.Once(["run", scratch.PathOf("sized"), "--exact", "--json"]));
        table.Agree("its mean, against 3.5√2", mean - (3.5 * Math.Sqrt(2)), 0.1);
        table.Agree("its variance, against 25", variance - 25, 1);

        const string Hot = """ "circuit": ["mode a", "measure_photons a -> n"], "input": {"thermal": 35} """;
        var counted = tool.Once(["run", Program("circuit", Hot), "--exact", "--json"]);
        table.Limit("counting 35 thermal photons", counted, Seconds, Megabytes);
        table.Agree("their mean", Moments(counted).Mean - 35, 1e-4);
    }

    [Row("best-figure")]
    public void BestFigure()
    {
        string program = Program("quadrature", Gkp);
        var searched = Compile(program, OneTransmon, 1);
        double best = Total(searched), typed = Total(Compile(program, OneTransmon, 1, "--bits", "6", "--spacing", "0.3"));
        table.Limit("a quadrature of GKP, which no size passes", searched, Seconds, Megabytes);
        table.Goal("its best figure, beside 6 bits at 0.3", $"{best:G3}", $"at most {typed:G3}", best <= typed);
    }

    [Row("too-large")]
    public void TooLarge()
    {
        const string Huge = """
            "input": {"coherent": 1}, "construction": "adaptive", "bits": 10, "spacing": 0.01, "dither": 8,
            "weak_axis": {"measurements": 12, "spacing": 0.29, "dither": 8}
            """;
        table.Limit("refusing 2^26 outcomes", Compile(Program("husimi", Huge), OneTransmon, 2), 2, 500);
        table.Limit("refusing 1,600 photons",
            Compile(Program("husimi", """ "input": {"coherent": 40} """), OneTransmon, 2), 2, 500);
        table.Limit("refusing 35 thermal photons",
            Compile(Program("husimi", """ "input": {"thermal": 35} """), OneTransmon, 2), 2, 500);
    }

    private static double Total(Finished run) => (double)run.Json["error"]!["total"]!;

    private static (double Mean, double Variance) Moments(Finished run)
    {
        var outcomes = run.Json["outcomes"]!.AsArray()
            .Select(outcome => (X: (double)outcome!["values"]![0]!, P: (double)outcome["p"]!))
            .ToList();
        double mean = outcomes.Sum(outcome => outcome.P * outcome.X);
        return (mean, outcomes.Sum(outcome => outcome.P * Math.Pow(outcome.X - mean, 2)));
    }

    private string Program(string protocol, string keys) =>
        scratch.Write("sizing.json", $$"""{"format": "qcst-program", "version": 1, "protocol": "{{protocol}}", {{keys}}}""");

    private string Qasm(string body) =>
        scratch.Write("sizing.qasm", $"OPENQASM 3.0;\ninclude \"stdgates.inc\";\ninclude \"cvstdgates.inc\";\n{body}\n");

    private Finished Compile(string program, string target, int status, params string[] options) =>
        tool.Once(["compile", program, "--target", target, "--out", scratch.PathOf("sized"), "--json", .. options], status);

    /// <summary>A status other than 0, which is any verdict but "verified", fails the run.</summary>
    private void Verifies(string what, string program, string target = OneTransmon)
    {
        var run = Compile(program, target, status: 0);
        table.Limit(what, run, Seconds, Megabytes);
        double microseconds = (double)run.Json["duration_ns"]! / 1000;
        Table.Figure("measurements, shot, total error", $"{run.Json["measurements"]}, {microseconds:F1} µs, {Total(run):G3}");
    }
}
