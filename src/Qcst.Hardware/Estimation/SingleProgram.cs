using System.Globalization;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>A compiled folder of one schedule.</summary>
internal sealed class SingleProgram(CompiledFolder folder) : MeasuringProgram
{
    // An exact run doubles in cost with each bit, and takes a few seconds here.
    private const int MostExactBits = 20;

    // Past that, shots stand in for it. They share one seed, so that most of their noise drops out of a difference.
    private const int StandInShots = 20_000;

    public override QcstProgram Program => folder.Program;

    public override Target Target => folder.Target;

    public CompiledFolder Folder => folder;

    /// <summary>The rules by which the shots were selected.</summary>
    public ImmutableArray<(string Column, string Value)> Keep { get; init; } = [];

    public bool CanRunExactly => folder.Schedule.Bits.Length <= MostExactBits;

    public override IEnumerable<string> Warnings
    {
        get
        {
            var results = folder.Schedule.Instructions.OfType<Measure>().Where(measure => !Herald.Is(measure))
                .Select(measure => measure.Bit).Concat(folder.Schedule.Outputs.Select(output => output.Name));
            return Keep.Where(rule => results.Contains(rule.Column, StringComparer.OrdinalIgnoreCase)).Select(rule =>
                $"The shots were selected by {Quoted.Text(rule.Column)}, which is a result of the measurement. "
                    + "The estimate does not allow for that, and is biased.");
        }
    }

    public override Povm Povm(Target device, bool noise, int levels, int trajectories, long seed)
    {
        // Without noise no qubit starts excited, and a herald has nothing to catch.
        var schedule = Measuring();
        var heralds = noise ? KeptHeralds(schedule) : [];
        var reported = schedule.Outputs.AddRange(heralds.Select(herald => new Output(herald.Bit, new Formula { Linear = [new(herald.Bit, 1)] })));
        var povm = Playing(schedule with { Outputs = reported }, device, noise, Program.Input).Povm(levels, trajectories, seed);
        return heralds.Count == 0 ? povm : Given(povm, [.. heralds.Select(herald => herald.Value)]);
    }

    public override ShotTable Expected(Target device, InputState state, double shots)
    {
        var emulator = Playing(Measuring(), device, noise: false, state);
        return CanRunExactly
            ? Histogram(emulator.Exact().Distribution, shots)
            : ShotTable.From(emulator.Outputs, emulator.Shots(StandInShots, seed: 1));
    }

    /// <summary>The POVM of the shots whose last outputs have some values. Those must not depend on the mode's state.</summary>
    private static Povm Given(Povm povm, double[] values)
    {
        int own = povm.Outputs.Length - values.Length;
        var kept = povm.Elements.Where(element => element.Values.Skip(own).SequenceEqual(values)).ToList();
        double share = kept.Sum(element => Enumerable.Range(0, povm.Levels).Average(n => element.Matrix[n * (povm.Levels + 1)].Real));
        return share > 0
            ? povm with
            {
                Outputs = povm.Outputs[..own],
                Elements = [.. kept.Select(element =>
                    new PovmElement(element.Values[..own], ImmutableArray.CreateRange(element.Matrix, z => z / share)))],
                Trajectories = (int?)(povm.Trajectories * share),
            }
            : throw new QcstException("on this device the herald never reads the value that is kept", "Keep herald=0.");
    }

    private List<(string Bit, double Value)> KeptHeralds(Schedule schedule) =>
    [
        .. from measure in schedule.Instructions.OfType<Measure>().Where(Herald.Is)
           from rule in Keep
           where rule.Column.Equals(measure.Bit, StringComparison.OrdinalIgnoreCase) && rule.Value is ("0" or "1")
           select (measure.Bit, double.Parse(rule.Value, CultureInfo.InvariantCulture)),
    ];

    /// <summary>The schedule without any preparation of its input.</summary>
    private Schedule Measuring()
    {
        ScheduleRules.Require(folder.Schedule, Target, Path.Combine(folder.Root, CompiledFolder.ScheduleName));
        return folder.Schedule;
    }

    private Emulator Playing(Schedule schedule, Target device, bool noise, InputState? input) => new(
        new PulseEngine(
            TrueDevice.Plays(schedule, Target, device), device, noise ? NoiseSources.All : NoiseSources.None, Program.Slots()),
        Program with { Input = input, Prepare = false });
}
