using System.Text.Json;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>Replays a schedule with all of a device's noise, then with each source alone.</summary>
internal static class NoiseBudgets
{
    // A source alone spoils few shots, so a share of the total's shots resolves it as well.
    private const int ShareForEachSource = 4;

    public static NoiseBudget For(Comparison comparison, PulseReplay pulses, VerifyOptions options, Report noiseless)
    {
        var (shots, seed) = (options.Shots ?? comparison.DefaultShots(noiseless.Qubits, pulses.Device), options.Seed);
        var total = comparison.WithNoise(pulses, NoiseSources.All, shots, seed).Total;
        var causes = Present(pulses.Device, noiseless.Measurements > 0).Where(_ => options.ByCause).Select(source => (
            JsonNamingPolicy.SnakeCaseLower.ConvertName(source.ToString()),
            comparison.WithNoise(pulses, source, Math.Max(2, shots / ShareForEachSource), seed).Added));
        return new NoiseBudget(total, [.. causes], shots);
    }

    private static IEnumerable<NoiseSources> Present(Target device, bool measures)
    {
        var (modes, qubits) = (
            device.Modes.Select(mode => mode.Coherence).ToList(),
            device.Qubits.Select(qubit => qubit.Coherence).ToList());
        (NoiseSources Source, bool Present)[] sources =
        [
            (NoiseSources.PhotonLoss, modes.Any(Decays)),
            (NoiseSources.ModeHeating, modes.Any(Heats)),
            (NoiseSources.ModeDephasing, device.Modes.Any(mode => Dephasing.OfMode(device, mode).White > 0)),
            (NoiseSources.QubitDecay, qubits.Any(Decays)),
            (NoiseSources.QubitHeating, qubits.Any(Heats)),
            (NoiseSources.QubitDephasing, device.Qubits.Any(qubit => Dephasing.OfQubit(qubit).White > 0)),
            (
                NoiseSources.ReadoutError,
                measures && device.Qubits.Any(qubit => qubit.Readout is { Error0: > 0 } or { Error1: > 0 })),
            (NoiseSources.ReadoutBlur, measures && device.Qubits.Any(qubit => qubit.Readout?.ModeBlur.Values.Sum() > 0)),
            (NoiseSources.ModeDrift, device.Modes.Any(mode => mode.DriftHz > 0)),
            (NoiseSources.QubitDrift, device.Qubits.Any(qubit => qubit.DriftHz > 0)),
        ];
        return sources.Where(row => row.Present).Select(row => row.Source);
    }

    private static bool Decays(Coherence figures) => figures.T1Us is not null;

    private static bool Heats(Coherence figures) => figures is { T1Us: not null, ThermalPopulation: > 0 };
}
