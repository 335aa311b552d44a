using System.Collections.Concurrent;
using Qcst.Circuits;
using Figure = System.Func<Qcst.Circuits.QcstProgram, Qcst.Hardware.SizeError, double>;

namespace Qcst.Hardware;

/// <summary>Gives a size the spacings of least error, unless the program has fixed them.</summary>
internal sealed class SpacingTuner(SizeSteps steps, SizeModel model)
{
    // Ratios between the spacings of a scan: for a first look, and for the last word.
    private const double Rough = 1.08, Fine = 1.01;

    // A tuning that missed the worst probe by this much is done again with that probe.
    private const double Missed = 1.05;

    private readonly ConcurrentDictionary<QcstProgram, SizeError> known = new(ReferenceEqualityComparer.Instance);

    public (QcstProgram Sized, double Error) WithMainSpacing(QcstProgram sized) =>
        Main(sized, Smooth, model.HasManyValleys ? new SpacingScan(Span: 8, Rough) : null);

    public (QcstProgram Sized, double Error) WithWeakSpacing(QcstProgram sized) => Weak(sized, Smooth, scan: null);

    /// <summary>A tuned size with its error on every state.</summary>
    public Candidate Judged(QcstProgram sized)
    {
        if (model.IsDear)
        {
            return new Candidate(sized, known.GetOrAdd(sized, model.Judge));
        }

        var (estimate, error) = (model.Estimate(sized), model.Judge(sized));
        if (error.Smooth <= Missed * estimate.Smooth)
        {
            return new Candidate(sized, error);
        }

        var again = WithWeakSpacing(WithMainSpacing(sized).Sized).Sized;
        return new[] { new Candidate(sized, error), new Candidate(again, model.Judge(again)) }.MinBy(rung => rung.Error.Smooth)!;
    }

    /// <summary>
    /// The spacings at which verification would report least, whose figure jumps about as blocks and fringes move.
    /// </summary>
    public Candidate AsReported(QcstProgram sized)
    {
        var scan = model.HasManyValleys ? new SpacingScan(Span: 8, Fine) : new SpacingScan(Span: 1.3, Ratio: 1.03);
        var tuned = Weak(Main(sized, Reported, scan).Sized, Reported, scan with { Span = 1.1 }).Sized;
        return new Candidate(tuned, model.Judge(tuned));
    }

    /// <summary>The main spacing that makes some figure least.</summary>
    public Candidate Retuned(QcstProgram sized, Figure figure)
    {
        var tuned = Main(sized, figure, model.HasManyValleys ? new SpacingScan(Span: 3, Ratio: 1.02) : null).Sized;
        return new Candidate(tuned, model.Judge(tuned));
    }

    private static double Smooth(QcstProgram sized, SizeError error) => error.Smooth;

    private static double Reported(QcstProgram sized, SizeError error) => error.Reported;

    private (QcstProgram Sized, double Error) Main(QcstProgram sized, Figure figure, SpacingScan? scan) => Tuned(
        sized,
        steps.Request.Spacing is null ? sized.Spacing : null,
        spacing => sized with { Spacing = spacing },
        figure,
        scan);

    private (QcstProgram Sized, double Error) Weak(QcstProgram sized, Figure figure, SpacingScan? scan) => Tuned(
        sized,
        steps.Request.WeakAxis is null ? sized.WeakAxis?.Spacing : null,
        spacing => sized with { WeakAxis = steps.AtSpacing(sized.WeakAxis!, spacing) },
        figure,
        scan);

    private (QcstProgram Sized, double Error) Tuned(
        QcstProgram sized, double? guess, Func<double, QcstProgram> at, Figure figure, SpacingScan? scan)
    {
        double ErrorOf(QcstProgram trial) =>
            figure(trial, model.IsDear ? known.GetOrAdd(trial, model.Judge) : model.Estimate(trial));
        if (guess is null)
        {
            return (sized, ErrorOf(sized));
        }

        var trials = new Dictionary<double, QcstProgram>();
        var (spacing, error) =
            SpacingSearch.Minimise(value => ErrorOf(trials[value] = at(value)), guess.Value, scan, model.Refinements);
        return (trials[spacing], error);
    }
}
