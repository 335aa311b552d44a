using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;
using Xunit.Abstractions;

namespace Qcst.Hardware.Tests;

/// <summary>
/// A fault is put into each layer of each protocol and construction, and what follows it is compiled from the faulty result. If
/// the engines say that it changes the physics by more than the tolerances allow, the user's verdict must fail. A few faults of
/// each layer are drawn; set QCST_FAULTS to draw more.
/// </summary>
public class FaultInjectionTests(ITestOutputHelper log)
{
    private const string Skew = """ "input": {"fock": [0.6, 0.48, [0, 0.64]]} """;
    private const string Coherent = """ "input": {"coherent": [0.5, -0.3]} """;
    private const string Longitudinal = "longitudinal-12", Transmon = "eickbusch-2022";

    private static readonly int Drawn =
        int.TryParse(Environment.GetEnvironmentVariable("QCST_FAULTS"), out int count) ? count : 2;

    private static readonly Dictionary<string, (string Target, string Keys)> Cases = new()
    {
        ["transfer"] = (Longitudinal, $$""" "protocol": "transfer", {{Skew}}, "bits": 3, "spacing": 0.55 """),
        ["routed transfer"] = ("dispersive-register", $$""" "protocol": "transfer", {{Coherent}}, "bits": 2, "spacing": 0.8 """),
        ["squeezed transfer"] =
            (Longitudinal, """ "protocol": "transfer", "max_fock": 1, "squeezing": 0.2, "bits": 3, "spacing": 0.6 """),
        ["transfer back"] = (Longitudinal, $$""" "protocol": "transfer-back", {{Skew}}, "bits": 3, "spacing": 0.55 """),
        ["round trip"] = (Longitudinal, $$""" "protocol": "round-trip", {{Skew}}, "bits": 3, "spacing": 0.55 """),
        ["husimi"] = (Longitudinal, $$""" "protocol": "husimi", {{Skew}}, "bits": 3, "spacing": 0.55 """),
        ["sequential"] = (Longitudinal, Sampling("sequential", weak: 3, dither: 0)),
        ["semiclassical"] = (Longitudinal, Sampling("semiclassical", weak: 3, dither: 0)),
        ["adaptive"] = (Longitudinal, Sampling("adaptive", weak: 3, dither: 3)),
        ["quadrature"] = (Longitudinal, $$""" "protocol": "quadrature", {{Skew}}, "angle": 0.7, "bits": 4, "spacing": 0.6 """),
        ["one transmon"] = (Transmon,
            $$""" "protocol": "quadrature", {{Skew}}, "angle": 0.7, "bits": 3, "spacing": 0.7, "window": "uniform" """),
        ["rotation"] =
            (Longitudinal, Calibrating("rotation", """ {"coherent": 3}, "gate": {"theta": 0.9}, "expected": {"theta": 0.7} """)),
        ["squeezing"] = (Longitudinal, Calibrating(
            "squeezing", """ {"coherent": 3}, "gate": {"r": 0.2, "theta": 1}, "expected": {"r": 0.05} """)),
        ["beam splitter"] = ("two-cavity", """
            "protocol": "calibrate-beam-splitter", "input": {"modes": [{"coherent": 2}, {"coherent": [0, 1]}]},
            "gate": {"theta": 1.2, "phi": 0.3}, "expected": {"theta": 0.8, "phi": 0.1}, "bits": 2, "spacing": 0.85
            """),
        ["displacement"] = (Longitudinal,
            """ "protocol": "calibrate-displacement", "gate": {"alpha": [0.8, -0.6]}, "bits": 3, "spacing": 0.7 """),
        ["centred ladder"] = (Longitudinal, """
            "protocol": "quadrature", "input": {"coherent": [3, 1]}, "angle": 0.3, "construction": "semiclassical",
            "window": "uniform",
            "bits": 4, "spacing": 0.8, "multiples": [4, 4, 2, 1, 1], "centre": [[2.6, 1]]
            """),
        ["prepare"] = (Transmon, $$""" "protocol": "prepare", {{Skew}}, "prepare_layers": 4 """),
        ["optimised preparation"] = ("strong-dispersive", $$""" "protocol": "prepare", {{Skew}}, "pulse_tolerance": 0.003 """),
        ["polar"] = ("strong-dispersive", """
            "protocol": "husimi", "input": {"fock": [0.6, [0.48, 0.64]]}, "construction": "polar", "levels": 2, "bits": 2,
            "spacing": 0.5, "dither": 4, "pulse_tolerance": 0.002
            """),
        ["prepared transfer"] = (Longitudinal,
            $$""" "protocol": "transfer", {{Skew}}, "prepare": true, "prepare_layers": 4, "bits": 3, "spacing": 0.55 """),
        ["wigner"] = (Transmon, $$""" "protocol": "wigner", {{Coherent}}, "points": [[0.4, -0.2]] """),
        ["characteristic"] =
            (Transmon, $$""" "protocol": "characteristic", {{Coherent}}, "points": [[0.5, 0.7]], "scan": {"part": [1]} """),
        ["stored ancilla"] = (Longitudinal, $$"""
            "protocol": "circuit", {{Skew}}, "bits": 4, "spacing": 0.6,
            "circuit": ["mode m", "ancilla a", "qubit q", "h q", "cd(0.4, 0.2) q m", "sum(0.7, 0, 0.3) a m",
            "sum(0.5, 1.5707963267948966, 1) a m"]
            """),
        ["feed-forward"] = ("dispersive-pair", $$"""
            "protocol": "circuit", {{Skew}}, "circuit": ["mode m", "qubit a b", "h a", "cd(0.5, 0.2) a m", "h a",
            "measure a -> c",
            "if c: displace(0.3, 0.6) m", "ry(1.2) b", "cx b a", "if c: rx(1.4) b", "output c = 1*c"]
            """),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void EveryFaultThatChangesThePhysicsFailsTheVerdict(string name)
    {
        var (program, target) = Sound(name);
        var sound = Pipeline.Run(program, target);
        var (registers, native) = (sound.Stages[0], sound.Stages[^1]);
        var start =
            IdealStates.Start(program, program.Input?.Components[0].State ?? PureState.FromFock(0.6, new Complex(0, 0.8)));
        bool state = !registers.Circuit.OnlyOutputsMatter;
        Report Verdict(Compiled compiled) => new Compilation(program, target, compiled, new VerifyOptions(), []).Report;
        Compiled FromNative(ImmutableArray<Stage> stages) => new(stages, Pipeline.Pulses(program, target, stages[^1]));
        Compiled FromRegisters(Circuit circuit) =>
            FromNative([registers with { Circuit = circuit }, .. Pipeline.Gates(circuit, target, optimise: true, 0)]);

        // A change may cancel the error that there was, and then add as much again.
        double visible = Math.Min(0.9, state ? Math.Pow(2 * Math.Sqrt(program.Tolerance), 2) : 2 * program.Tolerance);
        Func<Circuit, Behaviour> gates = circuit => Behaviour.Of(circuit, start, state);
        Func<Schedule, Behaviour> pulses = schedule => Behaviour.Of(schedule, target, program, start, state);

        // The registers of a transfer back or a round trip end with nothing that the user wants.
        Func<Circuit, Behaviour> wanted = program.Definition is not { Yields: Yield.InputState, Transfers: true } ? gates
            : circuit => new Behaviour(ModeKept(circuit, start, program.Input!.Components[0].State), null);
        Assert.Empty(
            Missed("lowering", registers.Circuit, Faults.In, wanted, visible, circuit => Verdict(FromRegisters(circuit))));
        Assert.Empty(Missed("routing", native.Circuit, Faults.In, gates, 1e-3, circuit =>
            Verdict(FromNative(sound.Stages.SetItem(sound.Stages.Length - 1, native with { Circuit = circuit })))));
        Assert.Empty(Missed("pulses", sound.Schedule, Faults.In, pulses, 5 * program.PulseTolerance, schedule =>
            Verdict(sound with { Schedule = schedule })));
        Assert.Empty(Missed("Q#", registers.Circuit, Faults.In, gates, 1e-3, circuit =>
        {
            var files = FolderFiles.Of(
                program, target, sound with { Stages = sound.Stages.SetItem(0, registers with { Circuit = circuit }) });
            return new CompiledFolder("", path => files.Texts[path]).Verify();
        }));
    }

    [Fact]
    public void ATransferWithoutItsCentringPhasesStoresAnOrthogonalStateAndFails()
    {
        var (program, target) = (ProgramFile.Load(Repository.PathOf("examples/transfer.json")), TargetFile.Load(Longitudinal));
        program = Toolchain.Sized(program, target);
        var sound = Pipeline.Registers(program, target);
        var faulty = sound with { Operations = sound.Operations.RemoveAll(op => op.Gate == Gate.Phase) };
        ImmutableArray<Stage> stages = [Stage.InPlace(Stage.RegistersName, faulty), .. Pipeline.Gates(faulty, target, true, 0)];
        var report = new Compilation(
            program, target, new Compiled(stages, Pipeline.Pulses(program, target, stages[^1])), new(), []).Report;

        Assert.Equal(5.24e-5, report.TotalError, 1e-7);
        Assert.Equal("stored", report.FailedStage);
        Assert.InRange(report.Stages.Single(stage => stage.Name == "stored").Error!.Value, 0.99, 1);
    }

    private static string Sampling(string construction, int weak, int dither) => $$"""
        "protocol": "husimi", {{Coherent}}, "construction": "{{construction}}", "bits": 4, "spacing": 0.7,
        "weak_axis": {"measurements": {{weak}}, "spacing": 0.6, "dither": {{dither}}}
        """;

    private static string Calibrating(string gate, string keys) =>
        $$""" "protocol": "calibrate-{{gate}}", "input": {{keys}}, "bits": 3, "spacing": 0.55 """;

    /// <summary>The case, with tolerances just above what it reaches, as a careful user would set them.</summary>
    private static (QcstProgram Program, Target Target) Sound(string name)
    {
        var target = TargetFile.Load(Cases[name].Target);
        string text = $$"""{"format": "qcst-program", "version": 1, "tolerance": 1, {{Cases[name].Keys}} }""";
        var program = ProgramFile.Read(JsonFile.Parse(text, name));
        var sized = ProgramSettings.IsScan(program) ? program : Toolchain.Sized(program, target);
        double reached = new Compilation(sized, target, new VerifyOptions(), []).Report.TotalError;
        return (sized with { Tolerance = 0.003 + reached, PulseTolerance = 0.003 }, target);
    }

    /// <summary>Whether the mode ends in a state, as an outcome.</summary>
    private static Distribution ModeKept(Circuit circuit, PureState start, PureState wanted)
    {
        using var final = Emulation.GateEmulator.FinalState(circuit, start);
        double kept = final.ModeFidelity(wanted);
        return new Distribution(["kept"], [new([0], 1 - kept), new([1], kept)]);
    }

    private List<string> Missed<T>(
        string layer,
        T sound,
        Func<T, IEnumerable<(string Name, T Faulty)>> faultsIn,
        Func<T, Behaviour> behaviourOf,
        double visible,
        Func<T, Report> verdictOn)
    {
        var faults = faultsIn(sound).ToArray();
        new Random(faults.Length).Shuffle(faults);
        var (expected, missed) = (behaviourOf(sound), new List<string>());
        Assert.True(verdictOn(sound).Verified, $"In {layer}, the verdict fails with no fault at all.");
        int injected = 0, changing = 0;
        foreach (var (name, faulty) in faults.TakeWhile(_ => changing < Drawn))
        {
            injected++;
            try
            {
                double change = behaviourOf(faulty).ChangeFrom(expected);
                changing += change > visible ? 1 : 0;
                missed.AddRange(
                    change > visible && verdictOn(faulty).Verified ? [$"{layer}: {name}, a change of {change:G3}"] : []);
            }
            catch (QcstException)
            {
                // A refusal is no false verdict.
            }
        }

        log.WriteLine($"{layer}: {injected} injected, {changing} change the physics, {missed.Count} missed");
        Assert.True(changing > 0, $"No fault in {layer} changes the physics, so this case shows nothing.");
        return missed;
    }
}
