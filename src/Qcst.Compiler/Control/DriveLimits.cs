using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>What one drive can play, in radians a sample.</summary>
/// <param name="FullScale">The drive for a signal of 1, with its sign.</param>
/// <param name="Bandwidth">How far from its carrier a tone may lie.</param>
internal sealed record DriveLimit(double FullScale, double Bandwidth)
{
    /// <summary>In cycles for each pulse_ns. The spectrum of the shortest smooth pulse has fallen to about half there.</summary>
    private const double Cycles = 0.75;

    /// <summary>A cycle gets at least this many samples, whatever the pulse length.</summary>
    private const double FewestSamples = 8;

    public static DriveLimit Of(Channel channel, Timing timing) => new(
        timing.Rate(channel.FullScaleHz),
        Math.Tau * Math.Min(Cycles * timing.SampleNs / channel.PulseNs, 1 / FewestSamples));
}

/// <summary>What a target allows a pulse on one qubit and one mode.</summary>
/// <param name="Qubit">The qubit's drive.</param>
/// <param name="Mode">The mode's drive.</param>
/// <param name="MaxPhotons">The mode's limit, which may be infinite.</param>
/// <param name="Granularity">Lengths are multiples of this many samples.</param>
/// <param name="MinPulse">The fewest samples.</param>
internal sealed record DriveLimits(DriveLimit Qubit, DriveLimit Mode, double MaxPhotons, int Granularity, int MinPulse)
{
    public static DriveLimits Of(Target target, int qubit, int mode) => new(
        DriveLimit.Of(target.QubitDrive(qubit)!, target.Timing),
        DriveLimit.Of(target.ModeDrive(mode)!, target.Timing),
        target.Modes[mode].MaxPhotons ?? double.PositiveInfinity,
        target.Timing.Granularity,
        target.Timing.MinPulse);

    /// <summary>The shortest playable length that is at least this.</summary>
    public int Playable(double samples) =>
        Granularity * (int)Math.Ceiling(Math.Max(samples, Math.Max(1, MinPulse)) / Granularity);
}
