using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Qcst.Circuits;

namespace Qcst.Analysis;

/// <summary>
/// A small complex matrix that an optimiser can treat as a real vector: each column's real parts, then its imaginary ones.
/// </summary>
internal sealed class SplitMatrix(int rows, int columns, double[]? data = null)
{
    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    public double[] Data { get; } = data ?? new double[2 * rows * columns];

    /// <summary>tr(AA†).</summary>
    public double SquaredNorm => Lanes.Dot(Data, Data);

    /// <summary>The real part of the trace.</summary>
    public double Trace => Enumerable.Range(0, Rows).Sum(n => this[n, n].Real);

    public Complex this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Data[(2 * Rows * column) + row], Data[(2 * Rows * column) + Rows + row]);
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set => (Data[(2 * Rows * column) + row], Data[(2 * Rows * column) + Rows + row]) = (value.Real, value.Imaginary);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SplitMatrix Of(int rows, int columns, Func<int, int, Complex> element)
    {
        var matrix = new SplitMatrix(rows, columns);
        for (int column = 0; column < columns; column++)
        {
            for (int row = 0; row < rows; row++)
            {
                matrix[row, column] = element(row, column);
            }
        }

        return matrix;
    }

    public Span<double> Column(int column) => Data.AsSpan(2 * Rows * column, 2 * Rows);

    public SplitMatrix Scaled(double scale)
    {
        var scaled = new SplitMatrix(Rows, Columns);
        Lanes.Add(scaled.Data, scale, Data);
        return scaled;
    }

    /// <summary>A square matrix cut down, or padded with zeros.</summary>
    public SplitMatrix Resized(int size) => Of(size, size, (m, n) => m < Rows && n < Columns ? this[m, n] : 0);

    /// <summary>The operator on one mode's Fock levels whose α are multiplied by e^{i·angle}.</summary>
    public SplitMatrix Turned(double angle) => Of(Rows, Columns, (m, n) => this[m, n] * Phasor.Of((m - n) * angle));

    public void AddToDiagonal(double value)
    {
        for (int n = 0; n < Rows; n++)
        {
            this[n, n] += value;
        }
    }

    public SplitMatrix Adjoint() => Of(Columns, Rows, (row, column) => Complex.Conjugate(this[column, row]));

    /// <summary>AA†.</summary>
    public SplitMatrix TimesOwnAdjoint() => Times(Adjoint());

    /// <summary>
    /// v(v†A) into <paramref name="product"/>, where v is this matrix's first column. Its second is overwritten.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SplitMatrix Project(SplitMatrix factor, SplitMatrix product)
    {
        for (int n = 0; n < Rows; n++)
        {
            this[n, 1] = new Complex(-this[n, 0].Imaginary, this[n, 0].Real);
        }

        Array.Clear(product.Data);
        for (int k = 0; k < factor.Columns; k++)
        {
            Lanes.Add(product.Column(k), Lanes.Dot(Column(0), factor.Column(k)), Column(0));
            Lanes.Add(product.Column(k), Lanes.Dot(Column(1), factor.Column(k)), Column(1));
        }

        return product;
    }

    public SplitMatrix Times(SplitMatrix right)
    {
        var product = new SplitMatrix(Rows, right.Columns);
        AddProduct(right, product);
        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(SplitMatrix right, SplitMatrix sum)
    {
        Span<double> timesI = stackalloc double[2 * Rows];
        for (int k = 0; k < Columns; k++)
        {
            var source = Column(k);
            for (int row = 0; row < Rows; row++)
            {
                (timesI[row], timesI[Rows + row]) = (-source[Rows + row], source[row]);
            }

            for (int column = 0; column < right.Columns; column++)
            {
                var factor = right[k, column];
                Lanes.Add(sum.Column(column), factor.Real, source);
                Lanes.Add(sum.Column(column), factor.Imaginary, timesI);
            }
        }
    }

    /// <summary>The entry of the real matrix that acts on a split column as this one acts on a complex column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RealEntry(int row, int column) => column < Columns
        ? Data[(2 * Rows * column) + row]
        : row < Rows ? -this[row, column - Columns].Imaginary : this[row - Rows, column - Columns].Real;

    /// <summary>The eigenvalues of a Hermitian matrix, largest first, and its eigenvectors as columns.</summary>
    public (double[] Values, SplitMatrix Vectors) Eigen()
    {
        var evd = Matrix<Complex>.Build.Dense(Rows, Rows, (m, n) => (this[m, n] + Complex.Conjugate(this[n, m])) / 2)
            .Evd(Symmetricity.Hermitian);
        int[] order = [.. Enumerable.Range(0, Rows).OrderByDescending(k => evd.EigenValues[k].Real)];
        return ([.. order.Select(k => evd.EigenValues[k].Real)], Of(Rows, Rows, (m, k) => evd.EigenVectors[m, order[k]]));
    }

    /// <summary>An A such that AA† is this Hermitian matrix without its negative eigenvalues, plus a multiple of 1.</summary>
    public SplitMatrix Factor(double floor = 0) => Factor(value => Math.Max(value, 0) + floor);

    /// <summary>
    /// An A such that AA† is this Hermitian matrix with a function, never negative, applied to its eigenvalues.
    /// </summary>
    public SplitMatrix Factor(Func<double, double> function)
    {
        var (values, vectors) = Eigen();
        double[] roots = [.. values.Select(value => Math.Sqrt(function(value)))];
        return Of(Rows, Rows, (m, k) => vectors[m, k] * roots[k]);
    }
}
