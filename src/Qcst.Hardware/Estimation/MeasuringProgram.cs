using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>What estimators need of the compiled program or scan that made some shots.</summary>
/// <param name="selection">How the shots were selected.</param>
internal abstract class MeasuringProgram(KeptShots selection)
{
    public abstract QcstProgram Program { get; }

    /// <summary>The device that it was compiled for.</summary>
    public abstract Target Target { get; }

    /// <summary>The names of the columns that a scan sets.</summary>
    public virtual ImmutableArray<string> Settings => [];

    /// <summary>What is doubtful about the way that its shots were selected.</summary>
    public IEnumerable<string> Warnings => selection.Warnings(FirstSchedule);

    protected abstract Schedule FirstSchedule { get; }

    public static (LoadedShots Shots, MeasuringProgram? Program) Load(string folder, string path, ShotFileOptions options)
    {
        var selection = new KeptShots(options.Keep);
        if (ScanFolder.IsAt(folder))
        {
            var scan = ScanFolder.Load(folder);
            return ScannedProgram.Of(scan, () => scan.ReadTable(path, options), selection);
        }

        var compiled = CompiledFolder.Load(folder);
        return (ShotFile.Load(path, options, compiled.Schedule), new SingleProgram(compiled, selection));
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

    /// <summary>The measurement that the kept shots make of the state, as that is after any preparation.</summary>
    public Povm Povm(Target device, bool noise, int levels, int trajectories, long seed)
    {
        // Without noise no qubit starts excited, and a herald has nothing to catch.
        var heralds = noise ? selection.Heralds(PreparedSchedule.Rest(FirstSchedule)) : [];
        var povm = Playing(device, noise, schedule => KeptShots.Reporting(schedule, heralds)).Povm(levels, trajectories, seed);
        return KeptShots.Given(povm, heralds);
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

    /// <summary>What runs the part of each schedule that measures, after some change to it.</summary>
    protected abstract IEngine Playing(Target device, bool noise, Func<Schedule, Schedule> change);

    /// <summary>A folder's pulses after any preparation, as a device receives them.</summary>
    protected static Playback Measuring(CompiledFolder folder, Target device, bool noise, Func<Schedule, Schedule> change) =>
        Playback.Of(
            change(PreparedSchedule.Rest(folder.Schedule)),
            folder.Target,
            new RunOptions { Device = device, Noise = noise },
            Path.Combine(folder.Root, CompiledFolder.ScheduleName));
}
