using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>
/// How a program's stages are measured against the ideal and against each other. With several probes, the worst counts.
/// </summary>
internal abstract class Comparison
{
    public static Comparison For(QcstProgram program, Circuit registers) =>
        registers.Outputs.IsEmpty ? new StateComparison(program, registers) : new OutcomeComparison(program, registers);

    /// <summary>The error from the ideal protocol to a stage.</summary>
    public abstract double ErrorOf(Replay stage);

    /// <summary>For a transfer, the infidelity of what a stage stores. Null for other protocols.</summary>
    public virtual double? StoredError(Replay stage) => null;

    /// <summary>The distance from the register stage to a later gate stage.</summary>
    public abstract double Distance(Replay registers, Replay later);

    /// <summary>The distance from the native gates to their pulses, which use the same qubits.</summary>
    public virtual double PulseDistance(Replay native, Replay pulses) => Distance(native, pulses);

    /// <summary>The largest <see cref="Distance"/> that a trace distance allows, with room for the emulator's rounding.</summary>
    public abstract double Allowed(double traceDistance);

    /// <summary>The trace distance that an error stands for.</summary>
    public abstract double TraceDistance(double error);

    /// <summary>With some noise on: the error from the ideal, and the error that the noise adds to the pulses.</summary>
    public abstract (Sampled Total, Sampled Added) WithNoise(PulseReplay pulses, NoiseSources noise, int shots, long seed);

    /// <summary>Enough shots for a useful budget in a minute or two.</summary>
    public int DefaultShots(int qubits, Target device)
    {
        // A trajectory's cost doubles with each qubit, and echoed pulses cost about eight times what longitudinal ones do.
        int doublings = Math.Min(qubits + (device.Dispersive.IsEmpty ? 0 : 3), 20);
        return Math.Clamp(400_000 >> doublings, 200, MostDefaultShots);
    }

    /// <summary>Past this many, more shots would sharpen the budget beyond any use.</summary>
    protected abstract int MostDefaultShots { get; }
}
