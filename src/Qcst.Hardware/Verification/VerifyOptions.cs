using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>How a verification is run.</summary>
public sealed record VerifyOptions
{
    /// <summary>Also works out the error budget under the device's noise. The verdict stays the one without noise.</summary>
    public bool Noise { get; init; }

    /// <summary>The noisy shots behind the total. By default there are fewer the more qubits there are.</summary>
    public int? Shots { get; init; }

    /// <summary>Fixes the noisy shots.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The device to replay the schedule on, if not the one that it was compiled for.</summary>
    public Target? Device { get; init; }

    /// <summary>Whether the electronics stay at the frequencies of the compilation, and do not follow the device's.</summary>
    public bool HoldsCarriers { get; init; }

    /// <summary>Whether to work out how well each figure of the device must be known.</summary>
    public Effort Sensitivity { get; init; }

    /// <summary>Whether the budget also takes each source of noise alone, which costs more than the total does.</summary>
    internal bool ByCause { get; init; } = true;

    /// <summary>Whether a Husimi program that fails is told how well it would serve tomography. That takes seconds.</summary>
    internal bool ForecastsTomography { get; init; } = true;
}
