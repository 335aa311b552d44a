using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>A real pulse of height 1 that rises and falls as sin², with a flat top if it is longer than its two edges.</summary>
/// <param name="Edges">The samples that the rise and the fall take together.</param>
/// <param name="Length">In samples.</param>
internal readonly record struct Envelope(int Edges, int Length)
{
    public const int Longest = 1 << 20;

    /// <summary>The sum of the samples.</summary>
    public double Area => Length - (Edges / 2.0);

    /// <summary>The shortest envelope on the grid that suits a channel and has at least this area.</summary>
    public static Envelope For(Target target, Channel channel, double area = 0)
    {
        var timing = target.Timing;

        // An even number of samples in the edges makes the area exact.
        long edges = timing.OnGrid(Math.Max(timing.Samples(channel.PulseNs), Math.Max(timing.MinPulse, 2)));
        edges += edges % 2 == 0 ? 0 : timing.Granularity;
        double length = Math.Max(edges, Math.Ceiling(area + (edges / 2.0)));
        return length <= Longest
            ? new Envelope((int)edges, (int)timing.OnGrid((long)length))
            : throw target.Refusal(
                target.FieldOf(channel, edges > Longest ? "pulse_ns" : "full_scale_hz"),
                $"a gate needs a pulse of {length:G3} samples, and the limit is {Longest}",
                "Check that figure and its unit.");
    }

    /// <summary>The height at a time in samples, which is 0 outside the pulse.</summary>
    public double At(double time) => Math.Pow(Math.Sin(EdgeAngle(time)), 2);

    /// <summary>The derivative of <see cref="At"/>.</summary>
    public double SlopeAt(double time) => Math.Sign((Length / 2.0) - time) * Math.PI / Edges * Math.Sin(2 * EdgeAngle(time));

    public double[] Heights()
    {
        var self = this;
        return [.. Enumerable.Range(0, Length).Select(sample => self.At(sample + 0.5))];
    }

    /// <summary>∫ f(1 − f) dt, where f is the part of the pulse that has been played.</summary>
    public double Lag()
    {
        double area = Area, played = 0;
        return Heights().Sum(height => (played += height / area) * (1 - played));
    }

    public Waveform ToWaveform() =>
        new(Length == Edges ? $"smooth{Length}" : $"flat{Length}", [.. Heights().Select(height => (Complex)height)]);

    private double EdgeAngle(double time) => Math.PI * Math.Clamp(Math.Min(time, Length - time) / Edges, 0, 0.5);
}
