using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>The trials that measure one cavity through one qubit.</summary>
internal sealed class CavityTrials(Pairing pair, Expectation expected, CavityLimits limits, Target target)
{
    private const int MostReadouts = 3;

    // Short enough for the whole range in which the cavity's frequency is sought.
    private const double ShortestHoldNs = 64;

    // Enough for T1 to a percent or two.
    private const double DecayingPhotons = 12;

    private readonly DeviceFigures figures = expected.Figures;
    private readonly double chi = Math.Abs(expected.Figures[Quantity.Chi, pair.Coupling]);

    private double CycleNs => target.Qubits[pair.Qubit].Readout!.DurationNs + target.Timing.FeedbackLatencyNs;

    private double ParityNs => Math.PI / chi;

    /// <summary>The longest Ramsey fringe that keeps most of its contrast.</summary>
    private double LongestProbeNs => expected.QubitT2Ns(pair.Qubit) / 5;

    /// <summary>Small enough for the probe to see the state however far it has turned.</summary>
    private double DimAlpha => Math.Min(1.4, limits.HoldAlpha);

    private double[] BrightAlphas => [.. new[] { limits.HoldAlpha / 2.5, limits.HoldAlpha }.Where(alpha => alpha > 2)];

    /// <param name="timesLines">Whether this qubit's line is the one that the cavity's is timed against.</param>
    public IEnumerable<Trial> All(bool timesLines) =>
    [
        .. PhotonCounts(),
        .. limits.IsWeak ? FindingHolds() : [],
        .. Enumerable.Range(0, 2).SelectMany(DimHolds),
        .. Enumerable.Range(0, 2).SelectMany(BrightHolds),
        .. Enumerable.Range(0, 2).SelectMany(ReadoutTurns),
        .. Decays(),
        .. Heating(),
        .. timesLines ? Skews() : [],
    ];

    private Trial New(ExperimentKind experiment) => new(experiment, pair.Qubit, pair.Coupling) { Phases = Ladder.ThreePhases };

    /// <summary>A fringe that turns by 1/√n for each photon has the most phase for the contrast that it loses.</summary>
    private double CountingNs(double photons) =>
        Math.Max(limits.QubitPulseNs, Math.Min(1 / Math.Sqrt(Math.Max(1, photons)) / chi, LongestProbeNs));

    private IEnumerable<Trial> PhotonCounts()
    {
        // The first turns the qubit by so little that even the other sign of χ is the nearest fringe.
        double firstNs = Math.Max(limits.QubitPulseNs, Math.Min(0.1 / chi, LongestProbeNs));
        double first = Math.Min(0.45 / (chi * firstNs), limits.CountedPhotons);
        return
        [
            New(ExperimentKind.PhotonCount) with { Alpha = Math.Sqrt(first), ProbeNs = firstNs },
            .. Ladder.Between(1.5, limits.CountedPhotons, 4).Select(photons =>
                New(ExperimentKind.PhotonCount) with { Alpha = Math.Sqrt(photons), ProbeNs = CountingNs(photons) }),

            // Those see only χ times the photons. Towards its revival the fringe gives χ alone, which the parity needs.
            .. (limits.IsWeak ? [] : Ladder.Between(1.5, 5.5, 2)).Select(angle => New(ExperimentKind.PhotonCount) with
            {
                Alpha = Math.Min(1, limits.HoldAlpha),
                ProbeNs = Math.Max(limits.QubitPulseNs, angle / chi),
            }),
        ];
    }

    private IEnumerable<Trial> DimHolds(int level)
    {
        double longest = level == 0 ? 0.7 * expected.ModeT2Ns(pair.Mode) : expected.QubitT1Ns(pair.Qubit) / 2;
        IEnumerable<Trial> Holds(double alpha, params double[] times) => times.SelectMany(time =>
            Dim(New(ExperimentKind.CavityRamsey) with { Level = level, Alpha = alpha, WaitNs = Gap(time) }));
        if (limits.IsWeak)
        {
            return Holds(DimAlpha, Ladder.Between(0.2 / chi, longest, 3.5));
        }

        // Under a strong Kerr each lost photon scrambles the phase, so T2 is taken with under one photon.
        double[] ladder = Ladder.Between(ShortestHoldNs, longest, 2.5);
        return level == 1
            ? Holds(DimAlpha, ladder)
            : [.. Holds(DimAlpha, ladder[..^1]), .. Holds(DimAlpha / 2, longest / 6, longest / 2.5, longest)];
    }

    /// <summary>
    /// An echoed probe works only within about χ of the cavity's frequency, so a probe of the photon number finds that.
    /// </summary>
    private IEnumerable<Trial> FindingHolds()
    {
        double probeNs = Math.Max(limits.QubitPulseNs, Math.Min(0.3 / chi, LongestProbeNs));
        double alpha = Math.Min(1.2 / Math.Sqrt(chi * probeNs), Math.Min(4, limits.MostAlpha / 2));
        return Ladder.Between(ShortestHoldNs, 0.4 / chi, 2.5).Select(time => New(ExperimentKind.CavityRamsey) with
        {
            Alpha = alpha,
            WaitNs = Gap(time),
            ProbeNs = probeNs,
            Phases = Ladder.Round(4),
        });
    }

    private IEnumerable<Trial> BrightHolds(int level) =>
        from alpha in BrightAlphas
        let longest = LongestBrightNs(alpha, level)
        where longest > limits.CavityPulseNs
        let shortest = Math.Max(limits.CavityPulseNs, Math.Min(UnshearedNs(alpha, level), longest / 3))
        from time in Ladder.Between(shortest, longest)
        select Bright(New(ExperimentKind.OutAndBack) with { Level = level, Alpha = alpha, WaitNs = Gap(time) });

    private IEnumerable<Trial> ReadoutTurns(int level)
    {
        Trial Turns(double alpha, int count) =>
            New(ExperimentKind.ReadoutTurn) with { Level = level, Alpha = alpha, Readouts = count };
        bool IsWithinReach(Trial trial)
        {
            double error = double.Hypot(expected.Errors.ReadoutTurn(pair, level), CycleNs * FrequencyError(trial.Alpha, level));
            return trial.Alpha * trial.Readouts * error <= limits.MostMiss
                && trial.Readouts * CycleNs <= LongestKeptNs(trial.Alpha, level);
        }

        double[] rising = BrightAlphas.Length == 0 ? [] : Ladder.Between(DimAlpha, limits.HoldAlpha)[1..];
        Trial[] dim = [Turns(DimAlpha / 3, 1), Turns(DimAlpha, 1), Turns(DimAlpha, MostReadouts)];
        Trial[] bright =
            [.. rising.Select(alpha => Turns(alpha, 1)), .. rising.TakeLast(2).Select(alpha => Turns(alpha, MostReadouts))];
        return [.. dim.SelectMany(Dim), .. bright.Where(IsWithinReach).Select(Bright)];
    }

    private IEnumerable<Trial> Decays()
    {
        double photons = Math.Min(limits.CountedPhotons, DecayingPhotons);
        return Ladder.Between(0.03, 1).Select(share => New(ExperimentKind.CavityDecay) with
        {
            Alpha = Math.Sqrt(photons),
            WaitNs = share * expected.ModeT1Ns(pair.Mode),
            ProbeNs = CountingNs(photons * Math.Exp(-share)),
        });
    }

    private IEnumerable<Trial> Heating() => Enumerable.Range(0, 2).Select(late => New(ExperimentKind.CavityHeating) with
    {
        WaitNs = late * 2.5 * expected.ModeT1Ns(pair.Mode),
        ProbeNs = Math.Max(limits.QubitPulseNs, Math.Min(ParityNs, 2.5 * LongestProbeNs)),
        Phases = [0, Math.PI / 2, Math.PI],
    });

    private IEnumerable<Trial> Skews()
    {
        Trial Skew(double photons, double wait) => New(ExperimentKind.Skew) with { Alpha = Math.Sqrt(photons), WaitNs = wait };
        double lit = ((limits.QubitPulseNs + limits.CavityPulseNs) / 2) + ShotBuilder.GuardNs;
        double most = Math.Min(limits.CountedPhotons, Math.Max(1, 1 / Math.Pow(chi * lit, 2)));

        // After a whole turn the two levels' cavities meet again, and the fringe is back at full contrast.
        double revival = (2 * ParityNs) - lit;
        return
        [
            Skew(most / 4, 0),
            Skew(most, 0),
            .. revival > 0 && revival < LongestProbeNs ? [Skew(limits.CountedPhotons / 2, revival)] : Array.Empty<Trial>(),
        ];
    }

    /// <summary>
    /// A faint state may be anywhere on its circle, so it is looked for all round. Kerr spreads it into fringes that are
    /// strongest inside that circle, so the parity is taken there.
    /// </summary>
    private IEnumerable<Trial> Dim(Trial trial)
    {
        var echoed = trial with { Beta = 1, Phases = [0, Math.PI / 2] };
        var parity = trial with { ProbeNs = Math.Max(limits.QubitPulseNs, ParityNs) };
        return limits.IsWeak ? [echoed, echoed with { IsRadial = true }]
            : trial.Alpha < 1 ? [parity with { Phases = Ladder.Round(4) }]
            : [parity with { Phases = Ladder.Round(7), BackShare = 0.65 }];
    }

    /// <summary>
    /// An echoed probe's slope is β exp(−β²w²/2) for a state of width w, and is steepest at β = 1/w. The parity is steepest half
    /// a unit from its peak.
    /// </summary>
    private Trial Bright(Trial trial)
    {
        double time = trial.WaitNs + limits.CavityPulseNs + (trial.Readouts * CycleNs);
        double variance = (2 * figures[Quantity.ModeDephasing, pair.Mode] * time)
            + (figures[Quantity.ModeDrift, pair.Mode] * time * time) + (trial.Readouts * figures[Quantity.Blur, pair.Coupling]);
        return limits.IsWeak
            ? trial with { Beta = Math.Max(0.05, Math.Round(1 / Math.Sqrt(1 + (4 * trial.Alpha * trial.Alpha * variance)), 2)) }
            : trial with
            {
                Phases = [-0.5 / trial.Alpha, 0, 0.5 / trial.Alpha],
                ProbeNs = Math.Max(limits.QubitPulseNs, ParityNs),
            };
    }

    private double Gap(double betweenCentres) => Math.Max(0, betweenCentres - limits.CavityPulseNs);

    /// <summary>The time for which no Kerr in the fit's range could wrap the fringe.</summary>
    private double UnshearedNs(double alpha, int level) => 0.25 / (Math.Pow(alpha, 3) * expected.Range.Shear(pair, level));

    private double FrequencyError(double alpha, int level) =>
        double.Hypot(expected.Errors.Frequency(pair, level), alpha * alpha * expected.Errors.Shear(pair, level));

    /// <summary>As long as the target is good enough to bring the state back.</summary>
    private double LongestBrightNs(double alpha, int level) =>
        Math.Min(limits.MostMiss / (alpha * FrequencyError(alpha, level)), LongestKeptNs(alpha, level));

    /// <summary>As long as a bright state stays compact, whatever is known of it.</summary>
    private double LongestKeptNs(double alpha, int level)
    {
        double photons = alpha * alpha;
        double shear = Math.Abs(figures.Shear(pair, level)) + expected.Errors.Shear(pair, level);
        double sheared = limits.MostShear / (photons * shear);
        double spread = 2 * photons / limits.MostSpread;
        double blurred = Expectation.RamseyTime(
            spread * figures[Quantity.ModeDephasing, pair.Mode], spread * figures[Quantity.ModeDrift, pair.Mode]);
        double decayed =
            Math.Min(expected.ModeT1Ns(pair.Mode) / (2 * alpha), expected.QubitT1Ns(pair.Qubit) / (level == 0 ? 1 : 4));

        // If the qubit falls meanwhile, the pulse back misses, and must not overfill the cavity.
        double missed =
            level == 0 || 2 * alpha < limits.MostAlpha ? double.PositiveInfinity : 0.7 * limits.MostAlpha / (alpha * chi);
        return Math.Min(Math.Min(sheared, blurred), Math.Min(decayed, missed));
    }
}
