namespace Qcst.Emulation;

/// <summary>An orthonormal basis for the span of some vectors, by Gram–Schmidt with the largest remainder first.</summary>
/// <param name="Basis">The basis vectors. There is at least one.</param>
/// <param name="Coefficients">For each of them, its coefficient in each of the vectors.</param>
/// <param name="Lost">The share of the vectors' weight that lies outside the basis.</param>
internal sealed record SpanBasis(List<Complex[]> Basis, List<Complex[]> Coefficients, double Lost)
{
    /// <param name="vectors">The vectors, one after another. They are overwritten.</param>
    /// <param name="length">The length of each.</param>
    /// <param name="tolerance">The most that <see cref="Lost"/> may be.</param>
    public static SpanBasis Of(Complex[] vectors, int length, double tolerance)
    {
        Span<Complex> Vector(int index) => vectors.AsSpan(index * length, length);
        double[] weights = [.. Enumerable.Range(0, vectors.Length / length).Select(index => ComplexSpans.Norm(Vector(index)))];
        double total = weights.Sum() + double.Epsilon;
        List<Complex[]> basis = [], coefficients = [];
        do
        {
            int pivot = Array.IndexOf(weights, weights.Max());
            Complex[] direction = new Complex[length], along = new Complex[weights.Length];
            ComplexSpans.Add(direction, 1 / Math.Sqrt(weights[pivot] + double.Epsilon), Vector(pivot));
            for (int index = 0; index < weights.Length; index++)
            {
                if (weights[index] > 0)
                {
                    along[index] = ComplexSpans.Dot(direction, Vector(index));
                    ComplexSpans.Add(Vector(index), -along[index], direction);
                    weights[index] = index == pivot ? 0 : ComplexSpans.Norm(Vector(index));
                }
            }

            basis.Add(direction);
            coefficients.Add(along);
        }
        while (weights.Sum() > tolerance * total);
        return new SpanBasis(basis, coefficients, weights.Sum() / total);
    }
}
