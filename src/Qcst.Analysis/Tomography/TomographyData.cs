using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>Shots checked against the options, as the measurement that they stand for.</summary>
/// <param name="Measurement">The measurement, on any number of levels.</param>
/// <param name="Warnings">What is doubtful about the data, given the number of levels that it needs.</param>
internal sealed record TomographyData(Measurement Measurement, Func<int, IEnumerable<string>> Warnings)
{
    private const int MostSettings = 360;

    /// <summary>How many shots each unit of the measurement's weight stands for.</summary>
    public double Roughness { get; private init; } = 1;

    public static TomographyData Read(CheckedShots shots, TomographyOptions options)
    {
        Check(shots, options);
        var data = options.Povm is { } povm ? Outcomes(shots, povm, options.Angle ?? 0)
            : shots.HasAmplitudes ? Husimi(shots)
            : Quadratures(shots, options.Angle);
        return options.Efficiency < 1
            ? data with { Measurement = new LossyMeasurement(data.Measurement, options.Efficiency) }
            : data;
    }

    public static void Check(CheckedShots shots, TomographyOptions options)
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

        string work = options.Levels is { } levels ? Invariant($"a state of {levels} levels") : "a state";
        shots.RequireShots(Math.Max(10, 2 * (options.Levels ?? 0)), work);
    }

    private static TomographyData Outcomes(CheckedShots shots, Povm povm, double ownAngle)
    {
        var matcher = new PovmMatcher(povm, shots);
        var rows = Enumerable.Range(0, shots.Weights.Length).Where(row => shots.Weights[row] > 0);
        if (povm.Outputs.Length > 1 || shots.Angles() is not { } angles)
        {
            return new(matcher.Match([.. rows]), levels => povm.Outputs.Length == 1 ? FewAngles([0], levels) : [])
            {
                Roughness = matcher.Roughness,
            };
        }

        // The same program at another angle makes the same measurement, turned.
        var settings = rows.GroupBy(row => angles[row]).ToList();
        return settings.Count <= MostSettings
            ? new(
                PovmMeasurement.Join([.. settings.Select(setting => (matcher.Match([.. setting]), setting.Key - ownAngle))]),
                levels => [.. Degrees(angles), .. FewAngles(angles, levels)])
            { Roughness = matcher.Roughness }
            : throw new QcstException(
                Invariant($"the shots have {settings.Count} different angles, and the limit with a program is {MostSettings}"),
                "Round the angles, or leave the program out.");
    }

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

        return new(
            SampleMeasurement.Quadratures(angles, x, shots.Weights),
            levels => [.. Degrees(angles), .. FewAngles(angles, levels), .. shots.CoarseBins(x)]);
    }

    private static IEnumerable<string> Degrees(ImmutableArray<double> angles)
    {
        if (angles.Max(Math.Abs) is > 20 and <= 360 and var largest)
        {
            yield return Invariant(
                $"The angles reach {largest:G4} and are read as radians. If they are degrees, name the column 'angle_deg'.");
        }
    }

    private static IEnumerable<string> FewAngles(ImmutableArray<double> all, int levels)
    {
        // Opposite angles measure the same quadrature.
        int angles = all.Select(value => ((long)Math.Round(value / Math.PI * 1000 % 1000) + 1000) % 1000).Distinct().Count();
        if (angles < Math.Max(levels, 2))
        {
            yield return Invariant(
                $"Quadratures at {angles} angle{(angles == 1 ? "" : "s")} do not determine a state: {levels} levels need ")
                + Invariant($"{Math.Max(levels, 2)} angles. ")
                + "Other states may fit as well as this one, whatever the error bars say.";
        }
    }
}
