using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>The shots of a compiled program or scan, matched with its POVM.</summary>
internal static class ProgramData
{
    private const int MostAngles = 360;

    public static TomographyData Read(CheckedShots shots, Povm povm, TomographyOptions options)
    {
        Check(povm, options.Settings);
        int[] rows = [.. Enumerable.Range(0, shots.Weights.Length).Where(row => shots.Weights[row] > 0)];
        var angles = povm.Outputs.Length - options.Settings.Length == 1 ? shots.Angles() : null;
        var measurement = options.Settings.IsEmpty
            ? OneProgram(shots, rows, povm, angles, options.Angle ?? 0)
            : Scan(shots, rows, povm, options.Settings);
        return new(measurement, shots.Shots)
        {
            Warnings = levels => angles is { } scanned ? QuadratureAngles.Warnings(scanned, levels)
                : povm.Outputs.Length == 1 ? QuadratureAngles.Warnings([0], levels)
                : [],
            Roughness = shots.Shots / measurement.Shots,
        };
    }

    private static void Check(Povm povm, ImmutableArray<string> settings)
    {
        if (povm.Levels is < 1 or > Tomography.MostLevels || povm.Trajectories < 1
            || povm.Elements.IsDefaultOrEmpty || !povm.Elements.All(element =>
            element.Values.Length == povm.Outputs.Length && element.Matrix.Length == povm.Levels * povm.Levels
            && element.Values.All(double.IsFinite) && element.Matrix.All(Complex.IsFinite)))
        {
            throw new QcstException(
                "the POVM is malformed or too large",
                Invariant($"Give each element finite values and a finite matrix of 1 to {Tomography.MostLevels} levels."));
        }

        if (!settings.IsEmpty && (!settings.All(povm.Outputs.Contains) || povm.Outputs.All(settings.Contains)))
        {
            throw new QcstException("the settings do not suit the POVM", "Name some of its outputs, but not all.");
        }
    }

    /// <summary>A quadrature program at another angle makes the same measurement, turned.</summary>
    private static PovmMeasurement OneProgram(
        CheckedShots shots, int[] rows, Povm povm, ImmutableArray<double>? angles, double ownAngle)
    {
        var matcher = new PovmMatcher(povm, shots.Named(povm.Outputs), shots.Weights, shots.Shots);
        if (angles is not { } angle)
        {
            return matcher.Match(rows);
        }

        var settings = rows.GroupBy(row => angle[row]).ToList();
        var parts = settings.Select(same => (ImmutableArray.Create(same.Key), matcher.Match([.. same]), same.Key - ownAngle));
        return settings.Count <= MostAngles
            ? PovmMeasurement.Join(["angle"], [.. parts])
            : throw new QcstException(
                Invariant($"the shots have {settings.Count} different angles, and the limit with a program is {MostAngles}"),
                "Round the angles, or leave the program out.");
    }

    /// <summary>
    /// Each setting is a measurement of its own, whose number of shots was chosen and tells nothing of the state.
    /// </summary>
    private static PovmMeasurement Scan(CheckedShots shots, int[] rows, Povm povm, ImmutableArray<string> settings)
    {
        ImmutableArray<string> measured = [.. povm.Outputs.Except(settings)];
        var (settingColumns, measuredColumns) = (shots.Named(settings), shots.Named(measured));
        ImmutableArray<double> Pick(PovmElement element, ImmutableArray<string> names) =>
            [.. names.Select(name => element.Values[povm.Outputs.IndexOf(name)])];
        ImmutableArray<double> SettingOf(int row) => [.. settingColumns.Select(column => column[row])];

        var elements = povm.Elements.ToLookup(element => OutcomeKey.Of(Pick(element, settings).AsSpan()), OutcomeKey.Comparer);
        var parts = rows.GroupBy(row => OutcomeKey.Of(SettingOf(row).AsSpan()), OutcomeKey.Comparer).Select(setting =>
        {
            if (!elements.Contains(setting.Key))
            {
                throw new QcstException(
                    "the shots are from another scan: this one has no such setting", "Give the scan that made these shots.")
                { Place = Invariant($"shot {setting.First() + 1}") };
            }

            var levels = Enumerable.Range(0, povm.Levels);
            double share = elements[setting.Key].Sum(element => levels.Average(n => element.Matrix[n * (povm.Levels + 1)].Real));
            var own = povm with
            {
                Outputs = measured,
                Elements = [.. elements[setting.Key].Select(element =>
                    new PovmElement(Pick(element, measured), ImmutableArray.CreateRange(element.Matrix, z => z / share)))],
            };
            var matcher = new PovmMatcher(own, measuredColumns, shots.Weights, setting.Sum(row => shots.Weights[row]));
            return (SettingOf(setting.First()), matcher.Match([.. setting]), 0.0);
        });
        return PovmMeasurement.Join(settings, [.. parts]);
    }
}
