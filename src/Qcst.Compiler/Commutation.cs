using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>What the gate passes need to know about an operation before they move or merge it.</summary>
internal static class Commutation
{
    /// <summary>An angle or amplitude this small is rounding.</summary>
    public const double Negligible = 1e-13;

    /// <summary>Whether the operation needs its two qubits side by side. A wait leaves them wherever they are.</summary>
    public static bool JoinsQubits(this Operation op) => op.Qubits.Length == 2 && op.Gate != Gate.Wait;

    /// <summary>The matrix of a one-qubit gate that always happens, or null for any other operation.</summary>
    public static QubitMatrix? FixedMatrix(this Operation op) =>
        op.Condition is null ? op.Info.Matrix?.Invoke(op.Arguments) : null;

    public static bool IsDiagonal(this QubitMatrix matrix) => matrix.M10.Norm() < Negligible * Negligible;

    /// <summary>Whether the operation is a CD or a plain displacement, and not a gate under test.</summary>
    public static bool IsDisplacement(this Operation op) => op is { Gate: Gate.Cd or Gate.Displace, Slot: null };

    /// <summary>Displacements along one line commute.</summary>
    public static bool AreParallel(Complex first, Complex second) =>
        Math.Abs(Area(first, second)) <= Negligible * first.Magnitude * second.Magnitude;

    /// <summary>The phase in D(α)D(β) = e^{i Im(αβ*)} D(α + β).</summary>
    public static double Area(Complex alpha, Complex beta) => (alpha * Complex.Conjugate(beta)).Imaginary;

    /// <summary>The same angle in [−π, π].</summary>
    public static double Reduced(double angle) => Math.IEEERemainder(angle, 2 * Math.PI);

    /// <summary>The gate with this matrix, up to a global phase.</summary>
    public static Operation On(this QubitMatrix matrix, Qubit qubit)
    {
        var (theta, phi, lambda) = matrix.ToAngles();
        return theta == 0 ? Operation.On(Gate.Phase, qubit, lambda) : Operation.On(Gate.U, qubit, theta, phi, lambda);
    }
}
