using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>Rough lengths of a target's native gates in nanoseconds, to compare circuits without making pulses.</summary>
internal sealed class GateCosts
{
    private readonly Channel?[] drives;
    private readonly Channel?[,] couplers;
    private readonly Channel?[,] longitudinal;
    private readonly (double Shortest, double Fixed, double PerBeta)[,] echoes;

    public GateCosts(Target target)
    {
        Target = target;
        int count = target.Qubits.Length;
        drives = [.. Enumerable.Range(0, count).Select(target.QubitDrive)];
        couplers = new Channel?[count, count];
        foreach (var channel in target.Channels.Where(channel => channel.Kind == ChannelKind.ControlledPhase))
        {
            var (first, second) = (target.QubitIndex(channel.Qubits[0]), target.QubitIndex(channel.Qubits[1]));
            couplers[first, second] = couplers[second, first] ??= channel;
        }

        longitudinal = new Channel?[count, target.Modes.Length];
        echoes = new (double, double, double)[count, target.Modes.Length];
        for (int qubit = 0; qubit < count; qubit++)
        {
            for (int mode = 0; mode < target.Modes.Length; mode++)
            {
                longitudinal[qubit, mode] = target.LongitudinalDrive(qubit, mode);
                echoes[qubit, mode] = EchoFigures(qubit, mode);
            }
        }
    }

    public Target Target { get; }

    public bool AreCoupled(int first, int second) => couplers[first, second] is not null;

    public bool IsLongitudinal(int qubit, int mode) => longitudinal[qubit, mode] is not null;

    /// <summary>Any one-qubit gate that is not diagonal.</summary>
    public double Rotation(int qubit) => Pulse(drives[qubit], Math.PI);

    public double ControlledPhase(int first, int second, double angle) =>
        Pulse(couplers[first, second], Commutation.Reduced(angle));

    public double Displacement(int mode, double size) => Pulse(Target.ModeDrive(mode), size);

    /// <summary>CD(α) with |α| = size, or the ECD that stands for it.</summary>
    public double ConditionalDisplacement(int qubit, int mode, double size)
    {
        var echo = echoes[qubit, mode];
        return IsLongitudinal(qubit, mode)
            ? Pulse(longitudinal[qubit, mode], size)
            : Math.Max(echo.Shortest, echo.Fixed + (2 * size * echo.PerBeta));
    }

    /// <summary>The wait in which χ turns the mode by this angle more for one level of the qubit than for the other.</summary>
    public double ConditionalRotation(int qubit, int mode, double angle) =>
        Target.Coupling(qubit, mode) is { } coupling ? Math.Abs(Commutation.Reduced(angle)) / Rate(coupling.ChiHz) : 0;

    /// <summary>A pulse of area 2π ∫ε dt: flat at full scale, with edges that together take the channel's pulse length.</summary>
    private static double Pulse(Channel? channel, double area) =>
        channel is null ? 0 : Math.Max(channel.PulseNs, (Math.Abs(area) / Rate(channel.FullScaleHz)) + (channel.PulseNs / 2));

    private static double Rate(double hertz) => 2 * Math.PI * Math.Abs(hertz) * 1e-9;

    /// <summary>An ECD is four displacements and a flip, and its branches part at χ times the radius of its excursion.</summary>
    private (double, double, double) EchoFigures(int qubit, int mode)
    {
        if (Target.Coupling(qubit, mode) is not { } coupling || Target.ModeDrive(mode) is not { } drive)
        {
            return default;
        }

        double reach = Rate(drive.FullScaleHz) * drive.PulseNs / 2;
        double radius = Math.Min(reach, Math.Sqrt(Target.Modes[mode].MaxPhotons ?? double.PositiveInfinity));
        return (
            (4 * drive.PulseNs) + Rotation(qubit),
            (2 * drive.PulseNs) + Rotation(qubit),
            1 / (Rate(coupling.ChiHz) * radius));
    }
}
