using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>
/// About how long gates take one after the other, before their qubit has been placed: on the quickest that can do them.
/// </summary>
internal sealed class GateTimes(Target target)
{
    private readonly GateCosts costs = new(target);

    /// <returns>Nanoseconds.</returns>
    public double Of(IEnumerable<Operation> gates) => gates.Sum(op => target.DrivenQubits
        .Where(qubit => Service.Of(op)?.IsGivenBy(target, qubit) != false)
        .Select(qubit => On(qubit, op))
        .DefaultIfEmpty()
        .Min());

    private double On(int qubit, Operation op) => op.Gate switch
    {
        Gate.Cd or Gate.Ecd => costs.ConditionalDisplacement(qubit, op.Modes[0].Index, op.Reach().Magnitude),
        Gate.ConditionalRotate => costs.ConditionalRotation(qubit, op.Modes[0].Index, op.Arguments[0]),
        Gate.Displace => costs.Displacement(op.Modes[0].Index, op.Alpha.Magnitude),
        _ => op.Qubits.IsEmpty ? 0 : costs.Rotation(qubit),
    };
}
