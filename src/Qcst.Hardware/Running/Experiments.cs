using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// Whatever <c>qcst run</c> is given, ready to run as one: a program, a scan, a compiled folder, a schedule, or the readout
/// groups of an OpenQASM file side by side.
/// </summary>
public sealed class Experiments
{
    private const int MostOutcomes = 2_000_000;

    // Keeps the groups' random numbers apart, also from those of neighbouring seeds.
    private const long SeedStride = 0x5851F42D4C957F2D;

    private readonly ImmutableArray<Experiment> parts;

    private Experiments(ImmutableArray<Experiment> parts) => this.parts = parts;

    /// <summary>What the user should know about how the run is made.</summary>
    public ImmutableArray<string> Notes => [.. parts.SelectMany(part => part.Notes).Distinct()];

    /// <summary>The shots that a plan asks for, or null if their number is the caller's to choose.</summary>
    public long? PlannedShots => parts is [var only] ? only.PlannedShots : null;

    /// <summary>Whether a shot records anything. If not, there are only exact figures.</summary>
    public bool Measures => parts.Any(part => part.Emulator.Engine.Measures);

    /// <summary>Sizes and compiles some programs as far as the options ask.</summary>
    /// <exception cref="QcstException">A program is not valid, or the target cannot run it.</exception>
    public static Experiments Of(IEnumerable<QcstProgram> programs, RunOptions? options = null) =>
        new([.. programs.Select(program => Experiment.Of(program, options ?? new RunOptions()))]);

    /// <summary>Reads pulses that are already made, or else programs.</summary>
    /// <param name="path">A compiled folder, a scan's folder, a schedule file, or a file of programs.</param>
    /// <param name="options">How to run them.</param>
    /// <param name="readPrograms">
    /// Turns the text of a file of programs into them. The default is that of <see cref="ProgramSource"/>.
    /// </param>
    /// <exception cref="QcstException">The files are not valid, or the target cannot run them.</exception>
    public static Experiments Load(
        string path, RunOptions? options = null, Func<string, IEnumerable<QcstProgram>>? readPrograms = null) =>
        new([.. Experiment.At(path, options ?? new RunOptions(), readPrograms)]);

    /// <summary>The names of the values in each shot.</summary>
    /// <param name="raw">Whether shots list their bits in place of their outputs. They do if there are no outputs.</param>
    public ImmutableArray<string> Columns(bool raw = false) => [.. parts.SelectMany(part => part.Columns(AsBits(raw)))];

    /// <inheritdoc cref="Emulator.Exact"/>
    public RunResult Exact(int? trajectories = null, long seed = 1) =>
        parts.Select(part => part.Emulator.Exact(trajectories ?? Emulator.DefaultTrajectories, seed)).Aggregate(Joint);

    /// <summary>Shots whose values are the <see cref="Columns"/>, made as they are asked for.</summary>
    public IEnumerable<Shot> Shots(long count, long seed, bool raw = false) => parts
        .Select((part, index) => part.Shots(count, unchecked(seed + (index * SeedStride)), AsBits(raw)))
        .Aggregate((left, right) => left.Zip(right, (a, b) => new Shot([.. a.Values, .. b.Values], [.. a.Bits, .. b.Bits])));

    private static RunResult Joint(RunResult left, RunResult right)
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
            new Distribution([.. a.Outputs, .. b.Outputs], [.. joint]) { EdgeWeight = Math.Max(a.EdgeWeight, b.EdgeWeight) });
    }

    private bool AsBits(bool raw) => raw || parts.All(part => part.Emulator.Outputs.IsEmpty);
}
