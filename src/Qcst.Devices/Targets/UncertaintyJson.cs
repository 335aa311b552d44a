using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Devices;

/// <summary>Reads a target's uncertainties and correlations, whose keys are paths of its other figures.</summary>
internal static class UncertaintyJson
{
    private const int MostCorrelated = 500;
    private const double Rounding = 1e-6;

    public static Target Read(JsonField root, Target target)
    {
        var (uncertainties, correlations) = (root.Optional("uncertainties"), root.Optional("correlations"));
        if (uncertainties is null && correlations is null)
        {
            return target;
        }

        var figures = TargetFigures.Of(target).DistinctBy(figure => figure.Path).ToDictionary(figure => figure.Path);
        var deviations = ByName<double>.None;
        foreach (var (key, field) in uncertainties?.Entries() ?? [])
        {
            // A readout's pair of phases may share one entry.
            string[] paths = figures.ContainsKey($"{key}[0]") ? [$"{key}[0]", $"{key}[1]"] : [key];
            foreach (string path in paths)
            {
                deviations = Known(path, field, figures).Value is null
                    ? throw field.Error($"the target gives no value for {path}", "Give the figure, or remove its uncertainty.")
                    : deviations.SetItem(path, field.Number(0, 1e16));
            }
        }

        return target with
        {
            Uncertainties = deviations,
            Correlations = correlations is { } given ? ReadCorrelations(given, figures) : null,
        };
    }

    private static TargetFigure Known(string path, JsonField field, Dictionary<string, TargetFigure> figures) =>
        figures.GetValueOrDefault(path) ?? throw field.Error(
            $"{Quoted.Text(path)} is not a measurable figure of this target", Spelling.Suggest(path, figures.Keys));

    private static Correlations ReadCorrelations(JsonField field, Dictionary<string, TargetFigure> figures)
    {
        ImmutableArray<string> paths =
            [.. field.Only("fields", "matrix")["fields"].Items().Select(item => Known(item.Text(), item, figures).Path)];
        if (paths.Length > MostCorrelated || paths.Distinct().Count() < paths.Length)
        {
            throw field["fields"].Error(
                paths.Length > MostCorrelated ? $"there are more than {MostCorrelated} figures" : "a figure is listed twice",
                $"List each correlated figure once, and at most {MostCorrelated}.");
        }

        ImmutableArray<ImmutableArray<double>> matrix =
        [
            .. field["matrix"].Items().Select(row =>
                row.Items().Select(item => item.Number(-1 - Rounding, 1 + Rounding)).ToImmutableArray()),
        ];
        var correlations = new Correlations(paths, matrix);
        var indexes = Enumerable.Range(0, paths.Length);
        string? fault =
            matrix.Length != paths.Length || matrix.Any(row => row.Length != paths.Length)
                ? $"the matrix is not {paths.Length} by {paths.Length}"
            : indexes.Any(i => Math.Abs(matrix[i][i] - 1) > Rounding) ? "the diagonal is not 1"
            : indexes.Any(i => indexes.Any(j => Math.Abs(matrix[i][j] - matrix[j][i]) > Rounding)) ? "the matrix is not symmetric"
            : !TargetSpread.IsPossible(correlations)
                ? "no errors can have these correlations: the matrix has a negative eigenvalue"
            : null;
        return fault is null
            ? correlations
            : throw field["matrix"].Error(fault, "Give the correlation coefficients of the fields, or remove 'correlations'.");
    }
}
