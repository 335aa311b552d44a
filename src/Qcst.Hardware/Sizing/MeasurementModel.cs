using Qcst.Circuits;
using Qcst.Compiler;

namespace Qcst.Hardware;

/// <summary>
/// The discretisation error of a Husimi or quadrature measurement without emulating it. Whatever the construction, the
/// outcomes' Fourier coefficients are the state's characteristic function times a filter made of the windows.
/// </summary>
internal static class MeasurementModel
{
    // On a coarse lattice, density times cell can match the outcomes by luck. Sizing must not be rewarded for that.
    private const double CoarsestStep = 0.6;

    public static double HusimiError(QcstProgram program, IEnumerable<PhaseSpaceTable> states)
    {
        var second = new PointerResponse(RegisterPlans.Main(program), program.Spacing!.Value);
        var first = program.WeakAxis is { } weak ? new PointerResponse(RegisterPlans.Weak(program), weak.Spacing) : second;

        // Read in turn, the first axis takes all of the back-action. In the paper's circuit each takes half.
        int share = program.WeakAxis is null ? 1 : 2;
        var filters = new Dictionary<(int, int), Complex>();
        Complex Filter(int k, int l) =>
            filters.TryGetValue((k, l), out var known)
                ? known
                : filters[(k, l)] =
                    first.Ambiguity(k, share * l * second.Spacing) * second.Ambiguity(l, (share - 2) * k * first.Spacing);
        return states.Max(state =>
        {
            Complex Coefficient(int k, int l)
            {
                var value = state.Characteristic(new Complex(-l * second.Spacing, k * first.Spacing));
                return value == 0 ? 0 : value * Filter(k, l);
            }

            var upward = Lags(second, state).Where(l => l >= 0).ToList();
            Complex[][] coefficients = [.. Lags(first, state).Select(k => upward.Select(l => Coefficient(k, l)).ToArray())];
            return Lattices(first)
                .Zip(Lattices(second))
                .Distinct()
                .Max(points => HusimiDistance(state, coefficients, (first, points.First), (second, points.Second)));
        });
    }

    public static double QuadratureError(QcstProgram program, InputState input, PhaseSpaceTable state)
    {
        var pointer = new PointerResponse(RegisterPlans.Main(program), program.Spacing!.Value);
        var step = Complex.ImaginaryOne * pointer.Spacing * Phasor.Of(program.Angle);
        Complex[] coefficients =
        [
            .. Lags(pointer, state)
                .Where(lag => lag >= 0)
                .Select(lag => state.Characteristic(lag * step) * pointer.Ambiguity(lag, 0)),
        ];
        return Lattices(pointer).Distinct().Max(points =>
        {
            double cell = Math.Sqrt(2) * Math.PI / (points * pointer.Spacing);
            return Distance(Centred(points).Select(m => (
                RealSeries(coefficients, Phasor.Of(-2 * Math.PI * m / points)) / points,
                cell * input.Components.Sum(part => part.Weight * part.State.Wavefunction(m * cell, program.Angle).Norm()))));
        });
    }

    /// <summary>The distance of <see cref="Histogram.DistanceTo"/>, for points that are already paired.</summary>
    public static double Distance(IEnumerable<(double Actual, double Ideal)> points)
    {
        double differences = 0, covered = 0;
        foreach (var (actual, ideal) in points)
        {
            (differences, covered) = (differences + Math.Abs(actual - ideal), covered + ideal);
        }

        return (differences + Math.Abs(1 - covered)) / 2;
    }

    private static double HusimiDistance(
        PhaseSpaceTable state,
        Complex[][] coefficients,
        (PointerResponse Pointer, int Points) re,
        (PointerResponse Pointer, int Points) im)
    {
        double reStep = Math.PI / (re.Points * re.Pointer.Spacing), imStep = Math.PI / (im.Points * im.Pointer.Spacing);
        int used = 1 + coefficients.Max(row => Array.FindLastIndex(row, value => value != 0));
        Complex[] turns = [.. Centred(im.Points).Select(b => Phasor.Of(-2 * Math.PI * b / im.Points))];
        return Distance(
            Centred(re.Points)
                .SelectMany(a =>
                {
                    var row = new Complex[used];
                    foreach (var (k, terms) in Lags(re.Pointer, state).Zip(coefficients))
                    {
                        var phase = Phasor.Of(-2 * Math.PI * k * a / re.Points) / (re.Points * im.Points);
                        for (int l = 0; l < used; l++)
                        {
                            row[l] += phase * terms[l];
                        }
                    }

                    return Centred(im.Points)
                        .Zip(turns, (b, turn) =>
                            (RealSeries(row, turn), reStep * imStep * state.Q(new Complex(a * reStep, b * imStep))));
                }));
    }

    /// <summary>Σ c_l z^l over all l, given the terms from l = 0 up, for a series whose sum is real.</summary>
    private static double RealSeries(Complex[] coefficients, Complex z)
    {
        Complex sum = 0;
        for (int l = coefficients.Length - 1; l > 0; l--)
        {
            sum = (sum + coefficients[l]) * z;
        }

        return coefficients[0].Real + (2 * sum.Real);
    }

    private static IEnumerable<int> Lags(PointerResponse pointer, PhaseSpaceTable state)
    {
        int furthest = (int)Math.Min(pointer.Size - 1, state.Reach / pointer.Spacing);
        return Enumerable.Range(-furthest, (2 * furthest) + 1);
    }

    private static IEnumerable<int> Centred(int points) => Enumerable.Range(-(points / 2), points);

    /// <summary>The pointer's own number of points, and that number doubled until the lattice is fine.</summary>
    private static int[] Lattices(PointerResponse pointer)
    {
        int fine = pointer.Points;
        while (Math.PI / (fine * pointer.Spacing) > CoarsestStep)
        {
            fine *= 2;
        }

        return [pointer.Points, fine];
    }
}
