using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>Something that only some of a target's qubits can do: be read out, or displace, rotate or steer a mode.</summary>
/// <param name="Index">0 for readout, and then each kind of work on each mode in turn.</param>
internal readonly record struct Service(int Index)
{
    private const int Displacing = 0, Rotating = 1, Steering = 2, Kinds = 3;

    private int Mode => (Index - 1) / Kinds;

    private int? Kind => Index == 0 ? null : (Index - 1) % Kinds;

    public static IEnumerable<Service> AllOf(Target target) =>
        Enumerable.Range(0, 1 + (Kinds * target.Modes.Length)).Select(index => new Service(index));

    /// <summary>What an operation needs of the qubit that runs it, if anything.</summary>
    public static Service? Of(Operation op) => op.Gate switch
    {
        Gate.Measure => new(0),
        Gate.Cd or Gate.Ecd or Gate.Acd or Gate.AcdStar => On(op, Displacing),
        Gate.ConditionalRotate => On(op, Rotating),
        Gate.Steer => On(op, Steering),
        _ => null,
    };

    public bool IsGivenBy(Target target, int qubit) => Kind switch
    {
        Displacing => target.CanDisplace(qubit, Mode),
        Rotating => target.CanRotate(qubit, Mode),
        Steering => target.CanSteer(qubit, Mode),
        _ => target.Qubits[qubit].Readout is not null,
    };

    /// <summary>For messages: what such a qubit can do, and what gives it that in a target file.</summary>
    public (string Ability, string Remedy) Describe(Target target) => Kind switch
    {
        Displacing => (
            $"can displace mode {Quoted.Text(target.Modes[Mode].Name)}",
            "It needs a channel of kind 'longitudinal', or a 'chi_hz' in 'dispersive' and a channel of kind 'mode'."),
        Rotating => (
            $"can rotate mode {Quoted.Text(target.Modes[Mode].Name)}",
            "It needs a 'chi_hz' in 'dispersive', with that mode alone."),
        Steering => (
            $"can play an optimised pulse on mode {Quoted.Text(target.Modes[Mode].Name)}",
            "It needs a 'chi_hz' in 'dispersive' and a channel of kind 'mode'."),
        _ => ("has a 'readout'", "Add one to the qubit's entry in 'qubits'."),
    };

    private static Service On(Operation op, int kind) => new(1 + (Kinds * op.Modes[0].Index) + kind);
}
