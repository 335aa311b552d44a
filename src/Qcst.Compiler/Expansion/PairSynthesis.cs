using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// The two-qubit steps of state preparation, each with the fewest controlled phases that it can have in general.
/// </summary>
internal static class PairSynthesis
{
    /// <summary>Any state of two qubits with one CZ, by the Schmidt decomposition.</summary>
    public static IEnumerable<Operation> State(Qubit low, Qubit high, Complex[] state)
    {
        var matrix = new QubitMatrix(state[0], state[2], state[1], state[3]);
        var basis = Eigenvectors(Adjoint(matrix) * matrix);
        var (onLow, cos, sin) = SplitColumns(matrix * basis);
        var onHigh = Adjoint(basis with { M01 = basis.M10, M10 = basis.M01 });
        double tilt = 2 * Math.Atan2(sin, cos);
        return [Operation.On(Gate.Ry, high, tilt), .. GateExpansion.Cx(high, low), onLow.On(low), onHigh.On(high)];
    }

    /// <summary>
    /// Takes the carrier's |b⟩, with the fresh qubit in |0⟩, to images[b], in which the fresh qubit is the low bit.
    /// It needs two controlled phases, by the cosine-sine decomposition.
    /// </summary>
    public static IEnumerable<Operation> Isometry(Qubit fresh, Qubit carrier, Complex[][] images)
    {
        // The map on the carrier for each value of the fresh qubit is U · diag(lengths) · basis†, in one shared basis.
        QubitMatrix Block(int bit) => new(images[0][bit], images[1][bit], images[0][2 + bit], images[1][2 + bit]);
        var (zero, one) = (Block(0), Block(1));

        // Either block gives the basis. The smaller does so without losing digits when it is nearly zero.
        var smaller = Weight(zero) < Weight(one) ? zero : one;
        var basis = Eigenvectors(Adjoint(smaller) * smaller);
        var (ifZero, cos0, cos1) = SplitColumns(zero * basis);
        var (ifOne, sin0, sin1) = SplitColumns(one * basis);
        var (tilt0, tilt1) = (Math.Atan2(sin0, cos0), Math.Atan2(sin1, cos1));

        yield return Adjoint(basis).On(carrier);
        yield return Operation.On(Gate.Ry, fresh, tilt0 - tilt1);
        yield return Operation.On(Gate.CPhase, carrier, fresh, Math.PI);
        yield return Operation.On(Gate.Ry, fresh, tilt0 + tilt1);

        // What remains is a controlled unitary, which is a controlled phase in its own eigenbasis.
        var relative = Adjoint(ifZero) * ifOne;
        var axes = UnitaryEigenvectors(relative);
        var diagonal = Adjoint(axes) * relative * axes;
        yield return Adjoint(axes).On(carrier);
        yield return Operation.On(Gate.Phase, fresh, diagonal.M00.Phase);
        yield return Operation.On(Gate.CPhase, carrier, fresh, (diagonal.M11 / diagonal.M00).Phase);
        yield return (ifZero * axes).On(carrier);
    }

    private static QubitMatrix Adjoint(QubitMatrix m) =>
        new(Complex.Conjugate(m.M00), Complex.Conjugate(m.M10), Complex.Conjugate(m.M01), Complex.Conjugate(m.M11));

    private static double Weight(QubitMatrix m) => m.M00.Norm() + m.M01.Norm() + m.M10.Norm() + m.M11.Norm();

    /// <summary>The eigenvectors of a Hermitian matrix as columns, from the direction of its Bloch vector.</summary>
    private static QubitMatrix Eigenvectors(QubitMatrix hermitian) =>
        QubitMatrix.U(Math.Atan2(2 * hermitian.M10.Magnitude, (hermitian.M00 - hermitian.M11).Real), hermitian.M10.Phase, 0);

    /// <summary>A unitary is a phase times cos + i sin · (a Hermitian matrix with the same eigenvectors).</summary>
    private static QubitMatrix UnitaryEigenvectors(QubitMatrix u)
    {
        var factor = Complex.ImaginaryOne / Complex.Sqrt((u.M00 * u.M11) - (u.M01 * u.M10));
        return Eigenvectors(new QubitMatrix(factor, 0, 0, factor) * u);
    }

    /// <summary>
    /// A matrix with orthogonal columns as a unitary and their lengths. The longer column fixes both directions.
    /// </summary>
    private static (QubitMatrix Unitary, double First, double Second) SplitColumns(QubitMatrix m)
    {
        var (top, bottom) = m.M00.Norm() + m.M10.Norm() >= Weight(m) / 2
            ? (m.M00, m.M10)
            : (Complex.Conjugate(m.M11), -Complex.Conjugate(m.M01));
        var directions = QubitMatrix.U(2 * Math.Atan2(bottom.Magnitude, top.Magnitude), bottom.Phase - top.Phase, 0);
        var diagonal = Adjoint(directions) * m;
        var phases = new QubitMatrix(Phasor.Of(diagonal.M00.Phase), 0, 0, Phasor.Of(diagonal.M11.Phase));
        return (directions * phases, diagonal.M00.Magnitude, diagonal.M11.Magnitude);
    }
}
