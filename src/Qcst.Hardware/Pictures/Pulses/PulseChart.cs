using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>A schedule as I and Q in each channel's frame. Each lane is scaled to its own peak, and readouts are grey.</summary>
internal sealed record PulseChart(string Title, Schedule Schedule, Target Target) : Chart(Title, "time (µs)", "")
{
    private const double HalfLane = 0.45;

    private readonly ImmutableArray<PulseLane> lanes = PulseLane.Of(Schedule, Target);

    public override OxySize Size => new(470, 80 + (Math.Max(1, lanes.Length) * (lanes.Length > 6 ? 18 : 39)));

    private double Microseconds => Target.Timing.SampleNs / 1000;

    protected override void Fill(PlotModel model)
    {
        (model.Padding, model.TitlePadding) = (new OxyThickness(8, 4, 14, 2), 3);
        model.Axes.Add(
            Styled(
                new LinearAxis { Minimum = 0, Maximum = Math.Max(Schedule.Duration, 1) * Microseconds },
                AxisPosition.Bottom,
                XLabel));
        model.Axes.Add(Styled(NameAxis([.. lanes.Select(lane => lane.Name).Reverse()]), AxisPosition.Left, YLabel));
        foreach (var (row, lane) in lanes.Reverse().Index())
        {
            foreach (var (instruction, length) in lane.Events.Where(item => item.Instruction is Measure or Slot))
            {
                model.Annotations.Add(new RectangleAnnotation
                {
                    MinimumX = instruction.Time * Microseconds,
                    MaximumX = (instruction.Time + length) * Microseconds,
                    MinimumY = row - HalfLane,
                    MaximumY = row + HalfLane,
                    Fill = instruction is Slot ? Colours.PaleOrange : Colours.Gridline,
                    Layer = AnnotationLayer.BelowAxes,
                });
            }

            var signal = Signal(lane).ToList();
            foreach (var (colour, part) in new (int, Func<Complex, double>)[] { (1, z => z.Imaginary), (0, z => z.Real) })
            {
                var series = Series(
                    Curve.Of("", signal.Select(point => (point.Time * Microseconds, row + part(point.Value))), CurveStyle.Line),
                    colour);
                series.StrokeThickness = 1.1;
                model.Series.Add(series);
            }
        }
    }

    private IEnumerable<(double Time, Complex Value)> Signal(PulseLane lane)
    {
        yield return (0, 0);
        foreach (var play in lane.Events.Select(item => item.Instruction).OfType<Play>().Where(_ => lane.Peak > 0))
        {
            var samples = PulseLane.SamplesOf(Schedule, play);
            yield return (play.Time, 0);
            for (int k = 0; k < samples.Length; k++)
            {
                yield return (play.Time + k + 0.5, HalfLane / lane.Peak * play.Amplitude * Phasor.Of(play.Phase) * samples[k]);
            }

            yield return (play.Time + samples.Length, 0);
        }

        yield return (Math.Max(Schedule.Duration, lane.Events.Max(item => item.Instruction.Time + item.Length)), 0);
    }
}
