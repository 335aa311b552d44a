using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>
/// One qubit and one mode of a device, in the frames of a target's carriers. Rates are in radians a sample, with the signs of
/// the target's Hamiltonian.
/// </summary>
/// <param name="Chi">χ.</param>
/// <param name="ChiPrime">χ′.</param>
/// <param name="Kerr">K.</param>
/// <param name="Anharmonicity">A, or null for a qubit of two levels.</param>
internal sealed record ControlModel(double Chi, double ChiPrime, double Kerr, double? Anharmonicity)
{
    public double QubitDetuning { get; init; }

    public double ModeDetuning { get; init; }

    /// <summary>The drive that the qubit gets, over what the target promises.</summary>
    public double QubitGain { get; init; } = 1;

    public double ModeGain { get; init; } = 1;

    /// <summary>A pair of a device that is driven as if it were the target.</summary>
    public static ControlModel Of(Target device, Target target, int qubit, int mode)
    {
        var (timing, coupling) = (target.Timing, device.Coupling(qubit, mode)!);
        double? anharmonicity = device.Qubits[qubit].AnharmonicityHz is { } hertz ? timing.Rate(hertz) : null;
        double kerr = timing.Rate(device.Modes[mode].KerrHz);
        return new(timing.Rate(coupling.ChiHz), timing.Rate(coupling.ChiPrimeHz), kerr, anharmonicity)
        {
            QubitDetuning = timing.Rate(device.Qubits[qubit].FrequencyHz - target.Qubits[qubit].FrequencyHz),
            ModeDetuning = timing.Rate(device.Modes[mode].FrequencyHz - target.Modes[mode].FrequencyHz),
            QubitGain = device.QubitDrive(qubit)!.FullScaleHz / target.QubitDrive(qubit)!.FullScaleHz,
            ModeGain = device.ModeDrive(mode)!.FullScaleHz / target.ModeDrive(mode)!.FullScaleHz,
        };
    }

    /// <summary>The energy of k excitations and n photons, less the anharmonicity.</summary>
    public double Energy(int k, int n) => (k * (QubitDetuning + (Chi * n))) + (ModeDetuning * n) + Bend(k, n);

    /// <summary>The part of the energy that no frame can follow, as it is not linear in n.</summary>
    public double Bend(int k, int n) => (Kerr + (k * ChiPrime)) * n * (n - 1) / 2;
}
