using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>Something that only some of a target's qubits can do: be read out, or displace or rotate a mode.</summary>
/// <param name="Index">0 for readout, and then the displacement and the rotation of each mode in turn.</param>
internal readonly record struct Service(int Index)
{
    private int Mode => (Index - 1) / 2;

    private bool Displaces => Index % 2 == 1;

    public static IEnumerable<Service> AllOf(Target target) =>
        Enumerable.Range(0, 1 + (2 * target.Modes.Length)).Select(index => new Service(index));

    /// <summary>What an operation needs of the qubit that runs it, if anything.</summary>
    public static Service? Of(Operation op) => op.Gate switch
    {
        Gate.Measure => new(0),
        Gate.Cd or Gate.Ecd or Gate.Acd or Gate.AcdStar => new(1 + (2 * op.Modes[0].Index)),
        Gate.ConditionalRotate => new(2 + (2 * op.Modes[0].Index)),
        _ => null,
    };

    public bool IsGivenBy(Target target, int qubit) =>
        Index == 0 ? target.Qubits[qubit].Readout is not null
        : Displaces ? target.CanDisplace(qubit, Mode)
        : target.CanRotate(qubit, Mode);

    /// <summary>For messages: what such a qubit can do, and what gives it that in a target file.</summary>
    public (string Ability, string Remedy) Describe(Target target) =>
        Index == 0 ? ("has a 'readout'", "Add one to the qubit's entry in 'qubits'.")
        : Displaces
            ? ($"can displace mode {Quoted.Text(target.Modes[Mode].Name)}",
                "It needs a channel of kind 'longitudinal', or a 'chi_hz' in 'dispersive' and a channel of kind 'mode'.")
        : ($"can rotate mode {Quoted.Text(target.Modes[Mode].Name)}",
            "It needs a 'chi_hz' in 'dispersive', with that mode alone.");
}
