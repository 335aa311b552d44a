using Qcst.Circuits;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>The parts of a report that the terminal and the page put in the same words.</summary>
internal static class ReportWords
{
    public static string Verdict(Report report) => report.Stages.FirstOrDefault(stage => stage.Fault is not null) is { } failed
        ? $"NOT VERIFIED at stage '{failed.Name}': {failed.Fault!.TrimEnd('.')}."
        : report.IsBare ? "VERIFIED against the device's rules."
        : "VERIFIED on the emulator, without noise.";

    /// <summary>The construction and its sizes, as rows of a label and a text.</summary>
    public static IEnumerable<string[]> Choices(QcstProgram program)
    {
        if (program is not { Construction: { } construction, Bits: { } bits, Spacing: { } spacing })
        {
            yield break;
        }

        static string Dither(int? count) => count > 0 ? $", {Figures.Count(count.Value, "dither bit")}" : "";
        yield return ["construction", ProgramFile.NameOf(construction) + (program.Optimise ? "" : ", not optimised")];
        if (program.Build.IsPolar && PolarCells.Of(program) is var cells)
        {
            yield return ["radius", $"{cells.Rings} rings, each {Figures.Number(spacing)} wide"];
            yield return ["angle", $"{cells.Sectors} sectors, from {cells.Levels} levels{Dither(cells.Dither)}"];
        }

        if (program.WeakAxis is { } weak)
        {
            string size =
                program.Build.HasRounds
                    ? Figures.Count(weak.Measurements, "round")
                    : Figures.Count(weak.Measurements, "bit");
            size += weak.Doubled > 0 ? $" ({weak.Doubled} doubled)" : "";
            yield return ["weak axis", $"{size}, spacing {Figures.Number(weak.Spacing)}{Dither(weak.Dither)}"];
        }

        string main =
            $"{Figures.Count(bits, "bit")}, spacing {Figures.Number(spacing)}, "
            + (program.Multiples.IsEmpty
                ? $"{program.Window?.Name()} window"
                : $"multiples {string.Join(' ', program.Multiples)}")
            + Dither(program.Dither);
        if (!program.Build.IsPolar)
        {
            yield return [program.WeakAxis is null ? "each register" : "sharp axis", main];
        }

        if (!program.Centre.IsEmpty)
        {
            var points = program.Centre.Select(centre => $"({Figures.Number(centre.Real)}, {Figures.Number(centre.Imaginary)})");
            yield return ["centre", string.Join(", ", points)];
        }
    }
}
