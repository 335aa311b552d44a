using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Writes measured figures into a target. Any other keeps its value, its source and its uncertainty.</summary>
internal static class FittedTarget
{
    public static Target Of(Target before, FigureReadings readings, string grade, string citation)
    {
        var measured = readings.Figures.Where(figure => figure.Measurement is not null)
            .ToDictionary(figure => figure.Path, figure => figure.Measurement!.Value);
        var target = TargetFigures.Of(before).Where(figure => measured.ContainsKey(figure.Path))
            .Aggregate(before, (sofar, figure) => figure.With(sofar, measured[figure.Path].Value));
        TargetMode Mode(TargetMode mode, int k) => mode with
        {
            Coherence = measured.ContainsKey($"modes[{k}].t2_us") && measured.ContainsKey($"modes[{k}].t1_us")
                ? mode.Coherence with { T2Us = RamseyUs(Dephasing.OfMode(target, mode), readings.WhiteDephasing(k)) }
                : Possible(mode.Coherence),
        };
        var earlier = before.Sources.Select(source => source with { Fields = source.Fields.RemoveAll(measured.ContainsKey) });
        return target with
        {
            Modes = [.. target.Modes.Select(Mode)],
            Qubits = [.. target.Qubits.Select(qubit => qubit with { Coherence = Possible(qubit.Coherence) })],
            Uncertainties =
                before.Uncertainties.SetItems(measured.Select(entry => KeyValuePair.Create(entry.Key, entry.Value.Uncertainty))),
            Correlations = readings.Correlations(),
            Sources = [.. earlier.Where(source => !source.Fields.IsEmpty), new Source([.. measured.Keys], grade, citation)],
            File = null,
        };
    }

    /// <summary>
    /// From the figures as they are written. White noise is a small remainder of T2 and is measured far better than the rest, so
    /// even their rounding must not change it.
    /// </summary>
    private static double RamseyUs(Dephasing parts, double white) =>
        Expectation.RamseyTime(parts.Relaxation + parts.Heating + white, 2 * parts.Drift * parts.Drift);

    private static Coherence Possible(Coherence figures) =>
        figures.T2Us > 2 * figures.T1Us ? figures with { T2Us = 2 * figures.T1Us } : figures;
}
