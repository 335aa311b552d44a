using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>
/// Names the physical effect that most likely makes a schedule miss its gates. Each effect that pulses cannot undo has a size in
/// radians, from the target's figures, and one is named only if it is large enough to explain the error.
/// </summary>
internal static class PulseCause
{
    // An effect is named beside the largest if it is at least this share of it.
    private const double Comparable = 0.5;

    /// <summary>Sentences to follow a fault, each after a full stop, or nothing if no effect is large enough.</summary>
    public static string Of(CompiledFolder folder, Target device, Report report)
    {
        if (!ReferenceEquals(device, folder.Target) && Differences(folder.Target, device) is [_, ..] moved)
        {
            string fields = string.Join(", ", moved.Take(4)) + (moved.Count > 4 ? " and more" : "");
            return $". The device differs from the target in {fields}. "
                + "Compiling for the device itself would help";
        }

        if (folder.Program.Circuit?.Operations.Any(op => op.Gate == Gate.Steer) == true)
        {
            return ". The pulse of a 'steer' is right only on the states that it lists, so list all that can reach it";
        }

        if (folder.Circuits.QSharp.Circuit.Operations is var gates && gates.Any(op => op.Gate == Gate.Steer)
            && !gates.Any(op => op.Gate is Gate.Cd or Gate.Ecd or Gate.Acd or Gate.AcdStar or Gate.ConditionalRotate))
        {
            return ". The optimised pulses leave that much. Fewer photons would help, and so may a shorter 'pulse_ns' or a "
                + "higher 'max_photons'";
        }

        var effects = device.Modes.SelectMany((_, mode) => Effects(folder, device, mode))
            .Where(effect => effect.Radians > report.PulseError / 2)
            .OrderByDescending(effect => effect.Radians)
            .DistinctBy(effect => effect.Remedy)
            .ToList();
        return string.Concat(effects.Where(effect => effect.Radians >= Comparable * effects[0].Radians)
            .Take(2)
            .Select(effect => $". {effect.Cause}. {effect.Remedy}"));
    }

    private static List<string> Differences(Target compiledFor, Target device)
    {
        var figures = TargetFigures.Of(compiledFor).ToDictionary(figure => figure.Path, figure => figure.Value);
        return
        [
            .. TargetFigures.Of(device)
                .Where(figure => !figure.IsNoise && figure.Value != figures.GetValueOrDefault(figure.Path))
                .Select(figure => figure.Path),
        ];
    }

    private static IEnumerable<Effect> Effects(CompiledFolder folder, Target device, int mode)
    {
        var (own, name) = (device.Modes[mode], Quoted.Text(device.Modes[mode].Name));
        double held = HeldPhotons.Of(folder, mode), microseconds = folder.Schedule.Duration * device.Timing.SampleNs / 1000;
        var couplings = device.Dispersive.Where(coupling => coupling.Mode == own.Name).ToList();

        // A Kerr term K n²/2 shears a state by 2πK ∫ n dt, and χ′ adds to K for the half of the time that the qubit is excited.
        double kerr = Math.Abs(own.KerrHz + couplings.Sum(coupling => coupling.ChiPrimeHz / 2));
        double shear = 2 * Math.PI * kerr * (held / 2) * microseconds * 1e-6;
        yield return new(
            shear,
            FormattableString.Invariant(
                $"Kerr shears {name} by about {shear:G2} rad, as it gathers {held:G3} photons in {microseconds:G3} µs"),
            "A dimmer state or a faster readout would help, and so would a smaller Kerr");

        foreach (var coupling in couplings)
        {
            string qubit = Quoted.Text(coupling.Qubit);
            double pulseNs = device.QubitDrive(device.QubitIndex(coupling.Qubit))?.PulseNs ?? 0;
            double shiftHz = Math.Abs(coupling.ChiHz) * held, turn = 2 * Math.PI * shiftHz * pulseNs * 1e-9;
            yield return new(
                turn * turn,
                FormattableString.Invariant($"χ is too large for the pulses: {held:G3} photons in {name} move ")
                    + FormattableString.Invariant($"{qubit} by {shiftHz / 1e6:G2} MHz, and its pulses last {pulseNs} ns"),
                "A shorter 'pulse_ns' on the qubit's channel would help, and so would a dimmer state or a smaller χ");
        }
    }

    private sealed record Effect(double Radians, string Cause, string Remedy);
}
