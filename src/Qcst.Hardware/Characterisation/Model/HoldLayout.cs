using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>
/// The parts of a shot that holds a cavity: a flip if the qubit is to be excited, a pulse out, a wait with any readouts, a pulse
/// back, a check that the qubit has kept its level, and a probe. Either cavity pulse may be missing.
/// </summary>
internal sealed class HoldLayout
{
    private readonly QubitTurn? flip;

    public HoldLayout(ShotStep[] steps, Target target, Pairing pair, int level)
    {
        (Pair, Level) = (pair, level);
        int check = Array.FindLastIndex(steps, steps.Length - 2, step => step is QubitRead);
        var pushes = steps[..check].OfType<CavityPush>().ToList();
        (Out, Back) = (pushes.ElementAtOrDefault(0), pushes.ElementAtOrDefault(1));
        flip = steps[..check].OfType<QubitTurn>().FirstOrDefault();
        Readouts = steps[..check].Count(step => step is QubitRead);
        (CheckTime, Probe, ReadTime) = (steps[check].Time, steps[(check + 1)..^1], steps[^1].Time);
        OtherQubits = [.. Pairing.All(target).Where(other => other.Mode == pair.Mode && other != pair)];
        OtherModes = [.. Pairing.All(target).Where(other => other.Qubit == pair.Qubit && other != pair)];
    }

    public Pairing Pair { get; }

    public int Level { get; }

    public CavityPush? Out { get; }

    public CavityPush? Back { get; }

    /// <summary>The readouts before the pulse back.</summary>
    public int Readouts { get; }

    public double CheckTime { get; }

    /// <summary>The pulses between the check and the last readout. The first and last are on the qubit.</summary>
    public ShotStep[] Probe { get; }

    public double ReadTime { get; }

    /// <summary>The mode's other couplings.</summary>
    public Pairing[] OtherQubits { get; }

    /// <summary>The qubit's other couplings.</summary>
    public Pairing[] OtherModes { get; }

    /// <summary>Whether the probe is an echoed conditional displacement, and not a plain Ramsey fringe.</summary>
    public bool Echoes => Probe.Length > 2;

    public QubitTurn FirstTurn => (QubitTurn)Probe[0];

    public QubitTurn LastTurn => (QubitTurn)Probe[^1];

    public double ProbeNs => LastTurn.Time - FirstTurn.Time;

    public double EndTime => Back?.Time ?? CheckTime;

    public double DurationNs => EndTime - (Out?.Time ?? 0);

    public double KerrNs => DurationNs - (Out?.Shape.KerrShortfallNs ?? 0) - (Back?.Shape.KerrShortfallNs ?? 0);

    public Complex Displacement(CavityPush? push, DeviceFigures figures) => push is null
        ? 0
        : push.Displacement * figures[Quantity.ModeGain, Pair.Mode] * push.Shape.Reach(figures.Frequency(Pair, Level));

    /// <summary>The turn of a cavity near vacuum during the hold.</summary>
    public double Angle(DeviceFigures figures) =>
        (figures.Frequency(Pair, Level) * DurationNs) + (Readouts * figures.ReadoutTurn(Pair, Level));

    /// <summary>The qubit's excited population when the hold begins.</summary>
    public double PreparedExcited(DeviceFigures figures)
    {
        var start = QubitDensity.Mixed(figures[Quantity.StartExcited, Pair.Qubit]);
        return flip is null
            ? start.Excited
            : start.After(
                flip.Gate(figures[Quantity.QubitGain, Pair.Qubit], figures[Quantity.QubitDetuning, Pair.Qubit])).Excited;
    }

    /// <summary>The qubit's excited population when the probe begins.</summary>
    public double ProbedExcited(DeviceFigures figures) => figures.Relaxed(Pair.Qubit, Level, FirstTurn.Time - CheckTime);

    /// <summary>
    /// The chance that the last readout gives 1, from the excited population that the probe leaves. Shots that passed the check
    /// by a misreading have a scrambled cavity, and give either bit.
    /// </summary>
    public double ReadsOne(DeviceFigures figures, HeldCavity cavity, double excited)
    {
        double mixed = 0.5 + (cavity.TrulyStayed * (excited - 0.5));
        return figures.ReadsOne(Pair.Qubit, figures.Relaxed(Pair.Qubit, mixed, ReadTime - LastTurn.Time));
    }

    /// <summary>What thermal photons in the qubit's other modes do to its coherence across the probe.</summary>
    public Complex OtherModesFactor(DeviceFigures figures)
    {
        Complex factor = 1;
        foreach (var other in OtherModes)
        {
            double thermal = figures[Quantity.ModeThermal, other.Mode], start = figures[Quantity.StartPhotons, other.Mode];
            double photons = thermal + ((start - thermal) * Math.Exp(-figures[Quantity.Loss, other.Mode] * FirstTurn.Time));
            factor /= 1 + (photons * (1 - Phasor.Of(-figures[Quantity.Chi, other.Coupling] * ProbeNs)));
        }

        return factor;
    }
}
