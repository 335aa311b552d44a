using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>What a device would give in one trial, and how fast that changes with the device. For one thread.</summary>
internal sealed class TrialModel
{
    // The phase that photons left in the cavity may give the qubit across one pulse of an echo probe.
    public const double MostStarkPhase = 0.15;

    private readonly ShotStep[][] shots;
    private readonly HoldLayout[] holds;
    private readonly Pairing pair;
    private readonly double plannedChi, pulsedNs;

    /// <param name="trial">The trial.</param>
    /// <param name="schedules">What is played for each of its phases.</param>
    /// <param name="target">What they were made for.</param>
    /// <param name="steps">Reads them.</param>
    public TrialModel(Trial trial, IEnumerable<Schedule> schedules, Target target, ShotSteps steps)
    {
        (Trial, shots) = (trial, [.. schedules.Select(schedule => steps.Of(schedule, trial.Level))]);
        pair = trial.Coupling is { } coupling ? Pairing.Of(target, coupling) : default;
        plannedChi = trial.Coupling is null ? 0 : target.Dispersive[pair.Coupling].ChiHz * DeviceFigures.Hertz;
        var turns = shots[0].OfType<QubitTurn>().ToList();
        pulsedNs = turns.Count == 0 ? 0 : turns[^1].Time - turns[0].Time;
        holds = trial.IsChecked ? [.. shots.Select(shot => new HoldLayout(shot, target, pair, trial.Level))] : [];
        Unknowns = [.. Unknown.OfQubit(trial.Qubit), .. trial.Coupling is null ? [] : CavityUnknowns()];
    }

    public Trial Trial { get; }

    /// <summary>Everything that its chances depend on.</summary>
    public Unknown[] Unknowns { get; }

    /// <summary>How many outcomes each setting has.</summary>
    public int Outcomes => Trial.IsChecked ? 2 : 1 << shots[0].Count(step => step is QubitRead);

    /// <summary>
    /// The chance of each outcome, setting after setting. With a check they are those of the shots that pass it.
    /// </summary>
    public double[] Chances(DeviceFigures figures)
    {
        if (Trial.Coupling is null)
        {
            return [.. shots.SelectMany(shot => QubitSequence.Chances(shot, figures, Trial.Qubit))];
        }

        double[] ones = holds.Length == 0 ? SkewProbe.ReadsOne(shots, figures, pair)
            : holds[0].Echoes ? EchoProbe.ReadsOne(holds, figures)
            : NumberProbe.ReadsOne(holds, figures);
        return [.. ones.SelectMany(one => new[] { 1 - one, one })];
    }

    /// <summary>Whether the model holds for this device, which it does not if the pulse back misses by far.</summary>
    public bool Holds(DeviceFigures figures)
    {
        if (holds is not [{ Echoes: true } hold, ..])
        {
            return true;
        }

        double photons = EchoProbe.PhotonsLeft(hold, new HeldCavity(figures, hold, 0), figures) + Math.Pow(ProbeMiss(figures), 2);
        return photons * Math.Abs(figures[Quantity.Chi, pair.Coupling]) * hold.FirstTurn.Response.LengthNs <= MostStarkPhase;
    }

    /// <summary>
    /// The angles in which the signal oscillates. Until each is known to well under a turn, the data could belong to another
    /// fringe than the nearest, and must not be used.
    /// </summary>
    public double[] Fringes(DeviceFigures figures)
    {
        double freePhase = figures[Quantity.QubitDetuning, Trial.Qubit] * pulsedNs;

        // A decay is no fringe, but one that is guessed wildly wrong leaves the fit as lost.
        double decay = figures[Quantity.Relaxation, Trial.Qubit] * shots[0][^1].Time / 2;
        return Trial.Experiment switch
        {
            ExperimentKind.Rabi => [decay, Math.PI * figures[Quantity.QubitGain, Trial.Qubit] * Trial.HalfTurns, freePhase / 2],
            ExperimentKind.Ramsey or ExperimentKind.Echo => [decay, freePhase],
            ExperimentKind.Skew => [freePhase, .. SkewFringes(figures, shots[0][2].Time - shots[0][1].Time)],
            _ => holds.Length == 0 ? [decay] : [Trial.Level == 0 ? Math.Min(decay, 0) : decay, .. HoldFringes(figures, holds[0])],
        };
    }

    /// <summary>A coherent state gives the qubit the phase n sin θ, which is periodic in θ too.</summary>
    private static double[] NumberFringes(double photons, double angle) =>
        [photons * Math.Sin(angle), angle * Math.Max(1, photons)];

    private double[] SkewFringes(DeviceFigures figures, double litNs) => NumberFringes(
        Math.Pow(Trial.Alpha * figures[Quantity.ModeGain, pair.Mode], 2),
        figures[Quantity.Chi, pair.Coupling] * (litNs - figures[Quantity.Skew, pair.Mode]));

    private double[] HoldFringes(DeviceFigures figures, HoldLayout hold)
    {
        double chi = figures[Quantity.Chi, pair.Coupling], gain = figures[Quantity.ModeGain, pair.Mode];
        double photons = Math.Pow(Trial.Alpha * gain, 2), lost = figures[Quantity.Loss, pair.Mode] * hold.DurationNs;
        double probePhase = figures[Quantity.QubitDetuning, pair.Qubit] * hold.ProbeNs;
        if (hold.Back is null)
        {
            return [lost / 2, probePhase, .. NumberFringes(photons * Math.Exp(-lost), chi * hold.ProbeNs)];
        }

        double shear = figures.Shear(pair, hold.Level) * hold.KerrNs;
        if (hold.Echoes)
        {
            // The probe's phase is 2β times what the pulses miss by, along a direction that turns until it is done.
            double miss = Trial.Alpha * (hold.Angle(figures) + (shear * photons));
            double turn = figures.Frequency(pair, hold.Level) * (hold.LastTurn.Time - hold.EndTime);
            double beta = Trial.Beta * gain * chi / plannedChi;
            return [lost / 2, probePhase / 2, 2 * Trial.Beta * miss, 2 * photons * shear, turn, 2 * beta, 2 * ProbeMiss(figures)];
        }

        // The parity is one peak, a third of a unit wide. A shorter probe makes it wider, and so do fewer photons.
        double left = Math.Max(Math.Min(Trial.Alpha, 1), Trial.Alpha * Math.Exp(-Math.Abs(lost) / 2));
        double sharpness = 1.5 * (1 + Trial.BackShare) * left * Math.Sqrt(Math.Min(1, Math.Abs(chi) * hold.ProbeNs / 2));
        double angle = hold.Angle(figures) + (shear * Trial.Alpha * Trial.Alpha);
        return [lost / 2, probePhase, Math.Max(1, sharpness) * angle, 3 * left * shear, 3 * chi * hold.ProbeNs];
    }

    /// <summary>By how much an echoed probe's own pulses miss, when the cavity's mean frequency is not the planned one.</summary>
    private double ProbeMiss(DeviceFigures figures) => Trial.Beta
        * (figures[Quantity.ModeDetuning, pair.Mode] + ((figures[Quantity.Chi, pair.Coupling] - plannedChi) / 2))
            / (2 * plannedChi);

    private IEnumerable<Unknown> CavityUnknowns() =>
    [
        .. Unknown.OfMode(pair.Mode),
        .. Unknown.OfCoupling(pair.Coupling),
        .. holds.Take(1).SelectMany(hold => hold.OtherQubits).SelectMany(other => new Unknown[]
        {
            new(Quantity.Relaxation, other.Qubit), new(Quantity.QubitThermal, other.Qubit), new(Quantity.Chi, other.Coupling),
        }),
        .. holds.Take(1).Where(hold => !hold.Echoes).SelectMany(hold => hold.OtherModes).SelectMany(other => new Unknown[]
        {
            new(Quantity.Loss, other.Mode), new(Quantity.ModeThermal, other.Mode), new(Quantity.StartPhotons, other.Mode),
            new(Quantity.Chi, other.Coupling),
        }),
    ];
}
