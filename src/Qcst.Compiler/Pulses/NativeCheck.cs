using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>Refuses a circuit that asks a target for a gate that it has no channel for, or for too many photons.</summary>
internal static class NativeCheck
{
    private const double LongestWaitNs = 1e9;

    /// <exception cref="QcstException">Names the target's field at fault.</exception>
    public static void Require(Circuit circuit, Target target)
    {
        if (circuit.Qubits.Length > target.Qubits.Length || circuit.Modes.Length > target.Modes.Length)
        {
            throw target.Refusal(
                circuit.Modes.Length > target.Modes.Length ? "modes" : "qubits",
                $"the circuit has {circuit.Qubits.Length} qubits and {circuit.Modes.Length} modes, more than the target",
                "Use a larger target.");
        }

        foreach (var op in circuit.Operations.Where(op => op.Slot is null))
        {
            if (!HasChannel(op, target))
            {
                var names = op.Qubits.Select(qubit => target.Qubits[qubit.Index].Name)
                    .Concat(op.Modes.Select(mode => target.Modes[mode.Index].Name));
                throw target.Refusal(
                    "channels",
                    $"the target cannot play '{op.Info.Name}' on {string.Join(" and ", names.Select(Quoted.Text))}",
                    "Give it a channel for that gate, or write the gate with others.");
            }

            if (op.Gate == Gate.Wait && op.Arguments[0] > LongestWaitNs)
            {
                throw new QcstException("a wait may last at most 1 s", "Shorten it, or check its unit.") { Place = op.Place };
            }

            // Splitting would not help: the pieces together leave as many photons.
            if (op.Gate is Gate.Displace or Gate.Cd or Gate.Ecd
                && target.Modes[op.Modes[0].Index].MaxPhotons is { } most && op.Reach().Norm() > most)
            {
                throw target.Refusal(
                    $"modes[{op.Modes[0].Index}].max_photons",
                    $"a '{op.Info.Name}' would put {op.Reach().Norm():G4} photons into the empty mode, and the limit is {most}",
                    "Use smaller displacements (fewer bits or a smaller spacing).");
            }
        }
    }

    /// <summary>The input and the displacements so far pass the photon limit between them.</summary>
    public static QcstException TooBright(Target target, int mode, double photons) => target.Refusal(
        $"modes[{mode}].max_photons",
        $"the input and its displacements would reach {photons:G4} photons, and the limit is {target.Modes[mode].MaxPhotons}",
        "Use a dimmer input or smaller displacements (fewer bits or a smaller spacing), or a higher limit.");

    private static bool HasChannel(Operation op, Target target) => op.Gate switch
    {
        Gate.CPhase => target.ControlledPhase(op.Qubits[0].Index, op.Qubits[1].Index) is not null,
        Gate.Cd or Gate.Ecd => target.CanDisplace(op.Qubits[0].Index, op.Modes[0].Index),
        Gate.ConditionalRotate => op.Condition is null && target.CanRotate(op.Qubits[0].Index, op.Modes[0].Index),
        Gate.Steer => target.CanSteer(op.Qubits[0].Index, op.Modes[0].Index),
        Gate.Displace => target.ModeDrive(op.Modes[0].Index) is not null,
        Gate.FeedPhase or Gate.Rotate or Gate.Measure or Gate.Release or Gate.Barrier or Gate.Wait => true,
        _ => op.Info.Matrix is not null,
    };
}
