using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>A square matrix held as its few diagonals that are not zero.</summary>
internal sealed class BandMatrix(int size)
{
    private readonly List<Band> bands = [];

    public int Size => size;

    /// <summary>A bound on the norm.</summary>
    public double Bound => bands.Sum(band => Math.Sqrt(band.Values.Max(value => value.Norm())));

    public void Clear() => bands.ForEach(band => Array.Clear(band.Values));

    /// <summary>Adds to the element at (row, row + offset).</summary>
    public void Add(int row, int offset, Complex value)
    {
        if (value != 0)
        {
            Diagonal(offset, row, row + 1)[row] += value;
        }
    }

    /// <summary>The elements at (row, row + offset) by row, of which the caller may change those in a range.</summary>
    public Complex[] Diagonal(int offset, int firstRow, int endRow)
    {
        int index = 0;
        while (index < bands.Count && bands[index].Offset != offset)
        {
            index++;
        }

        if (index == bands.Count)
        {
            bands.Add(new Band(offset, new Complex[size]) { First = size });
        }

        var band = bands[index];
        band.First = Math.Min(band.First, Math.Max(firstRow, -offset));
        band.End = Math.Max(band.End, Math.Min(endRow, size - offset));
        return band.Values;
    }

    /// <summary>y = this · x, for each of the vectors that x holds one after another.</summary>
    public void Apply(Complex[] x, Complex[] y)
    {
        Array.Clear(y);
        for (int start = 0; start < x.Length; start += size)
        {
            AddProduct(1, x.AsSpan(start, size), y.AsSpan(start, size));
        }
    }

    /// <summary>y = x · this†, for matrices held column by column.</summary>
    public void ApplyAdjointOnRight(Complex[] x, Complex[] y)
    {
        Span<(int Start, Complex Scale)> terms = stackalloc (int, Complex)[bands.Count];
        for (int column = 0; column < size; column++)
        {
            int count = 0;
            foreach (var band in bands)
            {
                if (band.Values[column] != 0)
                {
                    terms[count++] = ((column + band.Offset) * size, Complex.Conjugate(band.Values[column]));
                }
            }

            ComplexSpans.Combine(y.AsSpan(column * size, size), x, terms[..count]);
        }
    }

    /// <summary>y += scale · L x L†, for matrices held column by column.</summary>
    public void AddSandwich(double scale, Complex[] x, Complex[] y)
    {
        foreach (var band in bands)
        {
            for (int column = band.First; column < band.End; column++)
            {
                if (band.Values[column] != 0)
                {
                    AddProduct(scale * Complex.Conjugate(band.Values[column]), x.AsSpan((column + band.Offset) * size, size),
                        y.AsSpan(column * size, size));
                }
            }
        }
    }

    private void AddProduct(Complex scale, ReadOnlySpan<Complex> x, Span<Complex> y)
    {
        foreach (var band in bands)
        {
            if (band.First < band.End)
            {
                ComplexSpans.Add(y[band.First..band.End], scale, band.Values.AsSpan(band.First), x[(band.First + band.Offset)..]);
            }
        }
    }

    private sealed record Band(int Offset, Complex[] Values)
    {
        public int First { get; set; }

        public int End { get; set; }
    }
}
