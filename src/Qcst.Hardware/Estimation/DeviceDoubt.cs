using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>The device that played, and the others that its uncertainties allow.</summary>
internal sealed class DeviceDoubt(LabData data, MeasuringProgram program)
{
    public Target Device { get; } = data.Device ?? program.Target;

    /// <summary>Devices over which Σ weight · shift² is the variance to add. Empty if the device is taken as exact.</summary>
    public ImmutableArray<(Target Device, double Weight)> Others(bool withNoise) =>
        UncertainDevices.AreGiven(Device) && data.Draws > 0 ? UncertainDevices.Of(Device, data.Draws, withNoise) : [];

    /// <summary>Says what the error bars assume, given the number of devices that they were widened with.</summary>
    public string Note(int devices)
    {
        string name = data.Device is null ? "target" : "device";
        return devices > 0 ? $"The error bars include the {name}'s uncertainties, from {Figures.Count(devices, "emulated device")}."
            : !UncertainDevices.AreGiven(Device)
                ? $"The error bars assume an exact {name}, since it gives no uncertainties. 'qcst characterise' measures them."
            : data.Draws == 0 ? $"The error bars assume an exact {name}: its uncertainties were left out."
            : $"The error bars assume an exact {name}: only its noise is uncertain, and this estimate does not model noise.";
    }
}
