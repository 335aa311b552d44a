using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>How a target would run one protocol on its first mode, judged by its figures. Only compiling proves it.</summary>
/// <param name="Protocol">The protocol's name in program files.</param>
/// <param name="IsAccurate">Whether it can be expected to meet a usual tolerance.</param>
/// <param name="How">The method, or null if the target lacks what it takes.</param>
public sealed record TargetUse(string Protocol, bool IsAccurate, string? How)
{
    /// <summary>With fewer bits in each register, a transfer leaves much of the state behind.</summary>
    private const int FewestTransferBits = 3;

    /// <summary>The main protocols. A calibration of a rotation or a squeeze runs wherever Husimi sampling does.</summary>
    public static ImmutableArray<TargetUse> Of(Target target)
    {
        ArgumentNullException.ThrowIfNull(target);
        bool Any(Func<int, bool> can) => target.Modes.Length > 0
            && target.Qubits.Where((_, qubit) => target.QubitDrive(qubit) is not null && can(qubit)).Any();
        bool displaces = Any(qubit => target.CanDisplace(qubit, 0));
        bool reads = Any(qubit => target.Qubits[qubit].Readout is not null);
        bool drives = target.Modes.Length > 0 && target.ModeDrive(0) is not null;
        var regime = target.CanSteer(0) ? Regimes.Of(target) : Regime.Uncoupled;
        string Either(string usual, string strong) => regime switch
        {
            Regime.Strong => strong,
            Regime.Intermediate => $"{usual}, or if that misses the tolerance, {strong}",
            _ => usual,
        };
        TargetUse Use(Protocol protocol, bool isPossible, string how, bool needsSmallChi = false) => new(
            ProgramFile.NameOf(protocol),
            isPossible && !(needsSmallChi && regime == Regime.Strong),
            !isPossible ? null : needsSmallChi && regime == Regime.Strong ? $"{how}, which this χ makes inaccurate" : how);

        const string Displacements = "conditional displacements";
        int bits = Math.Min(target.Qubits.Length / 2, QcstProgram.MostBits);
        string polar = $"the polar construction, up to {PolarCells.MostLevels - 1} photons";
        return
        [
            Use(Circuits.Protocol.Prepare, displaces && drives, Either("ECD layers", "an optimised pulse")),
            Use(Circuits.Protocol.Husimi, displaces && reads, Either(Displacements, polar)),
            Use(Circuits.Protocol.Quadrature, displaces && reads, Displacements, needsSmallChi: true),
            Use(Circuits.Protocol.Wigner, drives && reads && Any(qubit => target.CanRotate(qubit, 0)), "displaced parity"),
            Use(Circuits.Protocol.Characteristic, displaces && reads, "one conditional displacement"),
            Use(
                Circuits.Protocol.Transfer,
                displaces && drives && bits >= FewestTransferBits,
                $"two registers of up to {bits} bits",
                needsSmallChi: true),
        ];
    }
}
