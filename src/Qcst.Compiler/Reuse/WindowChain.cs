using MathNet.Numerics.LinearAlgebra;
using Qcst.Circuits;
using RealVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Qcst.Compiler;

/// <summary>
/// A real window as a matrix-product state of bond dimension 2, so that one memory qubit can give out its bits from the top
/// down. That is exact for the sine window; for the Gaussian, <see cref="Amplitudes"/> is what is really prepared.
/// </summary>
internal sealed class WindowChain
{
    private const double Negligible = 1e-9;

    // One for each bit, the top bit first: rows are the memory before, and column 2b + r is the bit b with the memory r after.
    private readonly List<Matrix<double>> sites = [];

    public WindowChain(double[] window)
    {
        var rest = Matrix<double>.Build.Dense(window.Length, 2, (j, bond) => bond == 0 ? window[j] : 0);
        while (rest.RowCount > 1)
        {
            var split = Matrix<double>.Build.Dense(rest.RowCount / 2, 4, (high, column) =>
                rest[(2 * high) + (column / 2), column % 2]);
            var svd = split.TransposeThisAndMultiply(split).Svd();
            var site = Matrix<double>.Build.DenseOfRowVectors(Enumerable.Range(0, 2).Select(row =>
                svd.S[row] > 1e-14 ? WithPositiveStart(svd.VT.Row(row)) : RealVector.Build.Dense(4)));
            sites.Insert(0, site);
            rest = split.TransposeAndMultiply(site);
        }

        Amplitudes = [.. Enumerable.Range(0, window.Length).Select(Contract)];
    }

    public double[] Amplitudes { get; }

    /// <summary>Puts the next bit on a qubit in |0⟩ with two controlled Zs, by a cosine-sine decomposition of its site.</summary>
    public void EmitBit(CircuitBuilder builder, int round, Qubit qubit, Qubit memory)
    {
        Matrix<double> zero = Block(round, 0), one = Block(round, 1);
        bool memoryEmpty = sites[round].Row(1).L2Norm() == 0;
        var gram = zero.TransposeThisAndMultiply(zero);
        double turn = memoryEmpty ? 0 : Angle(gram[0, 0] - gram[1, 1], 2 * gram[0, 1]) / 2;
        (zero, one) = (zero * Rotation(turn), one * Rotation(turn));

        // Now zero = Rotation(a) · diag(cos) and one = Rotation(b) · Z · diag(sin), with signs left in cos and sin.
        double a = Heading(zero), b = Heading(one);
        var (cos, sin) = ((Rotation(-a) * zero).Diagonal(), (Rotation(-b) * one).Diagonal());
        double first = Angle(cos[0], sin[0]), second = memoryEmpty ? first : Angle(cos[1], -sin[1]);
        if (!memoryEmpty)
        {
            builder.Ry(qubit, first - second).Ry(memory, -2 * turn).Cz(qubit, memory);
        }

        builder.Ry(qubit, first + second).Ry(memory, a - b).Cz(qubit, memory).Ry(memory, a + b);
        if (round == sites.Count - 1)
        {
            builder.Add(Operation.On(Gate.Release, memory));
        }
    }

    private Matrix<double> Block(int round, int bit) => sites[round].SubMatrix(0, 2, 2 * bit, 2).Transpose();

    private double Contract(int value)
    {
        var memory = RealVector.Build.DenseOfArray([1, 0]);
        for (int round = 0; round < sites.Count; round++)
        {
            memory = Block(round, (value >> (sites.Count - 1 - round)) & 1) * memory;
        }

        return memory[0];
    }

    /// <summary>The direction of the first of two orthogonal columns, up to a sign, taken from the longer one.</summary>
    private static double Heading(Matrix<double> columns) =>
        columns.Column(0).L2Norm() + Negligible >= columns.Column(1).L2Norm()
            ? Angle(columns[0, 0], columns[1, 0])
            : Angle(columns[1, 1], -columns[0, 1]);

    /// <summary>atan2, with rounding noise removed so that every machine takes the same side of its cut.</summary>
    private static double Angle(double x, double y) => Math.Atan2(Math.Abs(y) < 1e-13 ? 0 : y, Math.Abs(x) < 1e-13 ? 0 : x);

    private static Matrix<double> Rotation(double angle) =>
        Matrix<double>.Build.DenseOfRowArrays([Math.Cos(angle), -Math.Sin(angle)], [Math.Sin(angle), Math.Cos(angle)]);

    private static RealVector WithPositiveStart(RealVector row) => row * Math.Sign(row.First(value => Math.Abs(value) > 1e-6));
}
