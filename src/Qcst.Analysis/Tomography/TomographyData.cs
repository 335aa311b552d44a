using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>Shots checked against the options, as the measurement that they stand for.</summary>
/// <param name="Measurement">The measurement, on any number of levels.</param>
/// <param name="Warnings">What is doubtful about the data, given the number of levels that it needs.</param>
internal sealed record TomographyData(Measurement Measurement, Func<int, IEnumerable<string>> Warnings)
{
    public static TomographyData Read(CheckedShots shots, TomographyOptions options)
    {
        Check(options);
        shots.RequireShots(
            Math.Max(10, 2 * (options.Levels ?? 0)),
            options.Levels is { } levels ? Invariant($"a state of {levels} levels") : "a state");
        var data = options.Povm is { } povm ? Outcomes(shots, povm)
            : shots.HasAmplitudes ? Husimi(shots)
            : Quadratures(shots, options.Angle);
        return options.Efficiency < 1
            ? data with { Measurement = new LossyMeasurement(data.Measurement, options.Efficiency) }
            : data;
    }

    private static void Check(TomographyOptions options)
    {
        int most = Math.Min(options.Povm?.Levels ?? int.MaxValue, Tomography.MostLevels);
        if (options.Levels < 1 || options.Levels > most)
        {
            throw new QcstException(
                Invariant($"the number of levels is {options.Levels}"), Invariant($"Give a number from 1 to {most}."));
        }

        if (options.Efficiency is not (>= 0.01 and <= 1))
        {
            throw new QcstException(Invariant($"the efficiency is {options.Efficiency}"), "Give a fraction from 0.01 to 1.");
        }

        if (!double.IsFinite(options.Angle ?? 0))
        {
            throw new QcstException("the angle is not finite", "Give it in radians.");
        }
    }

    private static TomographyData Outcomes(CheckedShots shots, Povm povm) =>
        new(PovmMatcher.Match(shots, povm), levels => povm.Outputs.Length == 1 ? FewAngles(1, levels) : []);

    private static TomographyData Husimi(CheckedShots shots)
    {
        var columns = shots.Amplitudes(1, "tomography");
        return new(SampleMeasurement.Husimi(columns[0], columns[1], shots.Weights), _ => shots.CoarseBins(columns[0]));
    }

    private static TomographyData Quadratures(CheckedShots shots, double? angle)
    {
        var x = shots.Quadratures();
        var angles = shots.Angles() ?? (angle is { } given
            ? [.. x.Select(_ => given)]
            : throw new QcstException(
                "the quadrature samples have no column of angles", "Add the column 'angle', or give the angle."));

        // Opposite angles measure the same quadrature.
        int distinct = angles.Select(value => ((long)Math.Round(value / Math.PI * 1000 % 1000) + 1000) % 1000).Distinct().Count();
        return new(
            SampleMeasurement.Quadratures(angles, x, shots.Weights),
            levels => [.. Degrees(angles), .. FewAngles(distinct, levels), .. shots.CoarseBins(x)]);
    }

    private static IEnumerable<string> Degrees(ImmutableArray<double> angles)
    {
        if (angles.Max(Math.Abs) is > 20 and <= 360 and var largest)
        {
            yield return Invariant(
                $"The angles reach {largest:G4} and are read as radians. If they are degrees, name the column 'angle_deg'.");
        }
    }

    private static IEnumerable<string> FewAngles(int angles, int levels)
    {
        if (angles < Math.Max(levels, 2))
        {
            yield return Invariant(
                $"Quadratures at {angles} angle{(angles == 1 ? "" : "s")} do not determine a state: {levels} levels need ")
                + Invariant($"{Math.Max(levels, 2)} angles. Other states may fit as well as this one, whatever the error bars say.");
        }
    }
}
