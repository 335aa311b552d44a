using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>What the back end asks of gates and targets.</summary>
internal static class NativeGates
{
    /// <summary>An angle or amplitude below this is rounding error, and gets no pulse.</summary>
    public const double Negligible = 1e-10;

    public static QubitMatrix X => new(0, 1, 1, 0);

    public static bool IsFlip(this QubitMatrix gate) => gate.M00.Magnitude < Negligible;

    public static bool IsPhase(this QubitMatrix gate) => gate.M10.Magnitude < Negligible;

    /// <summary>Whether the gate takes levels to levels, so that it can be moved through any gate that Z controls.</summary>
    public static bool KeepsLevels(this QubitMatrix gate) => gate.IsPhase() || gate.IsFlip();

    /// <summary>How far a displacement of any kind moves the mode when its qubit is in |0⟩.</summary>
    public static Complex Reach(this Operation displacement) =>
        displacement.Gate == Gate.Ecd ? displacement.Alpha / 2 : displacement.Alpha;

    /// <summary>A frequency in radians a sample, the unit of every rate in the back end.</summary>
    public static double Rate(this Timing timing, double hertz) => Math.Tau * hertz * timing.SampleNs * 1e-9;

    /// <summary>The channel that makes a displacement with one pulse, or null if it is another gate or needs an echo.</summary>
    public static Channel? DirectDrive(this Target target, Operation op) => op switch
    {
        { Slot: not null } => null,
        { Gate: Gate.Displace } => target.ModeDrive(op.Modes[0].Index),
        { Gate: Gate.Cd or Gate.Ecd } => target.LongitudinalDrive(op.Qubits[0].Index, op.Modes[0].Index),
        _ => null,
    };

    /// <summary>Whether waiting turns this mode, and no other, according to the qubit's level.</summary>
    public static bool CanRotate(this Target target, int qubit, int mode) => target.QubitDrive(qubit) is not null
        && target.Coupling(qubit, mode) is { ChiHz: not 0 } coupling
            && target.Dispersive.Count(other => other.Qubit == coupling.Qubit) == 1;

    /// <summary>A refusal that blames one field of the target.</summary>
    public static QcstException Refusal(this Target target, string field, FormattableString cause, string remedy) =>
        new(FormattableString.Invariant(cause), remedy) { File = target.File, Place = field };

    public static string FieldOf(this Target target, Channel channel, string key) =>
        $"channels[{target.Channels.IndexOf(channel)}].{key}";
}
