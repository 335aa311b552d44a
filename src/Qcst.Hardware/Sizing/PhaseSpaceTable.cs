using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// The characteristic function and the Q function of one mode's state, quick enough to be asked for millions of times.
/// Each is a Fourier series in the angle, whose coefficients are tabulated in the radius.
/// </summary>
internal sealed class PhaseSpaceTable
{
    private const int MostLevels = 400;

    private readonly List<(Complex Offset, RadialSeries Displacement, RadialSeries Projector)> parts;

    public PhaseSpaceTable(InputState state)
    {
        parts = [.. state.Components.GroupBy(part => part.State.Offsets[0]).Select(group =>
        {
            var (matrix, levels) = DensityMatrix([.. group]);
            return (
                group.Key,
                new RadialSeries(matrix, levels, (2 * Math.Sqrt(levels)) + 6, radius => Fock.Displacement(radius, levels, levels)),
                new RadialSeries(matrix, levels, Math.Sqrt(levels) + 6, radius => Projector(radius, levels)));
        })];
    }

    /// <summary>⟨D(β)⟩.</summary>
    public Complex Characteristic(Complex beta)
    {
        Complex sum = 0;
        foreach (var part in parts)
        {
            sum += part.Displacement.At(beta) * Phasor.Of(2 * (beta * Complex.Conjugate(part.Offset)).Imaginary);
        }

        return sum;
    }

    public double Q(Complex alpha) => parts.Sum(part => part.Projector.At(alpha - part.Offset).Real) / Math.PI;

    private static (Complex[] Matrix, int Levels) DensityMatrix(List<(double Weight, PureState State)> components)
    {
        // Levels this faint cannot move an error that sizing resolves. Verification keeps them.
        int levels = 1 + components.Max(part => Math.Max(0, Array.FindLastIndex([.. part.State.Amplitudes], c => part.Weight * c.Norm() > 1e-16)));
        if (levels > MostLevels)
        {
            throw new QcstException($"the input has {levels} Fock levels, and sizing has a limit of {MostLevels}", "Give 'bits' and 'spacing'.");
        }

        var matrix = new Complex[levels * levels];
        foreach (var (weight, state) in components)
        {
            int held = Math.Min(levels, state.Amplitudes.Length);
            for (int index = 0; index < held * held; index++)
            {
                var (m, n) = Math.DivRem(index, held);
                matrix[(m * levels) + n] += weight * state.Amplitudes[m] * Complex.Conjugate(state.Amplitudes[n]);
            }
        }

        return (matrix, levels);
    }

    private static Complex[] Projector(double radius, int levels)
    {
        var coherent = new Complex[levels];
        Fock.Coherent(radius, coherent);
        return [.. coherent.SelectMany(row => coherent.Select(column => row * Complex.Conjugate(column)))];
    }

    /// <summary>tr(ρ M(z)) for operators with M(r e^{iφ})_mn = e^{i(m−n)φ} M(r)_mn, taken as 0 beyond a reach.</summary>
    private sealed class RadialSeries(Complex[] state, int levels, double reach, Func<double, Complex[]> operatorAt)
    {
        private const double Step = 0.02;
        private const int Nodes = 6;
        private static readonly double[] Denominators = [-120, 24, -12, 12, -24, 120];

        private readonly Complex[]?[] table = new Complex[]?[(int)(reach / Step) + Nodes + 1];

        // The largest |m − n| in ρ: 0 for Fock and thermal states, which then cost one term.
        private readonly int band = Enumerable.Range(0, state.Length).Max(index => state[index] == 0 ? 0 : (index / levels) - (index % levels));

        public Complex At(Complex z)
        {
            double radius = Math.Sqrt(z.Norm());
            if (radius > reach)
            {
                return 0;
            }

            int first = (int)(radius / Step);
            double place = (radius / Step) - first + 2;
            Complex turn = radius == 0 ? 1 : z / radius, sum = 0;
            for (int node = 0; node < Nodes; node++)
            {
                double weight = 1 / Denominators[node];
                for (int other = 0; other < Nodes; other++)
                {
                    weight *= other == node ? 1 : place - other;
                }

                Complex series = 0;
                foreach (var coefficient in table[first + node] ??= Coefficients((first + node - 2) * Step))
                {
                    series = (series * turn) + coefficient;
                }

                sum += weight * series;
            }

            return band == 0 ? sum : sum * Phasor.Of(-band * turn.Phase);
        }

        /// <summary>From m − n = band down to −band.</summary>
        private Complex[] Coefficients(double radius)
        {
            var matrix = operatorAt(radius);
            var coefficients = new Complex[(2 * band) + 1];
            for (int m = 0; m < levels; m++)
            {
                for (int n = Math.Max(0, m - band); n <= Math.Min(levels - 1, m + band); n++)
                {
                    coefficients[band - (m - n)] += state[(n * levels) + m] * matrix[(m * levels) + n];
                }
            }

            return coefficients;
        }
    }
}
