namespace Qcst.Devices;

/// <summary>Tells a target's <see cref="Regime"/> from its figures.</summary>
public static class Regimes
{
    // Turns in radians. The devices that echoed displacements were made for stay under 0.05.
    private const double WeakUpTo = 0.07, IntermediateUpTo = 0.4;

    /// <summary>The regime of the most strongly coupled qubit and mode.</summary>
    public static Regime Of(Target target) => EchoTurn(target) switch
    {
        0 => Regime.Uncoupled,
        <= WeakUpTo => Regime.Weak,
        <= IntermediateUpTo => Regime.Intermediate,
        _ => Regime.Strong,
    };

    /// <summary>The most radians by which χ turns a mode in half of the shortest echoed displacement.</summary>
    public static double EchoTurn(Target target)
    {
        ArgumentNullException.ThrowIfNull(target);
        var turns =
            from coupling in target.Dispersive
            let modeLine = target.ModeDrive(target.ModeIndex(coupling.Mode))
            let qubitLine = target.QubitDrive(target.QubitIndex(coupling.Qubit))
            where modeLine is not null && qubitLine is not null
            select Math.Tau * 1e-9 * Math.Abs(coupling.ChiHz) * ((2 * modeLine.PulseNs) + qubitLine.PulseNs);
        return turns.DefaultIfEmpty().Max();
    }
}
