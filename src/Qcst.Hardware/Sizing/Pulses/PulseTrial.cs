using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>One size compiled in memory, to be emulated on its target or on a device like it.</summary>
internal sealed class PulseTrial
{
    private readonly QcstProgram sized;
    private readonly Target target;
    private readonly Compiled compiled;

    private PulseTrial(QcstProgram sized, Target target)
    {
        (this.sized, this.target, compiled) = (sized, target, Pipeline.Run(sized, target));
        Comparison = Comparison.For(sized, compiled.Stages[0].Circuit);
    }

    public Comparison Comparison { get; }

    public int Qubits => compiled.Stages[^1].QubitsUsed;

    /// <summary>Some figure of a size, or null if the target cannot play it or it is too large to emulate.</summary>
    public static T? Of<T>(QcstProgram sized, Target target, Func<PulseTrial, T?> figure)
        where T : struct
    {
        try
        {
            return figure(new PulseTrial(sized, target));
        }
        catch (QcstException)
        {
            return null;
        }
    }

    public PulseReplay On(Target device) =>
        new(TrueDevice.Plays(compiled.Schedule, target, device), device, sized.Slots(), compiled.Stages[^1].Places);
}
