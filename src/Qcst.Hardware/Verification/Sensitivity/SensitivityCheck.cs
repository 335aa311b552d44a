using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>
/// Replays a schedule on devices that differ a little from its target, to see how well each figure must be known.
/// </summary>
/// <param name="program">Its tolerances.</param>
/// <param name="responses">The schedule's errors.</param>
/// <param name="device">The device as it is stated.</param>
/// <param name="replayOn">The schedule on a true device, with the electronics left as they are.</param>
internal sealed class SensitivityCheck(QcstProgram program, Responses responses, Target device, Func<Target, Replay> replayOn)
{
    private const int TypicalDevices = 8, MostTries = 8;

    // In columns of the emulated state, times plays, times figures. This much takes up to about ten seconds.
    private const double MostWorkUnasked = 1 << 22;

    // The first shifts are guesses for a tolerance with this much to spare.
    private const double UsualSlack = 0.04;

    /// <param name="report">The verdict so far, with the errors on the device as it is stated.</param>
    /// <param name="schedule">The pulses.</param>
    /// <param name="wanted">When to do it.</param>
    /// <returns>The report with the sensitivity, or with a note on why it has none.</returns>
    public Report AddTo(Report report, Schedule schedule, Effort wanted)
    {
        bool hasFigures = Holds(new(report.TotalError, report.PulseError));
        bool hasExpected = UncertainDevices.AreGiven(UncertainDevices.WithExactNoise(device));
        if (wanted == Effort.Never || !(hasFigures || hasExpected))
        {
            return report;
        }

        if (wanted == Effort.IfQuick && Work(schedule, report.Qubits) > MostWorkUnasked)
        {
            return WithNote(
                report, "How well the device must be known takes long to work out here. 'qcst verify --sensitivity' does.");
        }

        double slack = Math.Min(program.Tolerance - report.TotalError, program.PulseTolerance - report.PulseError);
        var expected = hasExpected ? Expected() : null;
        var found = report with
        {
            Sensitivity = new(hasFigures ? [.. Knob.For(schedule, device).Select(knob => Of(knob, slack))] : [], expected),
        };
        return expected is null || Holds(new(expected.Total, expected.Pulse))
            ? found
            : WithNote(found, "With the target's uncertainties, the error to expect is above the tolerance.");
    }

    private static Report WithNote(Report report, string note) => report with { Notes = report.Notes.Add(note) };

    private double Work(Schedule schedule, int qubits) =>
        Math.Pow(2, Math.Max(schedule.Bits.Length, qubits + 5))
        * Plays(schedule)
        * Knob.For(schedule, device).Length
        * (program.MaxFock + 1 ?? program.Input?.Components.Length ?? 1);

    /// <summary>A qubit and a mode that are driven together are integrated sample by sample, and count as many plays.</summary>
    private double Plays(Schedule schedule)
    {
        const double SamplesForAPlay = 3;
        var plays = schedule.Instructions.OfType<Play>().ToList();
        bool IsOn(Play play, ChannelKind kind) => device.ChannelNamed(play.Channel)!.Kind == kind;
        var modeStarts = plays.Where(play => IsOn(play, ChannelKind.Mode))
            .Select(play => (play.Time, schedule.Waveforms[play.Waveform].Length))
            .ToHashSet();
        return plays.Count + plays.Where(play => IsOn(play, ChannelKind.Qubit))
            .Select(play => (play.Time, schedule.Waveforms[play.Waveform].Length))
            .Where(modeStarts.Contains)
            .Sum(joint => joint.Length / SamplesForAPlay);
    }

    private bool Holds(Errors errors) => errors.Total <= program.Tolerance && errors.Pulse <= program.PulseTolerance;

    private Errors ErrorsOn(Target truth) => Attempt(() => (Errors?)responses.Of(replayOn(truth))) ?? new Errors(1, 1);

    private ExpectedError Expected()
    {
        var errors = UncertainDevices.Typical(device, TypicalDevices).Select(ErrorsOn).ToList();
        return new(errors.Average(each => each.Total), errors.Average(each => each.Pulse), errors.Max(each => each.Total));
    }

    /// <summary>
    /// Replays at a shift, reads the limit off the model, and replays nearer to it until the model can be trusted there.
    /// </summary>
    private FigureSensitivity Of(Knob knob, double slack)
    {
        const double Stride = 8;
        double shift = Math.Min(knob.FirstShift * Math.Clamp(slack / UsualSlack, 0.01, 4), knob.LargestShift);
        var (held, failed) = (0.0, double.PositiveInfinity);
        for (int attempt = 1; ; attempt++)
        {
            double tried = shift, furthest = knob.LargestShift / tried;
            var model =
                Attempt(() => responses.Model(replayOn(knob.Shifted(device, -tried)), replayOn(knob.Shifted(device, tried))));
            double limit = model is null ? 1 / Stride : Limit(model, Math.Min(Stride, furthest));
            if ((model is not null && IsTrusted(model, limit, isFirst: attempt == 1)) || attempt == MostTries)
            {
                double? known = knob.UncertaintyIn(device);
                double TotalAt(double off) => model is not null && Math.Abs(off) <= responses.Reach * tried
                    ? model(off / tried).Total
                    : ErrorsOn(knob.Shifted(device, off)).Total;
                return new FigureSensitivity(knob.Path, Math.Min(limit, responses.Reach) * tried)
                {
                    HoldsBeyond = limit >= furthest || limit > responses.Reach,
                    Scale = knob.Scale,
                    Uncertainty = known,
                    ErrorAtUncertainty = known is { } deviation ? Math.Max(TotalAt(deviation), TotalAt(-deviation)) : null,
                };
            }

            // An error that stays flat and then soars would send the models back and forth between two shifts.
            (held, failed) = limit >= 1 ? (tried, failed) : (held, tried);
            shift *= Math.Max(limit, 1 / (Stride * Stride));
            bool isNew = shift > responses.Reach * held && shift < failed / responses.Reach;
            shift = isNew || held == 0 || double.IsInfinity(failed) ? shift : Math.Sqrt(held * failed);
        }
    }

    /// <summary>
    /// The first model also holds well inside its replays, if their errors grow in proportion to the shift and are too small to
    /// have begun to level off. Errors that grow faster may be of a higher power than a parabola has.
    /// </summary>
    private bool IsTrusted(Func<double, Errors> model, double multiple, bool isFirst)
    {
        const double Innermost = 0.2, StillGrowing = 0.2, MostGrowthOnDoubling = 2.3;
        double Grown(double by) => Math.Max(model(by).Pulse, model(-by).Pulse) - model(0).Pulse;
        bool isStraight = isFirst && Grown(1) <= Math.Min(StillGrowing, MostGrowthOnDoubling * Grown(0.5));
        return multiple <= responses.Reach && multiple >= (isStraight ? Innermost : 1 / responses.Reach);
    }

    /// <summary>The largest multiple, up to a furthest one, within which the tolerances hold both ways.</summary>
    private double Limit(Func<double, Errors> model, double furthest)
    {
        const int Halvings = 16;
        bool HoldsAt(double multiple) => Holds(model(multiple)) && Holds(model(-multiple));
        if (HoldsAt(furthest))
        {
            return furthest;
        }

        var (low, high) = (0.0, furthest);
        for (int step = 0; step < Halvings; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = HoldsAt(middle) ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>A device so far off that the emulator refuses to follow the state is past any tolerance.</summary>
    private static T? Attempt<T>(Func<T?> replay)
    {
        try
        {
            return replay();
        }
        catch (QcstException)
        {
            return default;
        }
    }
}
