using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Where the pulses take each mode, for two histories of the qubits.</summary>
internal static class PathPlates
{
    public static IEnumerable<Plate> Of(CompiledFolder folder)
    {
        List<(double Ns, Complex[] Alphas)>[] paths =
            [BranchWalk.Follow(folder, preferred: 0), BranchWalk.Follow(folder, preferred: 1)];
        foreach (var (mode, element) in folder.Target.Modes.Index().Take(folder.Stages[0].Circuit.Modes.Length))
        {
            var branches = paths.Select(path => path.ConvertAll(point => point.Alphas[mode])).ToList();
            Curve Against(string label, IEnumerable<double> values) =>
                Curve.Of(label, paths[0].Select(point => point.Ns / 1000).Zip(values), CurveStyle.Line);
            LineChart InTime(string title, string label, Curve curve) =>
                new(title, "time (µs)", label, [curve with { Colour = Colours.Ink }])
                {
                    PlotSize = new(380, 350),
                    ShowsZero = true,
                };

            var plane = PlaneChart.PhaseSpace(
                $"Path of {element.Name}", PlaneChart.SquareAround(branches.SelectMany(branch => branch), margin: 0.16)) with
            {
                Side = 263,
                Curves =
                [
                    Curve.Of("branch 0", branches[0], CurveStyle.Line),
                    Curve.Of("branch 1", branches[1], CurveStyle.Guide),
                ],
            };
            double[] photons = [.. branches[0].Zip(branches[1], (a, b) => Math.Max(a.Norm(), b.Norm()))];
            string limit = element.MaxPhotons is { } most
                ? $" Its max_photons, {Figures.Number(most)}, is a limit for one gate on an empty mode."
                : "";
            yield return new Plate(
            [
                plane,
                InTime("Photons in the brighter branch", "|α|² (photons)", Against("", photons)),
                InTime(
                    "Distance between the branches",
                    "|α₀ − α₁| (√photons)",
                    Against("", branches[0].Zip(branches[1], (a, b) => (a - b).Magnitude))),
            ],
            $"On these branches {element.Name} holds at most {Figures.Number(Math.Round(photons.Max(), 1))} photons.{limit}");
        }
    }
}
