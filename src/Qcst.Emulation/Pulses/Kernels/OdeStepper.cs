namespace Qcst.Emulation;

/// <summary>Solves dx/dt = G x in place, for a linear G that is only known by its action.</summary>
/// <param name="length">The length of x.</param>
/// <param name="negligible">The squared norm of the error allowed in a step.</param>
internal sealed class OdeStepper(int length, double negligible)
{
    private const double LargestExponent = 6;

    private readonly Complex[] first = new Complex[length], second = new Complex[length];
    private Complex[]? third, trial, sum;
    private double step = 1;

    /// <summary>For a constant G, by its Taylor series.</summary>
    public void Exponentiate(Complex[] x, Action<Complex[], Complex[]> apply, double bound, double time)
    {
        double pieces = Math.Ceiling(bound * time / LargestExponent), h = time / pieces;
        for (double piece = 0; piece < pieces; piece++)
        {
            var (term, next) = (first, second);
            x.CopyTo(term, 0);

            // The terms are left unscaled, and the piece is short enough that they stay in range.
            double scale = 1, ratio;
            int order = 0;
            do
            {
                apply(term, next);
                (term, next, scale) = (next, term, scale * h / ++order);
                ComplexSpans.Add(x, scale, term);
                ratio = scale * bound * h / (order + 1);
            }
            while (ComplexSpans.Norm(term) * ratio * ratio > negligible);
        }
    }

    /// <summary>For a G that varies smoothly from time 0, by Runge–Kutta steps of the length that the error allows.</summary>
    public void Integrate(Complex[] x, Action<double, Complex[], Complex[]> apply, double bound, double time)
    {
        (third, trial, sum) = (third ?? new Complex[length], trial ?? new Complex[length], sum ?? new Complex[length]);
        void Stage(double now, double ahead, Complex[] slope, Complex[] result, double weight, Complex[] sofar)
        {
            ComplexSpans.Sum(trial, x, ahead, slope);
            apply(now + ahead, trial, result);
            ComplexSpans.Sum(sum, sofar, weight, result);
        }

        for (double left = time; left > 0;)
        {
            double h = left / Math.Ceiling(left / Math.Min(step, 1 / bound)), now = time - left;
            apply(now, x, first);
            Stage(now, h / 2, first, second, 2, sofar: first);
            Stage(now, h / 2, second, third, 2, sofar: sum);

            // At frequency ω the three slopes differ by powers of ωh/2, and the step errs by (ωh)⁵/120.
            ComplexSpans.Add(first, -1, second);
            ComplexSpans.Add(second, -1, third);
            double bend = ComplexSpans.Norm(second),
                turn = Math.Min(4 * bend / (ComplexSpans.Norm(first) + double.Epsilon), bound * h * bound * h);
            double error = h * h * bend * turn * turn / 900;
            step = h * Math.Clamp(0.9 * Math.Pow(negligible / (error + double.Epsilon), 0.1), 0.2, 4);
            if (!(error > negligible))
            {
                Stage(now, h, third, first, 1, sofar: sum);
                ComplexSpans.Add(x, h / 6, sum);
                left -= h;
            }
        }
    }
}
