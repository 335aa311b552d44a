using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Converts a file's units and sign of phase to ours.</summary>
internal static class Units
{
    public static List<ShotColumn> Convert(List<ShotColumn> columns, ColumnNames names)
    {
        var options = names.Options;
        if (options is { Hbar: null, Scale: null, Conjugate: false })
        {
            return columns;
        }

        if (!columns.Exists(column => ColumnNames.IsCoordinate(column.Name)))
        {
            throw new QcstException(
                "no column is named re, im or x, so there is nothing to convert", "Name them with --columns.");
        }

        double ofX = (options.Scale ?? 1) / Math.Sqrt(options.Hbar ?? 1);
        double ofAlpha = options.Hbar is null ? ofX : ofX / Math.Sqrt(2);
        double sign = options.Conjugate ? -1 : 1;

        // Conjugating both β and ⟨D(β)⟩ is the same as negating Re β alone, since ⟨D(−β)⟩ = ⟨D(β)⟩*.
        bool mirrorsRe = columns.Exists(column => ColumnNames.PointKind(column.Name) == DataKind.Characteristic);
        double Factor(string? name) => ColumnNames.Key(name) switch
        {
            "x" or "quadrature" => ofX,

            // A density is for each unit of the file's own area.
            "q" or "w" or "wigner" => 1 / (ofAlpha * ofAlpha),
            _ when ColumnNames.IsCoordinate(name) => ofAlpha * (ColumnNames.IsImaginaryPart(name) != mirrorsRe ? sign : 1),
            _ => ColumnNames.IsAngle(name) ? sign : 1,
        };
        return columns.ConvertAll(column => Factor(column.Name) is not 1 and var factor
            ? column with { Values = Array.ConvertAll(column.Values, value => (factor * value) + 0.0) }
            : column);
    }
}
