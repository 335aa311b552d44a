using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>How much of the way to hardware a run includes.</summary>
public enum Level
{
    /// <summary>The circuit with oscillator ancillas and SUM gates.</summary>
    Ideal,

    /// <summary>Exact gates on qubits.</summary>
    Gate,

    /// <summary>The schedule's samples, on the device's Hamiltonian.</summary>
    Pulse,
}

/// <summary>What a run gives without sampling its outputs.</summary>
/// <param name="Distribution">The probability of each outcome. A run that measures nothing has one, with no values.</param>
public sealed record RunResult(Distribution Distribution)
{
    /// <summary>
    /// If nothing is measured, the probability that the modes end empty: in vacuum, squeezed if the transform is.
    /// </summary>
    public Sampled? VacuumProbability { get; init; }

    /// <summary>For a transfer back or a round trip, the fidelity of the mode to the input.</summary>
    public Sampled? Fidelity { get; init; }
}

/// <summary>A program or schedule, ready to run on the built-in emulator.</summary>
public sealed partial class Emulator
{
    internal const int DefaultTrajectories = 1000;

    private readonly IEngine engine;
    private readonly QcstProgram program;

    internal Emulator(IEngine engine, QcstProgram program) => (this.engine, this.program) = (engine, program);

    /// <summary>The names of the outputs.</summary>
    public ImmutableArray<string> Outputs => engine.Outputs;

    /// <summary>The names in each shot's raw record.</summary>
    public ImmutableArray<string> Bits => engine.Bits;

    internal IEngine Engine => engine;

    private InputState Input => program.Input ?? (program.MaxFock is null
        ? PureState.Vacuum
        : throw new QcstException("a run needs a state, and 'max_fock' names none", "Give --input, or the program an 'input'.")
        {
            File = program.File,
        });

    /// <summary>An ideal circuit is given its input, even where the compiled one makes it.</summary>
    private bool StartsFromInput { get; init; }

    private InputState Start => StartsFromInput ? Input : IdealStates.Start(program, Input);

    /// <summary>Sizes and compiles a program as far as a level.</summary>
    /// <param name="program">What to run.</param>
    /// <param name="target">
    /// The device, which the pulse level needs. Without one, the gate level runs the paper's circuit.
    /// </param>
    /// <param name="level">How far to compile.</param>
    /// <param name="noise">Whether the device's noise is on, at the pulse level.</param>
    /// <exception cref="QcstException">The program is not valid, or the target cannot run it.</exception>
    public static Emulator For(QcstProgram program, Target? target = null, Level level = Level.Gate, bool noise = false)
    {
        ArgumentNullException.ThrowIfNull(program);
        ProgramRules.Require(program);
        RequirePulsesFor(noise, level, target);
        if (ProgramSettings.IsScan(program))
        {
            return Blame.On(program, () => ForScan(program, new RunOptions { Target = target, Level = level, Noise = noise }));
        }

        return Blame.On(program, () => RunsIdeally(program, level, target)
            ? Ideal(program)
            : Compiled(Toolchain.Sized(program, target), target, level, noise));
    }

    /// <summary>Runs what a compilation wrote: its circuit at the gate level, or its schedule at the pulse level.</summary>
    /// <param name="folder">The files.</param>
    /// <param name="level">Which of them to run.</param>
    /// <param name="noise">Whether the device's noise is on, at the pulse level.</param>
    /// <param name="input">A state in place of the program's.</param>
    /// <param name="device">A device in place of the one that it was compiled for.</param>
    public static Emulator ForFolder(
        CompiledFolder folder,
        Level level = Level.Pulse,
        bool noise = false,
        InputState? input = null,
        Target? device = null)
    {
        ArgumentNullException.ThrowIfNull(folder);
        RequirePulsesFor(noise, level, folder.Target);
        var program = folder.ProgramWith(input);
        return level switch
        {
            Level.Ideal => Ideal(program),
            Level.Gate => Gates(folder.Circuits.Native ?? folder.Circuits.QSharp.Circuit, program),
            _ => Pulses(
                folder.Schedule,
                device ?? folder.Target,
                program,
                noise,
                Path.Combine(folder.Root, CompiledFolder.ScheduleName)),
        };
    }

    /// <summary>Runs any valid schedule, whoever wrote it.</summary>
    /// <exception cref="QcstException">The target cannot play the schedule.</exception>
    public static Emulator ForSchedule(Schedule schedule, Target target, InputState input, bool noise = false) =>
        Pulses(schedule, target, Playback.NoProgram(input, file: null), noise, file: null);

    /// <summary>The exact outcome probabilities, or the final state's figures if nothing is measured.</summary>
    /// <param name="trajectories">With noise, how many trajectories those figures are averaged over.</param>
    /// <param name="seed">Fixes them.</param>
    public RunResult Exact(int trajectories = DefaultTrajectories, long seed = 1) => Blame.On(program, () =>
    {
        if (engine.Measures)
        {
            return new RunResult(engine.Exact(Start));
        }

        bool endsInInput = program.Definition.Yields == Yield.InputState;
        var empty = IdealStates.Emptied(program);
        var parts = Input.Components.Select(part => (part.Weight, Run: engine.Fidelity(
            StartsFromInput ? part.State : IdealStates.Start(program, part.State),
            endsInInput ? part.State : empty,
            Math.Max(2, (int)(trajectories * part.Weight)),
            seed))).ToList();
        var figure = new Sampled(
            parts.Sum(part => part.Weight * part.Run.Fidelity.Value),
            Math.Sqrt(parts.Sum(part => Math.Pow(part.Weight * part.Run.Fidelity.Uncertainty, 2))));
        var certain = new Distribution([], [new Outcome([], 1)]) { EdgeWeight = parts.Max(part => part.Run.EdgeWeight) };
        return endsInInput ? new RunResult(certain) { Fidelity = figure } : new RunResult(certain) { VacuumProbability = figure };
    });

    /// <summary>Shots, made as they are asked for. The same seed gives the same shots on any number of threads.</summary>
    public IEnumerable<Shot> Shots(long count, long seed)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        return Measuring().Sample(Start, count, seed);
    }

    /// <summary>The measurement that the run makes on its one mode, after any preparation. It is exact without noise.</summary>
    /// <param name="levels">The Fock levels that the elements cover.</param>
    /// <param name="trajectories">With noise, how many trajectories the elements are averaged over.</param>
    /// <param name="seed">Fixes them.</param>
    public Povm Povm(int levels, int trajectories = 20_000, long seed = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(levels);
        return Measuring().Povm(levels, trajectories, seed);
    }

    internal static Emulator Pulses(Schedule schedule, Target target, QcstProgram program, bool noise, string? file) =>
        Playback.Of(schedule, target, new RunOptions { Noise = noise }, file).Run(program);

    private IEngine Measuring() =>
        engine.Measures
            ? engine
            : throw new QcstException(
                "nothing is measured, so there are no shots",
                "Ask for the exact result, or use a protocol that measures.")
            {
                File = program.File,
            };

    private static void RequirePulsesFor(bool noise, Level level, Target? target)
    {
        if (noise && level != Level.Pulse)
        {
            throw new QcstException("noise acts on pulses", "Run at the pulse level.");
        }

        if (level == Level.Pulse && target is null)
        {
            throw new QcstException("the pulse level needs a device", "Give a target.");
        }
    }

    /// <summary>A circuit on real modes alone has nothing to compile unless there is a target.</summary>
    private static bool RunsIdeally(QcstProgram program, Level level, Target? target) => level == Level.Ideal
        || (target is null && program is { Circuit: { } own, Bits: null } && !own.Modes.Any(mode => mode.IsAncilla));

    private static Emulator Ideal(QcstProgram program) =>
        new(new GateEngine(program.Definition.Ideal(program)), program) { StartsFromInput = true };

    private static Emulator Gates(Circuit circuit, QcstProgram program) =>
        new(new GateEngine(circuit, program.Prepares), program);

    private static Emulator Compiled(QcstProgram sized, Target? target, Level level, bool noise)
    {
        if (target is null)
        {
            return Gates(Pipeline.Registers(sized, target), sized);
        }

        var constrained = target.For(sized);
        var native = Pipeline.Stages(sized, constrained)[^1];
        return level == Level.Gate
            ? Gates(native.Circuit, sized)
            : Pulses(Pipeline.Pulses(sized, constrained, native), target, sized, noise, file: null);
    }
}
