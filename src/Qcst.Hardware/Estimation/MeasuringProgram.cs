using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>What estimators need of the compiled program or scan that made some shots.</summary>
internal abstract class MeasuringProgram
{
    public abstract QcstProgram Program { get; }

    /// <summary>The device that it was compiled for.</summary>
    public abstract Target Target { get; }

    /// <summary>The names of the columns that a scan sets.</summary>
    public virtual ImmutableArray<string> Settings => [];

    protected abstract Schedule FirstSchedule { get; }

    public static (LoadedShots Shots, MeasuringProgram? Program) Load(string folder, string path, ShotFileOptions options)
    {
        if (ScanFolder.IsAt(folder))
        {
            var scan = ScanFolder.Load(folder);
            return ScannedProgram.Of(scan, () => scan.ReadTable(path, options));
        }

        var compiled = CompiledFolder.Load(folder);
        return (ShotFile.Load(path, options, compiled.Schedule), new SingleProgram(compiled));
    }

    /// <summary>Counts in proportion to the probabilities, without the outcomes that are only rounding.</summary>
    public static ShotTable Histogram(Distribution distribution, double shots)
    {
        const double Rounding = 1e-10;
        var seen = distribution.Outcomes.Where(outcome => outcome.Probability > Rounding).ToList();
        return ShotTable.From(distribution.Outputs, seen.Select(outcome => new Shot(outcome.Values, []))) with
        {
            Counts = [.. seen.Select(outcome => outcome.Probability * shots)],
        };
    }

    /// <summary>The measurement that it makes of the state, as that is after any preparation.</summary>
    public Povm Povm(Target device, bool noise, int levels, int trajectories, long seed) =>
        Playing(device, noise).Povm(levels, trajectories, seed);

    /// <summary>A herald tells nothing of the mode, but selecting shots by any other result changes the measurement.</summary>
    public IEnumerable<string> WarningsOfSelecting(IEnumerable<string> columns)
    {
        var results = FirstSchedule.Instructions.OfType<Measure>().Where(measure => !Herald.Is(measure))
            .Select(measure => measure.Bit).Concat(FirstSchedule.Outputs.Select(output => output.Name));
        return columns.Intersect(results, StringComparer.OrdinalIgnoreCase).Select(column =>
            $"The shots were selected by {Quoted.Text(column)}, which is a result of the measurement. "
                + "The estimate does not allow for that, and may be biased.");
    }

    /// <summary>The shots to expect of a state without noise, as a histogram with so many in all.</summary>
    public abstract ShotTable Expected(Target device, InputState state, double shots);

    /// <summary>A refusal that is the program's fault, not the data's.</summary>
    public QcstException Unsuited(string cause, string remedy) => new(cause, remedy) { File = Program.File };

    /// <summary>Refuses a program whose outputs an estimator would misread.</summary>
    /// <param name="suits">Whether a protocol suits the estimator.</param>
    /// <param name="usual">The kind of program that does, for the message.</param>
    public void Require(Func<ProtocolDefinition, bool> suits, string usual)
    {
        if (!suits(Program.Definition))
        {
            throw Unsuited(
                $"this estimator does not take the shots of a '{ProgramFile.NameOf(Program.Protocol)}' program",
                $"Give a '{usual}' program, or choose the estimator that goes with this one.");
        }
    }

    /// <summary>What runs the part of each schedule that measures.</summary>
    protected abstract IEngine Playing(Target device, bool noise);

    /// <summary>A folder's pulses after any preparation, as a device receives them.</summary>
    protected static Playback Measuring(CompiledFolder folder, Target device, bool noise) =>
        Playback.Of(
            PreparedSchedule.Rest(folder.Schedule),
            folder.Target,
            new RunOptions { Device = device, Noise = noise },
            Path.Combine(folder.Root, CompiledFolder.ScheduleName));
}
