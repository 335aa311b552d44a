using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>How one qubit can probe one cavity, and how hard the cavity may be driven for it.</summary>
internal sealed class CavityLimits
{
    // Under this phase for each photon across a qubit pulse, an echoed displacement is the better probe, and over it the parity.
    private const double WeakPhase = 0.02;

    // Where a target sets no limit, photons may shift the qubit by this many radians across one of its pulses.
    private const double UsualStarkPhase = 3;

    // The model of a photon count sums over Fock levels, and that of the parity over pairs of them.
    private const double MostCounted = 250, MostParityAlpha = 4;

    public CavityLimits(Target target, Pairing pair)
    {
        var (timing, drive) = (target.Timing, target.ModeDrive(pair.Mode)!);
        QubitPulseNs = QubitPulses.Of(target, pair.Qubit).Rotation(Math.PI / 2).Length * timing.SampleNs;
        double starkPhase = Math.Abs(target.Dispersive[pair.Coupling].ChiHz) * DeviceFigures.Hertz * QubitPulseNs;
        double mostPhotons = target.Modes[pair.Mode].MaxPhotons ?? Math.Max(UsualStarkPhase / starkPhase, 10);
        (IsWeak, MostAlpha) = (starkPhase < WeakPhase, Math.Sqrt(Math.Min(mostPhotons, 2500)));

        // The parity's pulse back may double the displacement.
        HoldAlpha = IsWeak ? 0.8 * MostAlpha : Math.Min(MostAlpha / 2, MostParityAlpha);
        CountedPhotons = Math.Min(Math.Min(0.7 * mostPhotons, 4 / starkPhase), MostCounted);
        MostSpread = IsWeak ? Math.Min(TrialModel.MostStarkPhase / starkPhase / 4, mostPhotons / 50) : 0.25;
        Envelope = Envelope.For(target, drive, 0.85 * MostAlpha / Math.Abs(timing.Rate(drive.FullScaleHz)));
        CavityPulseNs = Envelope.Length * timing.SampleNs;
    }

    public bool IsWeak { get; }

    public double QubitPulseNs { get; }

    public double CavityPulseNs { get; }

    /// <summary>The shape of every pulse on the cavity.</summary>
    public Envelope Envelope { get; }

    /// <summary>The root of the photon limit.</summary>
    public double MostAlpha { get; }

    /// <summary>The largest displacement that is held.</summary>
    public double HoldAlpha { get; }

    /// <summary>The largest displacement inside an echoed probe, which leaves room for what the pulse back missed.</summary>
    public double ProbeAlpha => 0.6 * MostAlpha;

    /// <summary>The most photons under which the qubit is pulsed.</summary>
    public double CountedPhotons { get; }

    /// <summary>The most photons that dephasing may leave behind after the pulse back.</summary>
    public double MostSpread { get; }

    /// <summary>
    /// By how much the pulse back may be expected to miss. The parity sees less far than an echoed displacement.
    /// </summary>
    public double MostMiss => IsWeak ? 1.5 : 0.3;

    /// <summary>The largest Kerr · photons · time, which is about the state's squeezing.</summary>
    public double MostShear => IsWeak ? 0.2 : 0.8;
}
