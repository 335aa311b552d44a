using System.Runtime.CompilerServices;
using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>
/// The outcomes of a Husimi or quadrature measurement of one mode, without emulating it. Whatever the construction, their
/// Fourier coefficients are the state's characteristic function times a filter made of the windows.
/// </summary>
internal sealed class FilteredOutcomes
{
    // On a coarser lattice than this, density times cell can match the outcomes by luck. Q has no finer features
    // than vacuum has, but a quadrature's density may.
    private const double CoarsestStep = 0.6, CoarsestQuadratureStep = 0.1;

    // A quadrature is read as the second axis of a Husimi measurement whose first axis has one point.
    private readonly PointerResponse? first;
    private readonly PointerResponse second;
    private readonly QcstProgram sized;
    private readonly Complex?[,] filters;

    public FilteredOutcomes(QcstProgram sized)
    {
        (this.sized, second) = (sized, new PointerResponse(RegisterPlans.Main(sized), sized.Spacing!.Value));
        first = sized.WeakAxis is { } weak ? new PointerResponse(RegisterPlans.Weak(sized), weak.Spacing)
            : sized.SamplesHusimi ? second
            : null;
        filters = new Complex?[(2 * (first?.Size ?? 1)) - 1, second.Size];
    }

    private bool IsCoarse =>
        Axis(first, fine: true) != Axis(first, fine: false) || Axis(second, fine: true) != Axis(second, fine: false);

    /// <summary>The weights as verification compares them, and the distances that <see cref="SizeError.Of"/> takes.</summary>
    public (LatticeWeights Compared, double Own, double Finer) Of(PhaseSpaceTable state)
    {
        var coefficients = Coefficients(state);
        var (rows, columns) = (Axis(first, fine: false), Axis(second, fine: false));
        var own = Weights(state, coefficients, rows, columns);
        double finer = IsCoarse ? Weights(state, coefficients, Axis(first, fine: true), Axis(second, fine: true)).Distance : 0;
        bool dithered = sized.Dither > 0 || sized.WeakAxis?.Dither > 0;
        return (dithered ? own.Pooled(rows, columns) : own, own.Distance, finer);
    }

    private static int FurthestLag(PointerResponse? pointer, PhaseSpaceTable state) =>
        pointer is null ? 0 : (int)Math.Min(pointer.Size - 1, state.Reach / pointer.Spacing);

    /// <summary>Σ c_l z^l over all l, given the terms from l = 0 up, for a series whose sum is real.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double RealSeries(Complex[] coefficients, Complex z)
    {
        // Clenshaw's recurrence, for the cosines and the sines side by side.
        double twiceCos = 2 * z.Real, cos1 = 0, cos2 = 0, sin1 = 0, sin2 = 0;
        for (int l = coefficients.Length - 1; l > 0; l--)
        {
            (cos1, cos2) = (coefficients[l].Real - cos2 + (twiceCos * cos1), cos1);
            (sin1, sin2) = (coefficients[l].Imaginary - sin2 + (twiceCos * sin1), sin1);
        }

        return coefficients[0].Real + (2 * ((cos1 * z.Real) - cos2 - (sin1 * z.Imaginary)));
    }

    /// <summary>A pointer's own lattice, or that with its points doubled until it is fine.</summary>
    private OutputAxis Axis(PointerResponse? pointer, bool fine)
    {
        if (pointer is null)
        {
            return new OutputAxis("", 0, 1, 1);
        }

        int points = pointer.Points;
        while (fine && Math.PI / (points * pointer.Spacing) > (first is null ? CoarsestQuadratureStep : CoarsestStep))
        {
            points *= 2;
        }

        return new OutputAxis("", 0, (first is null ? Math.Sqrt(2) : 1) * Math.PI / pointer.Spacing, points);
    }

    /// <summary>A row for each lag of the first axis, from the most negative, with the second axis's lags from 0 up.</summary>
    private Complex[][] Coefficients(PhaseSpaceTable state)
    {
        int furthest = FurthestLag(first, state), count = FurthestLag(second, state) + 1;
        var along = first is null ? Complex.ImaginaryOne * second.Spacing * Phasor.Of(sized.Angle) : -second.Spacing;
        var coefficients = new Complex[(2 * furthest) + 1][];
        for (int k = -furthest; k <= furthest; k++)
        {
            var row = coefficients[k + furthest] = new Complex[count];
            for (int l = 0; l < count; l++)
            {
                var value = state.Characteristic((l * along) + new Complex(0, k * (first?.Spacing ?? 0)));
                row[l] = value == 0 ? 0 : value * (filters[k + (filters.GetLength(0) / 2), l] ??= Filter(k, l));
            }
        }

        return coefficients;
    }

    /// <summary>Read in turn, the first axis takes all of the back-action. In the paper's circuit each takes half.</summary>
    private Complex Filter(int k, int l) =>
        first is null ? second.Sharpness(l)
        : sized.WeakAxis is null ? first.Ambiguity(k, l * second.Spacing) * second.Ambiguity(l, -k * first.Spacing)
        : first.Ambiguity(k, 2 * l * second.Spacing) * second.Sharpness(l);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LatticeWeights Weights(PhaseSpaceTable state, Complex[][] coefficients, OutputAxis rows, OutputAxis columns)
    {
        int points = rows.Points * columns.Points;
        var weights = new LatticeWeights(new double[points], new double[points]);
        (double Value, Complex Turn)[] across =
            [.. columns.Values.Select(value => (value, Phasor.Of(-2 * Math.PI * value / columns.Period)))];
        double cell = rows.Step * columns.Step;
        int point = 0;
        foreach (double re in rows.Values)
        {
            var series = new Complex[coefficients[0].Length];
            foreach (var (index, terms) in coefficients.Index())
            {
                var phase = Phasor.Of(-2 * Math.PI * (index - (coefficients.Length / 2)) * re / rows.Period) / points;
                ComplexSpans.Add(series, phase, terms);
            }

            foreach (var (value, turn) in across)
            {
                weights.Actual[point] = RealSeries(series, turn);
                double density = first is null ? state.Density(value, sized.Angle) : state.Q(new Complex(re, value));
                weights.Ideal[point++] = cell * density;
            }
        }

        return weights;
    }
}
