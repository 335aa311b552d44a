using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// exp(−irq³), by integrating over position. It leaves a faint tail over hundreds of levels, which a <see cref="Generator"/>
/// would have to hold whole. Here the lower levels are exact however the tail is cut.
/// </summary>
internal static class CubicPhase
{
    private const int MostLevels = 600;
    private const double DroppedWeight = 1e-9, MostLostWeight = 1e-5;

    /// <summary>Past its turning point by this much, a wavefunction is negligible in position or momentum.</summary>
    private const double Skirt = 6;

    private const double MostWork = 1e9;

    /// <exception cref="OutOfRoomException">Too much of the state would lie above the levels that are kept.</exception>
    public static FockState Apply(FockState state, int axis, double strength)
    {
        var result = state.Transformed(axis, Matrix(strength, state.Shape[axis]));
        return state.Weight - result.Weight <= MostLostWeight * state.Weight
            ? result.Resized(axis, result.LevelsFor(axis, DroppedWeight * state.Weight))
            : throw new OutOfRoomException();
    }

    private static Complex[] Matrix(double strength, int columns)
    {
        // The sum is exact if its step resolves the highest momentum of the integrand.
        double reach = Math.Sqrt(2 * columns) + Skirt;
        double step = Math.Tau / (reach + Math.Sqrt(2 * MostLevels) + Skirt + (3 * Math.Abs(strength) * reach * reach));
        if (columns > MostLevels || 2 * reach / step * MostLevels * columns > MostWork)
        {
            throw new OutOfRoomException();
        }

        var matrix = new Complex[MostLevels * columns];
        double[] wavefunctions = new double[MostLevels];
        for (double x = -reach; x <= reach; x += step)
        {
            Fock.Hermite(x, wavefunctions);
            var weight = step * Phasor.Of(-strength * x * x * x);
            for (int index = 0; index < matrix.Length; index++)
            {
                matrix[index] += weight * (wavefunctions[index / columns] * wavefunctions[index % columns]);
            }
        }

        return matrix;
    }
}
