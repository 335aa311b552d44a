using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>A program with every choice made, and its discretisation error.</summary>
internal sealed record Candidate(QcstProgram Program, double Error);

/// <summary>
/// The sizes of one construction from the cheapest up, each with its best spacings. A rung is worked out when first asked for.
/// </summary>
/// <param name="request">The program, with its construction, window and dither chosen. Sizes that it gives are kept.</param>
/// <param name="mostBits">The largest register that the target has room for.</param>
/// <param name="mostLookupBits">The most bits that the electronics can look a phase up by.</param>
/// <param name="errorOf">The discretisation error of a choice.</param>
internal sealed class SizeLadder(QcstProgram request, int mostBits, int mostLookupBits, Func<QcstProgram, double> errorOf)
{
    // Rounding an adaptive estimate to a lattice this fine adds about 1% to the variance of Q.
    private const double AdaptiveStep = 0.3;

    private readonly List<Candidate> rungs = [];
    private bool ended;

    private bool IsAdaptive => request.Build.HasRounds;

    /// <summary>The rung at a height, or null past the top.</summary>
    public Candidate? At(int height)
    {
        while (rungs.Count <= height && !ended)
        {
            var tried = (rungs.Count == 0 ? [Smallest()] : Larger(rungs[^1].Program)).Select(sized =>
                Task.Run(() => WithBestSpacings(sized)));
            var next = Task.WhenAll(tried).GetAwaiter().GetResult().MinBy(rung => rung.Error);

            // Where two more measurements barely lower the error, the construction has met its floor. An error
            // near 1 is no floor: the lattice has yet to reach the state.
            ended = next is null || (rungs.Count > 2 && next.Error < 0.5 && next.Error > 0.95 * rungs[^2].Error);
            rungs.AddRange(ended ? [] : [next!]);
        }

        return rungs.ElementAtOrDefault(height);
    }

    /// <summary>The lowest rung whose error is within a budget, or else the highest.</summary>
    public int Climb(double budget)
    {
        int height = 0;
        while (At(height)!.Error > budget && At(height + 1) is not null)
        {
            height++;
        }

        return height;
    }

    private QcstProgram Smallest()
    {
        // The lattice must at least reach the state's centre, and a register that spans less than its own vacuum resolves
        // nothing.
        double reach = request is { Definition: { Yields: Yield.QSamples or Yield.StoredState, UnderTest: null }, Input: { } input }
            ? Enumerable
                .Range(0, input.Modes)
                .Select(input.MeanAmplitude)
                .Max(mean => Math.Max(Math.Abs(mean.Real), Math.Abs(mean.Imaginary)))
            : 0;
        double widest = Math.PI / (2 * (reach + 1));
        int Fewest(int usual) => Math.Min(mostBits, Math.Max(usual, (int)Math.Log2(2 / widest)));
        int bits = request.Bits ?? Fewest(request.SamplesInTurn ? 3 : 2), weak = Fewest(IsAdaptive ? 3 : 2);
        return request with
        {
            Bits = bits,
            Spacing = request.Spacing ?? Math.Min(widest, Math.Sqrt(2.0 / (1 << bits))),
            WeakAxis = request.WeakAxis ?? (request.SamplesInTurn ? Weak(weak, Math.Min(widest, 0.5)) : null),
        };
    }

    private IEnumerable<QcstProgram> Larger(QcstProgram below)
    {
        if (request.Bits is null && below.Bits < mostBits)
        {
            yield return below with { Bits = below.Bits + 1, Spacing = request.Spacing ?? below.Spacing * 0.8 };
        }

        if (request.WeakAxis is null
            && below.WeakAxis is { } weak
            && weak.Measurements < (IsAdaptive ? QcstProgram.MostRounds : mostBits))
        {
            yield return below with { WeakAxis = Weak(weak.Measurements + 1, weak.Spacing * 0.9) };
        }
    }

    private WeakAxis Weak(int measurements, double spacing)
    {
        int needed = IsAdaptive ? (int)Math.Ceiling(Math.Log2(Math.PI / (spacing * AdaptiveStep))) : 0;
        int dither = Math.Clamp(Math.Max(needed, request.Dither ?? 0), IsAdaptive ? 1 : 0, QcstProgram.MostDither);
        return new WeakAxis(measurements, spacing, dither, Lookup: !IsAdaptive || measurements - 1 <= mostLookupBits);
    }

    private Candidate WithBestSpacings(QcstProgram sized)
    {
        double? error = null;
        if (request.Spacing is null)
        {
            var start = sized;
            (double spacing, error) = SpacingSearch.Minimise(
                value => errorOf(start with { Spacing = value }),
                start.Spacing!.Value);
            sized = sized with { Spacing = spacing };
        }

        if (request.WeakAxis is null && sized.WeakAxis is { } weak)
        {
            var start = sized;
            (double spacing, error) = SpacingSearch.Minimise(
                value => errorOf(start with { WeakAxis = Weak(weak.Measurements, value) }),
                weak.Spacing);
            sized = sized with { WeakAxis = Weak(weak.Measurements, spacing) };
        }

        return new Candidate(sized, error ?? errorOf(sized));
    }
}
