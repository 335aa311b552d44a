namespace Qcst.Formats.Tests;

/// <summary>
/// An operator on three qubits and two truncated modes, for writing a gate's definition as its formula. The index of a state is
/// (qubits · Levels + a) · Levels + b.
/// </summary>
internal sealed class FockOperator(Func<Complex[], Complex[]> apply)
{
    public const int Levels = 24;

    public static FockOperator A { get; } = Ladder(Levels, -1);

    public static FockOperator Ad { get; } = Ladder(Levels, +1);

    public static FockOperator B { get; } = Ladder(1, -1);

    public static FockOperator Bd { get; } = Ladder(1, +1);

    public static implicit operator FockOperator(Complex factor) =>
        new(state => Array.ConvertAll(state, value => value * factor));

    public static implicit operator FockOperator(double factor) => (Complex)factor;

    public static FockOperator operator *(FockOperator left, FockOperator right) => new(state => left.On(right.On(state)));

    public static FockOperator operator +(FockOperator left, FockOperator right) =>
        new(state => Sum(left.On(state), right.On(state)));

    public static FockOperator operator -(FockOperator left, FockOperator right) => left + (-1 * right);

    /// <summary>|to⟩⟨from| on one qubit.</summary>
    public static FockOperator Takes(int qubit, int from, int to) =>
        Moving(index => ((index / Levels / Levels) >> qubit & 1) == from ? 1 : 0, (to - from) * (Levels * Levels << qubit));

    /// <summary>|k⟩⟨k| on the first mode.</summary>
    public static FockOperator Level(int k) => Moving(index => index / Levels % Levels == k ? 1 : 0, 0);

    /// <summary>The exponential, as a Taylor series in a few steps.</summary>
    public static FockOperator Exp(FockOperator exponent) => new(state =>
    {
        const int Steps = 2;
        for (int step = 0; step < Steps; step++)
        {
            var term = state;
            for (int order = 1; term.Sum(Phasor.Norm) > 1e-24; order++)
            {
                term = (1.0 / (Steps * order) * exponent).On(term);
                state = Sum(state, term);
            }
        }

        return state;
    });

    public Complex[] On(Complex[] state) => apply(state);

    private static Complex[] Sum(Complex[] left, Complex[] right)
    {
        var sum = new Complex[left.Length];
        for (int index = 0; index < sum.Length; index++)
        {
            sum[index] = left[index] + right[index];
        }

        return sum;
    }

    private static FockOperator Ladder(int stride, int step) =>
        Moving(index => Math.Sqrt(((index / stride % Levels) + Math.Max(0, step)) % Levels), step * stride);

    private static FockOperator Moving(Func<int, double> factor, int shift) => new(state =>
    {
        var moved = new Complex[state.Length];
        for (int index = 0; index < state.Length; index++)
        {
            if (state[index] != 0 && factor(index) is not 0 and var size)
            {
                moved[index + shift] = size * state[index];
            }
        }

        return moved;
    });
}
