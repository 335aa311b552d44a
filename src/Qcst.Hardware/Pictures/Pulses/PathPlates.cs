using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Where the pulses take each mode, for two histories of the qubits. A round is what leads up to a readout.</summary>
internal static class PathPlates
{
    private const int RoundsInARow = 4, MostRounds = 24;

    // A round that moves the mode by less than this, in √photons, only reads or resets qubits.
    private const double Still = 1e-3;

    public static IEnumerable<Plate> Of(CompiledFolder folder)
    {
        var wholeShot = (Zero: BranchWalk.Follow(folder, preferred: 0), One: BranchWalk.Follow(folder, preferred: 1));
        var rounds = Rounds(folder, wholeShot.Zero);
        foreach (var (mode, element) in folder.Target.Modes.Index().Take(folder.Stages[0].Circuit.Modes.Length))
        {
            var whole = new Split($"Path of {element.Name}", wholeShot.Zero, wholeShot.One, mode);
            var moving = rounds.Select(round => round with { Mode = mode }).Where(round => round.Moves).ToList();
            yield return Summary(element, whole, withPath: moving.Count <= 1);
            if (moving.Count <= 1)
            {
                continue;
            }

            var rows = moving.Take(MostRounds).Chunk(RoundsInARow).ToList();
            string caption = $"The path of {element.Name} in each round, named by the bit that ends it. Both branches start "
                + "where a history of zeros leaves the mode. Each axis has its own scale, so that a small split shows."
                + (moving.Count > MostRounds ? $" These are the first {MostRounds} of {moving.Count}." : "");
            foreach (var row in rows)
            {
                yield return new Plate([.. row.Select(Panel)], row == rows[^1] ? caption : "");
            }
        }
    }

    private static List<Split> Rounds(CompiledFolder folder, List<PathPoint> zeros)
    {
        double sampleNs = folder.Target.Timing.SampleNs;
        var readouts = folder.Schedule.Instructions.OfType<Measure>().GroupBy(measure => measure.Time).ToList();
        var rounds = new List<Split>();
        long start = 0;
        foreach (var readout in readouts)
        {
            // The stretch begins where the mode is first driven, as it only turns a little while the last qubit is read.
            var ones = BranchWalk.Follow(folder, preferred: 1, from: start, until: readout.Key);
            long driven = FirstModeDrive(folder, start) ?? readout.Key;
            List<PathPoint> Stretch(List<PathPoint> path) =>
                path.FindAll(point => point.Ns >= driven * sampleNs && point.Ns <= readout.Key * sampleNs);
            string name = readout.Count() == 1 ? readout.First().Bit : $"{readout.First().Bit} and others";
            rounds.Add(new Split(Quoted.Printable(name), Stretch(zeros), Stretch(ones), Mode: 0));
            start = readout.Key;
        }

        return rounds;
    }

    private static long? FirstModeDrive(CompiledFolder folder, long from) =>
        folder.Schedule.Instructions.OfType<Play>()
            .Where(play => play.Time >= from)
            .Where(play => folder.Target.ChannelNamed(play.Channel)!.Kind is ChannelKind.Mode or ChannelKind.Longitudinal)
            .Min(play => (long?)play.Time);

    private static Plate Summary(TargetMode element, Split whole, bool withPath)
    {
        LineChart InTime(string title, string label, IEnumerable<double> values)
        {
            var curve = Curve.Of("", whole.Zero.Select(point => point.Ns / 1000).Zip(values), CurveStyle.Line);
            return new(title, "time (µs)", label, [curve with { Colour = Colours.Ink }])
            {
                PlotSize = withPath ? new(380, 350) : new(560, 260),
                ShowsZero = true,
            };
        }

        var pairs = whole.Branch(0).Zip(whole.Branch(1)).ToList();
        var photons = pairs.ConvertAll(pair => Math.Max(pair.First.Norm(), pair.Second.Norm()));
        var distances = pairs.Select(pair => (pair.First - pair.Second).Magnitude);
        List<Chart> charts =
        [
            InTime("Photons in the brighter branch", "|α|² (photons)", photons),
            InTime("Distance between the branches", "|α₀ − α₁| (√photons)", distances),
        ];
        if (withPath)
        {
            var window = PlaneChart.SquareAround(whole.Branch(0).Concat(whole.Branch(1)), margin: 0.16);
            var plane = PlaneChart.PhaseSpace(whole.Name, window);
            charts.Insert(0, plane with { Side = 263, Curves = whole.Curves });
        }

        string peak = Figures.Number(Math.Round(photons.Max(), 1));
        string limit = element.MaxPhotons is { } most ? $" Its max_photons is {Figures.Number(most)}." : "";
        return new Plate(charts, $"The whole shot. On these branches {element.Name} holds at most {peak} photons.{limit}");
    }

    private static LineChart Panel(Split round)
    {
        double apart = (round.Branch(0).Last() - round.Branch(1).Last()).Magnitude;
        string title = FormattableString.Invariant($"{round.Name}: ends {apart:0.00} apart");
        return new(title, "Re α", "Im α", round.Curves) { PlotSize = new(285, 240) };
    }

    /// <summary>One mode's two branches over some stretch of a shot.</summary>
    private sealed record Split(string Name, List<PathPoint> Zero, List<PathPoint> One, int Mode)
    {
        public bool Moves => Branch(0).Any(alpha => (alpha - Zero[0].Alphas[Mode]).Magnitude > Still);

        public IEnumerable<Complex> Branch(int level) => (level == 0 ? Zero : One).Select(point => point.Alphas[Mode]);

        public ImmutableArray<Curve> Curves =>
        [
            Curve.Of("", Branch(0), CurveStyle.Line) with { Colour = Colours.Series(0) },
            Curve.Of("", Branch(1), CurveStyle.Guide) with { Colour = Colours.Series(1) },
            Mark(Branch(0).First(), Colours.Ink, shape: 0),
            Mark(Branch(0).Last(), Colours.Series(0), shape: 1),
            Mark(Branch(1).Last(), Colours.Series(1), shape: 1),
        ];

        private static Curve Mark(Complex alpha, OxyPlot.OxyColor colour, int shape) =>
            Curve.Of("", [alpha], CurveStyle.Markers) with { Colour = colour, Marker = shape };
    }
}
