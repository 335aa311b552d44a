using Qcst.Devices;

namespace Qcst.Hardware.Tests;

internal static class ScanTargets
{
    /// <summary>χ of −33 kHz, with noise.</summary>
    public static Target Weak { get; } = TargetFile.Load("eickbusch-2022");

    /// <summary>χ of megahertz and Kerr of kilohertz. The figures are invented.</summary>
    public static Target Strong { get; } = Weak with
    {
        Name = "strong",
        Modes = [Weak.Modes[0] with { KerrHz = -3700, MaxPhotons = 30, Coherence = new(1000, null, 0.01) }],
        Dispersive = [Weak.Dispersive[0] with { ChiHz = -2.2e6, ChiPrimeHz = 19e3 }],
    };

    public static Target Named(string name) => name switch
    {
        "weak" => Weak,
        "strong" => Strong,
        _ => Strong with { Dispersive = [Strong.Dispersive[0] with { ChiHz = 1.4e6, ChiPrimeHz = -8e3 }] },
    };
}
