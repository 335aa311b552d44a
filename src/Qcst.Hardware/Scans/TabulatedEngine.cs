using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>
/// Runs a schedule with few bits. Where it is the cheaper way, it works out the chance of each record of bits once, and draws
/// the shots from those.
/// </summary>
internal sealed class TabulatedEngine(Playback pulses, IReadOnlyDictionary<string, Operation> slots) : IEngine
{
    private readonly PulseEngine engine = new(pulses.Schedule, pulses.Device, pulses.Noise, slots);

    public ImmutableArray<string> Outputs => engine.Outputs;

    public ImmutableArray<string> Bits => engine.Bits;

    public bool Measures => engine.Measures;

    /// <summary>The same schedule, reporting its bits in place of its outputs.</summary>
    public static Schedule ReportingBits(Schedule schedule) =>
        schedule with { Outputs = [.. schedule.Bits.Select(bit => new Output(bit, Formula.Of(new Bit(bit))))] };

    public Distribution Exact(InputState input) => engine.Exact(input);

    public Povm Povm(int levels, int trajectories, long seed) => engine.Povm(levels, trajectories, seed);

    public (Sampled Fidelity, double EdgeWeight) Fidelity(PureState start, PureState end, int trajectories, long seed) =>
        engine.Fidelity(start, end, trajectories, seed);

    public IEnumerable<Shot> Sample(InputState input, long shots, long seed)
    {
        var records = new PulseEmulator(ReportingBits(pulses.Schedule), pulses.Device, pulses.Noise, slots);
        return records.ExactIsCheaperThan(input, shots)
            ? Draw(records.Exact(input), shots, seed)
            : engine.Sample(input, shots, seed);
    }

    private IEnumerable<Shot> Draw(Distribution records, long shots, long seed)
    {
        var possible = records.Outcomes.Select(record => ShotOf(record.Values)).ToList();
        var picker = new OutcomePicker(records.Outcomes.Select(record => record.Probability));
        var random = new ShotRandom(seed, 0);
        for (long shot = 0; shot < shots; shot++)
        {
            yield return possible[picker.At(random.NextDouble())];
        }
    }

    private Shot ShotOf(ImmutableArray<double> record)
    {
        var bits = Bits;
        return new(
            [.. pulses.Schedule.Outputs.Select(output => output.Value.Evaluate(bit => record[bits.IndexOf(bit)]))],
            [.. record.Select(value => value != 0)]);
    }
}
