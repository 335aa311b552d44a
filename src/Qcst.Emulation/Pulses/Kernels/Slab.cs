using System.Runtime.InteropServices;

namespace Qcst.Emulation;

/// <summary>A dense complex matrix. Each row holds its real parts and then its imaginary parts, both padded with zeros.</summary>
internal sealed class Slab
{
    public Slab(int rows, int columns)
    {
        (Rows, Columns, Stride) = (rows, columns, Simd.Padded(columns));
        Data = new double[checked(2 * rows * Stride)];
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>From an element's real part to its imaginary part.</summary>
    public int Stride { get; }

    public double[] Data { get; }

    /// <summary>The numbers in pairs, for sums and real multiples, which do not mind their order.</summary>
    public Span<Complex> Pairs => MemoryMarshal.Cast<double, Complex>(Data.AsSpan());

    public Complex this[int row, int column]
    {
        get => new(Data[(2 * row * Stride) + column], Data[(((2 * row) + 1) * Stride) + column]);
        set => (Data[(2 * row * Stride) + column], Data[(((2 * row) + 1) * Stride) + column]) = (value.Real, value.Imaginary);
    }

    public static Slab operator *(Slab left, Slab right)
    {
        var product = new Slab(left.Rows, right.Columns);
        SlabProduct.Add(left, right, product);
        return product;
    }

    public static Slab Identity(int size, double diagonal = 1)
    {
        var identity = new Slab(size, size);
        for (int index = 0; index < size; index++)
        {
            identity[index, index] = diagonal;
        }

        return identity;
    }

    /// <summary>A multiple of some vectors, given one after another, as rows.</summary>
    public static Slab Of(ReadOnlySpan<Complex> vectors, int length, Complex factor)
    {
        var slab = new Slab(vectors.Length / length, length);
        for (int row = 0; row < slab.Rows; row++)
        {
            Span<double> re = slab.Real(row), im = slab.Imaginary(row);
            for (int column = 0; column < length; column++)
            {
                var value = (LeanComplex)factor * (LeanComplex)vectors[(row * length) + column];
                (re[column], im[column]) = (value.Re, value.Im);
            }
        }

        return slab;
    }

    public Span<double> Real(int row) => Data.AsSpan(2 * row * Stride, Columns);

    public Span<double> Imaginary(int row) => Data.AsSpan(((2 * row) + 1) * Stride, Columns);

    /// <summary>Σ|x|² over some rows.</summary>
    public double Norm(int first, int count) => ComplexSpans.Norm(Pairs.Slice(first * Stride, count * Stride));

    /// <summary>Copies part of a row to a place in another matrix.</summary>
    public void CopyRun(int row, int column, int count, Slab to, int toRow, int toColumn)
    {
        Real(row).Slice(column, count).CopyTo(to.Real(toRow)[toColumn..]);
        Imaginary(row).Slice(column, count).CopyTo(to.Imaginary(toRow)[toColumn..]);
    }

    public Slab Part(int firstRow, int rows, int firstColumn, int columns)
    {
        var part = new Slab(rows, columns);
        for (int row = 0; row < rows; row++)
        {
            CopyRun(firstRow + row, firstColumn, columns, part, row, 0);
        }

        return part;
    }

    /// <summary>Writes another matrix over a part of this one.</summary>
    public void Place(Slab part, int firstRow, int firstColumn)
    {
        for (int row = 0; row < part.Rows; row++)
        {
            part.CopyRun(row, 0, part.Columns, this, firstRow + row, firstColumn);
        }
    }

    /// <summary>Multiplies some rows by a number.</summary>
    public void Scale(int first, int count, Complex factor)
    {
        var (re, im) = (new Vector<double>(factor.Real), new Vector<double>(factor.Imaginary));
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(Data.AsSpan(2 * first * Stride, 2 * count * Stride));
        for (int start = 0, half = Stride / Vector<double>.Count; start < vectors.Length; start += 2 * half)
        {
            for (int at = start; at < start + half; at++)
            {
                var (x, y) = (vectors[at], vectors[at + half]);
                (vectors[at], vectors[at + half]) = ((re * x) - (im * y), (re * y) + (im * x));
            }
        }
    }

    /// <summary>Adds a real multiple of a matrix of the same shape.</summary>
    public void Add(double factor, Slab other) => ComplexSpans.Add(Pairs, factor, other.Pairs);

    public Complex[] RowByRow()
    {
        var elements = new Complex[Rows * Columns];
        for (int index = 0; index < elements.Length; index++)
        {
            elements[index] = this[index / Columns, index % Columns];
        }

        return elements;
    }

    public Slab Adjoint()
    {
        var adjoint = new Slab(Columns, Rows);
        double[] to = adjoint.Data;
        for (int row = 0, step = adjoint.Stride; row < Rows; row++)
        {
            Span<double> re = Real(row), im = Imaginary(row);
            for (int column = 0, at = row; column < re.Length; column++, at += 2 * step)
            {
                (to[at], to[at + step]) = (re[column], -im[column]);
            }
        }

        return adjoint;
    }
}
