using Qcst.Circuits;
using Qcst.Devices;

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

    public bool CanRunExactly => folder.Schedule.Bits.Length <= MostExactBits;

    protected override Schedule FirstSchedule => folder.Schedule;

    public override ShotTable Expected(Target device, InputState state, double shots)
    {
        var engine = Playing(device, noise: false);
        return CanRunExactly
            ? Histogram(engine.Exact(state), shots)
            : ShotTable.From(engine.Outputs, engine.Sample(state, StandInShots, seed: 1));
    }

    protected override IEngine Playing(Target device, bool noise) =>
        Measuring(folder, device, noise).Run(Program).Engine;
}
