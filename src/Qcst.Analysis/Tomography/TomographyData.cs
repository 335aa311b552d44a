using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>Data checked against the options, as the measurement that it stands for.</summary>
/// <param name="Measurement">The measurement, on any number of levels.</param>
/// <param name="Shots">The number of shots, or 0 for means that came without one.</param>
internal sealed record TomographyData(Measurement Measurement, double Shots)
{
    /// <summary>What is doubtful about the data, given the number of levels that it needs.</summary>
    public Func<int, IEnumerable<string>> Warnings { get; init; } = _ => [];

    /// <summary>How many shots each unit of the measurement's weight stands for.</summary>
    public double Roughness { get; init; } = 1;

    /// <summary>For data taken point by point, the number of values.</summary>
    public int? Points { get; init; }

    /// <summary>A fit to start from, if reading the data has made one.</summary>
    public StateFit? Guess { get; init; }

    public static TomographyData Read(CheckedShots shots, TomographyOptions options)
    {
        Check(shots, options);
        if (IsPointwise(shots, options))
        {
            return PointData.Read(PointTable.Read(shots), options);
        }

        var data = options.Povm is { } povm ? ProgramData.Read(shots, povm, options)
            : shots.HasAmplitudes ? Husimi(shots, options)
            : Quadratures(shots, options.Angle);
        return data with { Measurement = LossyMeasurement.Behind(data.Measurement, options.Efficiency) };
    }

    public static void Check(CheckedShots shots, TomographyOptions options)
    {
        RequireLevels(options, Math.Min(options.Povm?.Levels ?? int.MaxValue, Tomography.MostLevels));
        if (options.Efficiency is not (>= 0.01 and <= 1))
        {
            throw new QcstException(Invariant($"the efficiency is {options.Efficiency}"), "Give a fraction from 0.01 to 1.");
        }

        if (options.Contrast is not (null or (>= 0.01 and <= 1)))
        {
            throw new QcstException(Invariant($"the contrast is {options.Contrast}"), "Give a fraction from 0.01 to 1.");
        }

        if (!double.IsFinite(options.Angle ?? 0))
        {
            throw new QcstException("the angle is not finite", "Give it in radians.");
        }

        if (IsPointwise(shots, options))
        {
            return;
        }

        if (options.Contrast is not null)
        {
            throw new QcstException(
                "a contrast is for data taken point by point, and these are samples",
                "Leave it out, or say what the data holds with --measurement.");
        }

        if (options.Povm is null && options.Settings.IsEmpty)
        {
            shots.RequireSamples();
        }

        string work = options.Levels is { } levels ? Invariant($"a state of {levels} levels") : "a state";
        shots.RequireShots(Math.Max(10, 2 * (options.Levels ?? 0)), work);
    }

    private static bool IsPointwise(CheckedShots shots, TomographyOptions options) =>
        options.Povm is null && shots.HasAmplitudes && PointTable.Mark(shots) is not null;

    private static void RequireLevels(TomographyOptions options, int most)
    {
        if (options.Levels < 1 || options.Levels > most)
        {
            throw new QcstException(
                Invariant($"the number of levels is {options.Levels}"), Invariant($"Give a number from 1 to {most}."));
        }
    }

    private static TomographyData Husimi(CheckedShots shots, TomographyOptions options)
    {
        var columns = shots.Amplitudes();
        if (columns.Length > 4 || (columns.Length == 4 && options.Efficiency < 1))
        {
            throw columns.Length > 4
                ? new QcstException(
                    Invariant($"tomography takes shots of one or two modes, and these are of {columns.Length / 2}"),
                    "Leave the other columns out with --columns, or use 'estimate gaussian'.")
                : new QcstException(
                    "an efficiency is allowed for on one mode only", "Leave it out, to fit the state after the loss.");
        }

        Measurement measurement = columns.Length == 2 ? Samples(0) : new JointMeasurement(1, Samples(0), Samples(1));
        RequireLevels(options, measurement.MostLevels);
        return new(measurement, shots.Shots) { Warnings = _ => shots.BinWarnings(columns[0]) };

        SampleMeasurement Samples(int mode) =>
            SampleMeasurement.Husimi(columns[2 * mode], columns[(2 * mode) + 1], shots.Weights);
    }

    private static TomographyData Quadratures(CheckedShots shots, double? angle)
    {
        var x = shots.Quadratures();
        var angles = shots.Angles() ?? (angle is { } given
            ? [.. x.Select(_ => given)]
            : throw new QcstException(
                "the quadrature samples have no column of angles", "Add the column 'angle', or give the angle."));

        return new(SampleMeasurement.Quadratures(angles, x, shots.Weights), shots.Shots)
        {
            Warnings = levels => [.. QuadratureAngles.Warnings(angles, levels), .. shots.BinWarnings(x)],
        };
    }
}
