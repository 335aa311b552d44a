using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>
/// The smallest size of one construction, and the ways in which a size can grow. What the program gives is kept.
/// </summary>
/// <param name="Request">The program, with its construction, window and dither chosen.</param>
/// <param name="Target">The device, or null.</param>
/// <param name="MostBits">The largest register, or the finest lattice of a sharp axis, to try.</param>
internal sealed record SizeSteps(QcstProgram Request, Target? Target, int MostBits)
{
    // Rounding the weak axis to a lattice of the finer step adds 1.5% to the variance of Q. Several modes multiply their
    // numbers of outcomes, so they make do with the coarser one.
    private const double FineStep = 0.3, CoarseStep = 0.5;

    private const int MostTopRounds = 6;

    /// <summary>Whether the sharp axis is rounds on one qubit, whose multiples are the compiler's to choose.</summary>
    public bool ChoosesLadder =>
        Request is { Bits: null, Multiples.IsEmpty: true, Window: Window.Uniform, Build.Style: RegisterStyle.BitByBit }
        && Target is { Dispersive.IsEmpty: false };

    private bool HasRounds => Request.Build.HasRounds;

    public QcstProgram Smallest(LatticeReach reach)
    {
        var (widestSpacing, leastSpan) = reach;
        int Fewest(int usual) => Math.Min(MostBits, Math.Max(usual, (int)Math.Log2(leastSpan / widestSpacing)));
        int bits = Request.Bits ?? Fewest(Request.SamplesInTurn ? 3 : 2);
        var weak = new WeakAxis(Fewest(2), 1, 0) { Linear = HasRounds };
        return WithBits(Request, bits) with
        {
            Spacing = Request.Spacing ?? Math.Min(widestSpacing, Math.Max(Math.Sqrt(2.0 / (1 << bits)), leastSpan / (1 << bits))),
            WeakAxis = Request.WeakAxis ?? (Request.SamplesInTurn ? AtSpacing(weak, Math.Min(widestSpacing, 0.6)) : null),
        };
    }

    /// <summary>The sizes with a larger main register or sharp axis.</summary>
    public IEnumerable<QcstProgram> WithMoreBits(QcstProgram below)
    {
        if (Request.Bits is null && below.Bits < MostBits)
        {
            yield return WithBits(below, below.Bits.Value + 1) with { Spacing = Request.Spacing ?? below.Spacing * 0.8 };
        }
        else if (ChoosesLadder && below.Multiples is [var top, ..] && Ladders.Halving(top, TopRounds(below) + 2) is var longer
            && TopRounds(below) < MostTopRounds && longer.Length <= QcstProgram.MostRounds && Request.Circuit is null)
        {
            // More rounds at the largest displacement sharpen the reading as a larger one would.
            yield return below with { Multiples = longer };
        }
    }

    /// <summary>The sizes with one more measurement of the weak axis.</summary>
    public IEnumerable<QcstProgram> WithMoreWeakMeasurements(QcstProgram below)
    {
        if (Request.WeakAxis is not null || below.WeakAxis is not { } weak
            || weak.Measurements >= (HasRounds ? QcstProgram.MostRounds : MostBits))
        {
            return [];
        }

        int[] doubled = HasRounds ? [weak.Doubled, weak.Doubled + 1, weak.Doubled - 1] : [0];
        return doubled.Where(count => count >= 0).Select(count =>
        {
            var more = weak with { Measurements = weak.Measurements + 1, Doubled = count };

            // The rounds' kicks must add up to the same variance as before.
            static double Variance(WeakAxis axis) => axis.Multiples.Sum(multiple => multiple * multiple);
            double narrower = HasRounds ? Math.Sqrt(Variance(weak) / Variance(more)) : 0.9;
            return below with { WeakAxis = AtSpacing(more, weak.Spacing * narrower) };
        });
    }

    /// <summary>A weak axis at another spacing, with the dither that gives it a fine enough lattice.</summary>
    public WeakAxis AtSpacing(WeakAxis weak, double spacing)
    {
        double points = Math.PI / spacing / (Request.Modes > 1 ? CoarseStep : FineStep);
        int needed = HasRounds ? (int)Math.Ceiling(Math.Log2(points)) - Ladders.Bits(weak.Multiples) : 0;
        int dither = Math.Clamp(Math.Max(needed, Request.Dither ?? 0), 0, QcstProgram.MostDither);
        return weak with { Spacing = spacing, Dither = dither };
    }

    /// <summary>
    /// Roughly what a size costs, in measurements. A round's echoed displacement takes |β|/(2π|χ|√photons), beside its readout.
    /// </summary>
    public double Cost(QcstProgram sized)
    {
        int weak = sized.WeakAxis?.Measurements ?? 0;
        if (sized.Multiples.IsEmpty || Target?.Dispersive.FirstOrDefault(link => link.ChiHz != 0) is not { } coupling)
        {
            return weak + sized.Bits!.Value;
        }

        double photons = Target.Modes[Target.ModeIndex(coupling.Mode)].MaxPhotons ?? double.PositiveInfinity;
        double betaPerNs = 2 * Math.PI * Math.Abs(coupling.ChiHz) * Math.Sqrt(photons) * 1e-9;
        double displacingNs = sized.Multiples.Sum() * sized.Spacing!.Value / betaPerNs;
        double roundNs = Target.Timing.FeedbackLatencyNs
            + (Target.Qubits[Target.QubitIndex(coupling.Qubit)].Readout?.DurationNs ?? 0)
            + (4 * Target.Channels.Max(channel => channel.PulseNs));
        return weak + sized.Multiples.Length + (displacingNs / roundNs);
    }

    private static int TopRounds(QcstProgram sized) => sized.Multiples.Count(multiple => multiple == sized.Multiples[0]);

    /// <summary>Two rounds at half of the QFT's largest displacement read on the same lattice, and nearly as sharply.</summary>
    private QcstProgram WithBits(QcstProgram sized, int bits) =>
        sized with
        {
            Bits = bits,
            Multiples = ChoosesLadder && bits > 1 ? Ladders.Halving(1 << (bits - 2), times: 2) : Request.Multiples,
        };
}
