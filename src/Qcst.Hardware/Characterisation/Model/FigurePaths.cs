using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Where the model's quantities go in a target file.</summary>
internal static class FigurePaths
{
    /// <summary>The path of the figure that an unknown decides, or null for the state in which shots start.</summary>
    public static string? Of(Target target, Unknown unknown)
    {
        int k = unknown.Element;
        string Line(Channel? channel) => $"channels[{target.Channels.IndexOf(channel!)}]";
        string Readout(string key) => $"qubits[{Pairing.Of(target, k).Qubit}].readout.{key}.{target.Dispersive[k].Mode}";
        return unknown.Quantity switch
        {
            Quantity.QubitDetuning => $"qubits[{k}].frequency_hz",
            Quantity.QubitGain => $"{Line(target.QubitDrive(k))}.full_scale_hz",
            Quantity.Relaxation => $"qubits[{k}].t1_us",
            Quantity.QubitThermal => $"qubits[{k}].thermal_population",
            Quantity.QubitDephasing => $"qubits[{k}].t2_us",
            Quantity.QubitDrift => $"qubits[{k}].drift_hz",
            Quantity.Error0 => $"qubits[{k}].readout.error_0",
            Quantity.Error1 => $"qubits[{k}].readout.error_1",
            Quantity.ModeDetuning => $"modes[{k}].frequency_hz",
            Quantity.Kerr => $"modes[{k}].kerr_hz",
            Quantity.ModeGain => $"{Line(target.ModeDrive(k))}.full_scale_hz",
            Quantity.Loss => $"modes[{k}].t1_us",
            Quantity.ModeThermal => $"modes[{k}].thermal_population",
            Quantity.ModeDephasing => $"modes[{k}].t2_us",
            Quantity.ModeDrift => $"modes[{k}].drift_hz",
            Quantity.Skew => $"{Line(target.ModeDrive(k))}.delay_ns",
            Quantity.Chi => $"dispersive[{k}].chi_hz",
            Quantity.ChiPrime => $"dispersive[{k}].chi_prime_hz",
            Quantity.GroundTurn => $"{Readout("mode_phases")}[0]",
            Quantity.ExcitedTurn => $"{Readout("mode_phases")}[1]",
            Quantity.Blur => Readout("mode_blur"),
            _ => null,
        };
    }
}
