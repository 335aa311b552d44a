using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>The device that played, and the others that its uncertainties allow.</summary>
internal sealed class DeviceDoubt(LabData data, MeasuringProgram program)
{
    // A noisy measurement costs several times a noiseless one.
    private const int DrawsForEachNoisy = 4;

    public Target Device { get; } = data.Device ?? program.Target;

    /// <summary>
    /// Devices that differ in all but their noise, over which Σ weight · shift² is the variance to add. Empty if those figures
    /// are taken as exact.
    /// </summary>
    public ImmutableArray<(Target Device, double Weight)> Others() =>
        data.Draws > 0 ? UncertainDevices.Of(Device, data.Draws, withNoise: false) : [];

    /// <summary>The same for devices that differ only in their noise.</summary>
    public ImmutableArray<(Target Device, double Weight)> OthersInNoise()
    {
        var steady = UncertainDevices.WithExactNoise(Device).Uncertainties.Keys;
        var noiseOnly = Device with { Uncertainties = Device.Uncertainties.RemoveRange(steady) };
        return data.Draws > 0 ? UncertainDevices.Of(noiseOnly, Math.Max(1, data.Draws / DrawsForEachNoisy), withNoise: true) : [];
    }

    /// <summary>Says what the error bars assume, given the number of devices that they were widened with.</summary>
    public string Note(int devices)
    {
        string name = data.Device is null ? "target" : "device";
        string tried = Figures.Count(devices, "emulated device");
        return devices > 0 ? $"The error bars include the {name}'s uncertainties, from {tried}."
            : !UncertainDevices.AreGiven(Device)
                ? $"The error bars assume an exact {name}, since it gives no uncertainties. 'qcst characterise' measures them."
            : data.Draws == 0 ? $"The error bars assume an exact {name}: its uncertainties were left out."
            : $"The error bars assume an exact {name}: only its noise is uncertain, and this estimate does not model noise.";
    }
}
