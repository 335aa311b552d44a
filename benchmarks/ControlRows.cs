using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using Qcst.Analysis;
using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Emulation;
using Qcst.Formats;
using Qcst.Hardware;

namespace Qcst.Benchmarks;

/// <summary>Devices with a χ of megahertz: optimal control beside its peers, and the polar construction.</summary>
internal sealed class ControlRows(Table table, Tool tool, Peers peers, ScratchFolder scratch)
{
    private const string Strong = "strong-dispersive";
    private const string TestState = """ "input": {"fock": [0.5, 0, [0, 0.7071067811865476], 0, 0.5]} """;
    private const double Tolerance = 0.003;

    private static readonly (string Name, string Input)[] States =
    [
        ("test state", TestState),
        ("Fock 4", """ "input": {"fock": [0, 0, 0, 0, 1]} """),
        ("cat, alpha = 2", """ "input": {"cat": {"alpha": 2}} """),
    ];

    /// <summary>
    /// The same state, length, levels, start and goal on each side. The pulse engine judges what each finds, and every search
    /// is on one thread.
    /// </summary>
    [Row("pulse-search")]
    public void Search()
    {
        const int Length = 800;
        var target = TargetFile.Load(Strong);
        foreach (var (name, input) in States)
        {
            var state = ProgramFile.Load(Program("prepare", input)).Input!.Components[0].State;
            var gate = Steering.For(Isometry.Preparing(state), Tolerance).Gates.Single();
            var problem = new ControlProblem(StateMap.Of(gate)[0]);
            var task = ControlTask.For([problem], gate.Aim!.Value, target, qubit: 0, mode: 0);
            var ours = Clock.Best(() => new PulseFitting(task, problem, Length).Fitted().Pulse);
            table.Agree($"{name}: our infidelity", Infidelity(ours.Result, state, target), Tolerance);
            foreach (var (peer, title) in new[] { ("control.with_numpy", "NumPy"), ("control.with_grape", "QuTiP GRAPE") })
            {
                var theirs = peers.Run(peer, WorkFor(task, Length));
                ImmutableArray<Complex> Signal(Range part, DriveLimit limit) =>
                    [.. theirs.Values[part].Select(drive => Complex.Conjugate(drive) / limit.FullScale)];
                var pulse = new ControlPulse(Signal(..Length, task.Limits.Qubit), Signal(Length.., task.Limits.Mode));
                table.Ratio(ours, title, theirs, 10);
                table.Agree("its infidelity", Infidelity(pulse, state, target), Tolerance);
            }
        }
    }

    [Row("prepare-strong")]
    public void Preparations()
    {
        var cases = new[] { Strong, "orens" }.SelectMany(_ => States, (target, state) => (target, state));
        foreach (var (target, (name, input)) in cases)
        {
            string program = Program("prepare", $$"""{{input}}, "tolerance": 0.003""");
            var run = Compiled($"{name} on {target}", program, target, seconds: 10);
            table.Goal("its length", $"{run["duration_ns"]} ns", "at most 1200 ns", (double)run["duration_ns"]! <= 1200);
        }
    }

    /// <summary>The error without noise is the worst over the test inputs, and that with noise is the test state's.</summary>
    [Row("polar")]
    public void Polar()
    {
        string middling = scratch.Write("middling.json", TargetFile.Write(Middling()));
        var cases = new[] { Strong, "orens", middling }.SelectMany(_ => (int[])[4, 7], (target, top) => (target, top));
        foreach (var (target, top) in cases)
        {
            string program = Program("husimi", $$"""{{TestState}}, "max_fock": {{top}} """);
            var run = Compiled($"max_fock {top} on {Path.GetFileName(target)}", program, target, seconds: 180);
            Table.Figure("construction, readouts, ns", $"{run["construction"]}, {run["measurements"]}, {run["duration_ns"]}");
            table.Under("again, from the cache", tool.Once(Compiling(program, target)).Seconds, 10);
        }
    }

    /// <summary>The shots are trajectories and the fit's POVM is summed, so the two methods check each other.</summary>
    [Row("polar-tomography")]
    public void Tomograph()
    {
        const int Shots = 20_000, Experiments = 10, Levels = 5;
        var target = TargetFile.Load(Strong);
        var program = ProgramFile.Load(Program("husimi", $$"""{{TestState}}, "prepare": true"""));
        var folder = Toolchain.Compile(program, target).Folder;
        var povm = Clock.Once(() => new SingleProgram(folder).Povm(target, noise: true, Levels, trajectories: 1, seed: 1));
        var emulator = new PulseEmulator(folder.Schedule, target, NoiseSources.All);
        var prepared = Prepared(folder.Schedule, target);
        double[] fidelities = [.. Enumerable.Range(1, Experiments).Select(seed =>
        {
            var shots = ShotTable.From(povm.Result.Outputs, emulator.Sample(PureState.Vacuum, Shots, seed));
            return Tomography.Fit(shots, new() { Povm = povm.Result, Levels = Levels }).State.Fidelity(prepared);
        })];
        Table.Figure("the noisy POVM", Table.Time(povm.Seconds));
        Table.Figure("the prepared state's fidelity to the input", $"{DensityMatrix.Of(prepared).Fidelity(program.Input!):F4}");
        Table.Figure("mixed fits to the prepared state: the median", $"{fidelities.Median():F4}");
        table.Goal($"the worst of {Experiments}", $"{fidelities.Min():F4}", "at least 0.97", fidelities.Min() >= 0.97);
    }

    /// <summary>Draws docs/images/chi-sweep.svg.</summary>
    [Row("chi-sweep")]
    public void Sweep()
    {
        const double Allowed = 0.08;
        var program = ProgramFile.Load(Program("husimi", $$"""{{TestState}}, "tolerance": 0.08"""));
        List<(double Chi, Report Report)> points = [];
        foreach (double chi in Enumerable.Range(0, 13).Select(step => 30e3 * Math.Pow(100, step / 12.0)))
        {
            var compiled = Toolchain.Compile(program, Scaled(chi));
            var withNoise = new VerifyOptions { Noise = true, ByCause = false, Sensitivity = Effort.Never };
            points.Add((chi / 1e3, compiled.Folder.Verify(withNoise)));
            var report = points[^1].Report;
            string construction = ProgramFile.NameOf(report.Program.Construction!.Value);
            table.Agree($"{chi / 1e3:F0} kHz, {construction}", report.TotalError, Allowed);
            Table.Figure("with noise, and its length", $"{report.Noise!.Total.Value:F3}, {report.DurationNs} ns");
        }

        IEnumerable<Curve> Curves(Func<Report, double> figure, string suffix, CurveStyle style) => points
            .GroupBy(point => point.Report.Program.Construction!.Value)
            .Select((some, place) =>
                Curve.Of(ProgramFile.NameOf(some.Key) + suffix, some.Select(point => (point.Chi, figure(point.Report))), style)
                    with
                { Colour = Colours.Series(place), Marker = place });
        LineChart Chart(string title, string label, IEnumerable<Curve> curves) =>
            new(title, "|χ| (kHz)", label, [.. curves]) { LogX = true, ShowsZero = true, PlotSize = new(400, 290) };
        var level = points.Select(point => (point.Chi, Allowed));
        var limit = Curve.Of("tolerance", level, CurveStyle.Line) with { Colour = Colours.Ink };
        var errors = Curves(report => report.TotalError, "", CurveStyle.LineAndMarkers)
            .Concat(Curves(report => report.Noise!.Total.Value, ", with noise", CurveStyle.Guide));
        File.WriteAllText("docs/images/chi-sweep.svg", Picture.Row(
            Chart("Husimi sampling of the test state", "total error", errors.Append(limit)),
            Chart("Length of a shot", "time (µs)", Curves(report => report.DurationNs / 1000, "", CurveStyle.LineAndMarkers))));
    }

    /// <summary>The design study with another χ, and with Kerr and χ′ in proportion to its square.</summary>
    private static Target Scaled(double chiHz)
    {
        var target = TargetFile.Load(Strong);
        var (mode, coupling) = (target.Modes[0], target.Dispersive[0]);
        double square = Math.Pow(chiHz / coupling.ChiHz, 2);
        return target with
        {
            Modes = [mode with { KerrHz = square * mode.KerrHz }],
            Dispersive = [coupling with { ChiHz = -chiHz, ChiPrimeHz = square * coupling.ChiPrimeHz }],
        };
    }

    /// <summary>An invented device between the regimes.</summary>
    private static Target Middling()
    {
        var target = TargetFile.Load(Strong);
        return target with
        {
            Name = "middling",
            Modes = [target.Modes[0] with { KerrHz = -70, MaxPhotons = 200, Coherence = new(600, null, 0.01) }],
            Qubits = [target.Qubits[0] with { AnharmonicityHz = -200e6, Coherence = new(80, 60, 0.01) }],
            Dispersive = [target.Dispersive[0] with { ChiHz = -250e3, ChiPrimeHz = -150 }],
            Channels = target.Channels.SetItem(0, target.Channels[0] with { PulseNs = 32 }),
        };
    }

    private static object WorkFor(ControlTask task, int length)
    {
        var (problem, model) = (task.Alternatives[0], task.Nominal);
        int levels = PulseFitting.LevelsFor(problem);
        var objective = new ControlObjective(problem, model, task.Limits, length, levels);
        int coarse = objective.Steps;
        objective.Resolve(PulseFitting.Fine, levels);
        static object Series(SineSeries series) => new { terms = series.Terms, carrier = series.Carrier, size = series.Size };
        return new
        {
            target = Peers.Parts(problem.Columns()[0].To[..problem.Map.Levels]),
            chi = model.Chi,
            chiPrime = model.ChiPrime,
            kerr = model.Kerr,
            anharmonicity = model.Anharmonicity,
            length,
            levels,
            steps = new[] { coarse, objective.Steps },
            qubit = Series(objective.QubitSeries),
            mode = Series(objective.ModeSeries!),
            start = new PulseFitting(task, problem, length).Point.ToArray(),
            goal = PulseFitting.Margin * task.Aim,
        };
    }

    private static double Infidelity(ControlPulse pulse, PureState state, Target target)
    {
        Dictionary<string, ImmutableArray<Complex>> signals = new() { ["q0.drive"] = pulse.Qubit, ["cavity.drive"] = pulse.Mode };
        var schedule = new Schedule(
            target.Name,
            pulse.Length,
            signals.ToImmutableSortedDictionary(),
            [.. signals.Keys.Select(line => new Play(0, line, line))]);
        return 1 - new PulseEmulator(schedule, target).FinalState(PureState.Vacuum).Project(state)[0].Norm();
    }

    /// <summary>What the mode holds, with noise, when a schedule's preparation ends.</summary>
    private static InputState Prepared(Schedule schedule, Target target)
    {
        const int Levels = 16, Trajectories = 40_000;
        long end = schedule.PreparedAt!.Value;
        var early = schedule.Instructions.Where(step => step.Time < end);
        var preparation = new Schedule(target.Name, end, schedule.Waveforms, [.. early]);
        double[] Elements(JointState final)
        {
            var rows = Enumerable.Range(0, Levels).Select(n => final.Project(NamedStates.Number(n)));
            var amplitudes = Matrix<Complex>.Build.DenseOfRowArrays(rows);
            return Peers.Parts(amplitudes.ConjugateTransposeAndMultiply(amplitudes).ToRowMajorArray());
        }

        var noisy = new PulseEmulator(preparation, target, NoiseSources.All);
        var (mean, _) = noisy.Average(PureState.Vacuum, Trajectories, seed: 1, Elements);
        var parts = Matrix<Complex>.Build.DenseOfRowMajor(Levels, Levels, Peers.Values(mean)).Evd(Symmetricity.Hermitian);
        return new InputState(parts.EigenValues.Index().Where(part => part.Item.Real > 1e-9)
            .Select(part => (part.Item.Real, PureState.FromFock([.. parts.EigenVectors.Column(part.Index)]))));
    }

    private string Program(string protocol, string keys) =>
        scratch.Write("control.json", $$"""{"format": "qcst-program", "version": 1, "protocol": "{{protocol}}", {{keys}} }""");

    private string[] Compiling(string program, string target) =>
        ["compile", program, "--target", target, "--out", scratch.PathOf("controlled"), "--json"];

    /// <summary>A whole compilation with nothing in the cache, and then its error with noise.</summary>
    private JsonNode Compiled(string what, string program, string target, double seconds)
    {
        Environment.SetEnvironmentVariable(PulseCache.Variable, scratch.PathOf($"cache-{Guid.NewGuid()}"));
        var run = tool.Once(Compiling(program, target));
        var noise = tool.Once(["verify", scratch.PathOf("controlled"), "--noise", "--json"]).Json["noise"]!["total"]!;
        table.Under(what, run.Seconds, seconds);
        Table.Figure("its total error", $"{(double)run.Json["error"]!["total"]!:G2}");
        Table.Figure("with noise", $"{(double)noise["value"]!:F4} ± {(double)noise["uncertainty"]!:F4}");
        return run.Json;
    }
}
