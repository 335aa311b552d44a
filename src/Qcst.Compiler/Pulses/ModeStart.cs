using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>What the pulse compiler is told of a mode's input.</summary>
/// <param name="Expected">Where it is taken to be, for the Kerr corrections.</param>
/// <param name="Centre">⟨a⟩, for the photon limit.</param>
/// <param name="Radius">The root of its mean photon number about that centre.</param>
internal readonly record struct ModeStart(Complex Expected, Complex Centre, double Radius)
{
    /// <summary>One for each mode that the program gives a state to.</summary>
    /// <exception cref="QcstException">The input alone has more photons than the target allows.</exception>
    public static ModeStart[] Of(QcstProgram program, Target target)
    {
        var expected = program.Definition.StartingCentres(program);
        int given = Math.Max(expected.Length, program.Input?.Modes ?? (program.MaxFock is null ? 0 : 1));
        return [.. Enumerable.Range(0, Math.Min(given, target.Modes.Length)).Select(mode =>
        {
            var (centre, spread) = Moments(program, mode);
            RequireRoom(target, mode, centre.Norm() + spread);

            // A gate under test comes first, and the compiler may know only where it is expected to leave the probe.
            var start = new ModeStart(expected.ElementAtOrDefault(mode), centre, Math.Sqrt(spread));
            return program.Definition is ProbeCalibration ? start with { Centre = start.Expected } : start;
        })];
    }

    private static (Complex Centre, double Spread) Moments(QcstProgram program, int mode)
    {
        bool isHeld = mode < program.Input?.Modes && (program.Prepares || !program.StartsEmpty);
        var (centre, spread) = isHeld ? (program.Input!.MeanAmplitude(mode), program.Input.Spread(mode)) : (0, 0);
        return mode == 0 && program.MaxFock is { } top ? (0, Math.Max(top, centre.Norm() + spread)) : (centre, spread);
    }

    private static void RequireRoom(Target target, int mode, double photons)
    {
        if (target.Modes[mode].MaxPhotons is { } most && photons > most)
        {
            throw target.Refusal(
                $"modes[{mode}].max_photons",
                $"the input has {photons:G4} photons, and the limit is {most}",
                "Use a dimmer input, or raise the limit if the device can bear it.");
        }
    }
}
