using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Draws a circuit in characters. A mode is a double line and a qubit a single one.</summary>
internal static class TextDrawing
{
    private const int Gap = 2;

    public static IEnumerable<string> Lines(Circuit circuit, int width)
    {
        var layout = new CircuitLayout(circuit);
        int names = layout.Wires.Select(name => name.Length).DefaultIfEmpty().Max();
        var bands = layout.Bands(width - names - 3, label => label.Length + Gap).ToList();
        foreach (var (index, band) in bands.Index())
        {
            if (index > 0)
            {
                yield return "";
            }

            for (int wire = 0; wire < layout.Wires.Length; wire++)
            {
                if (wire > 0)
                {
                    yield return (new string(' ', names + 2) + Row(band, ' ', glyph => Link(glyph, wire))).TrimEnd();
                }

                bool isMode = wire < layout.Modes;
                char line = isMode ? '═' : '─';
                string gates = Row(
                    band,
                    line,
                    glyph => glyph.Labels.GetValueOrDefault(wire) ?? (Link(glyph, wire) is null ? null : isMode ? "╪" : "┼"));
                var (opening, closing) = (index > 0 ? '…' : line, index + 1 < bands.Count ? '…' : line);
                yield return $"{layout.Wires[wire].PadLeft(names)} {opening}{gates}{closing}";
            }
        }
    }

    /// <summary>What joins a wire to the one above it, if the glyph spans both.</summary>
    private static string? Link(Glyph glyph, int wire) =>
        wire <= glyph.Top || wire > glyph.Bottom ? null : glyph.Operation.Gate == Gate.Barrier ? GateLabels.Barrier : "│";

    private static string Row(List<(List<Glyph> Glyphs, double Width)> band, char filler, Func<Glyph, string?> textOf) =>
        string.Concat(band.Select(column =>
    {
        string text = column.Glyphs.Select(textOf).FirstOrDefault(found => found is not null) ?? "";
        return text.PadLeft(((int)column.Width + text.Length) / 2, filler).PadRight((int)column.Width, filler);
    }));
}
