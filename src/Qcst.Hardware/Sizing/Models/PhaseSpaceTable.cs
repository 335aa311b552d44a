using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// The characteristic function and the Q function of one mode's state, quick enough to be asked for millions of times.
/// </summary>
internal sealed class PhaseSpaceTable
{
    private const int MostLevels = 400;

    private readonly List<(Complex Offset, RadialSeries Displacement, RadialSeries Projector)> parts;
    private readonly InputState state;

    public PhaseSpaceTable(InputState state)
    {
        this.state = state;
        parts =
        [
            .. state
                .Components.GroupBy(part => part.State.Offsets[0])
                .Select(group =>
                {
                    var (matrix, levels) = DensityMatrix([.. group]);
                    return (
                        group.Key,
                        new RadialSeries(matrix, levels, RadialOperator.Displacement(levels)),
                        new RadialSeries(matrix, levels, RadialOperator.Projector(levels)));
                }),
        ];
    }

    /// <summary>The |β| beyond which ⟨D(β)⟩ is taken as 0.</summary>
    public double Reach => parts.Max(part => part.Displacement.Reach);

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

    /// <summary>The density of the quadrature q cos φ + p sin φ.</summary>
    public double Density(double x, double angle) =>
        state.Components.Sum(part => part.Weight * part.State.Wavefunction(x, angle).Norm());

    public double Q(Complex alpha)
    {
        double sum = 0;
        foreach (var part in parts)
        {
            sum += part.Projector.At(alpha - part.Offset).Real;
        }

        return sum / Math.PI;
    }

    private static (Complex[] Matrix, int Levels) DensityMatrix(List<(double Weight, PureState State)> components)
    {
        // Levels this faint cannot move an error that sizing resolves. Verification keeps them.
        int levels = 1 + components.Max(part =>
            Math.Max(0, Array.FindLastIndex([.. part.State.Amplitudes], c => part.Weight * c.Norm() > 1e-14)));
        if (levels > MostLevels)
        {
            throw new QcstException(
                $"the input, after any squeezing, spreads over {levels} Fock levels, and sizing has a limit of {MostLevels}",
                "Use a smaller state or less squeezing, or give 'bits' and 'spacing' on a target with the qubits for them.");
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
}
