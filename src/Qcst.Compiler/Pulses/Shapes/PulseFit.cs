using MathNet.Numerics.LinearAlgebra;

namespace Qcst.Compiler;

/// <summary>
/// Levenberg–Marquardt for the few parameters of a pulse. MathNet's minimiser scales its difference step by each parameter, which
/// fails for the many that start at zero.
/// </summary>
internal static class PulseFit
{
    private const double DifferenceStep = 1e-7;

    /// <summary>Lowers the sum of squared residuals until it meets the goal or stalls.</summary>
    public static (double[] Parameters, double Cost) Minimise(
        Func<double[], double[]> residuals, double[] guess, double goal, int mostSteps)
    {
        var point = CreateVector.DenseOfArray(guess);
        var error = Evaluate(point);
        double damping = 1e-6, cost = error * error, before = double.PositiveInfinity;
        for (int step = 0; step < mostSteps && cost > goal && cost < 0.999 * before; step++)
        {
            before = cost;
            var unit = CreateMatrix.DenseIdentity<double>(guess.Length);
            var slopes = CreateMatrix.DenseOfColumnVectors(
                unit.EnumerateColumns().Select(axis => (Evaluate(point + (axis * DifferenceStep)) - error) / DifferenceStep));
            var (curvature, gradient) = (slopes.TransposeThisAndMultiply(slopes), slopes.TransposeThisAndMultiply(error));
            for (damping /= 100; damping < 1e6 && cost == before; damping *= 5)
            {
                var trial = point - (curvature + (unit * damping)).LU().Solve(gradient);
                var trialError = Evaluate(trial);
                if (trialError * trialError < cost)
                {
                    (point, error, cost) = (trial, trialError, trialError * trialError);
                }
            }
        }

        return (point.ToArray(), cost);

        MathNet.Numerics.LinearAlgebra.Vector<double> Evaluate(MathNet.Numerics.LinearAlgebra.Vector<double> at) =>
            CreateVector.DenseOfArray(residuals(at.ToArray()));
    }

    public static Complex[] Pairs(double[] parts) => [.. parts.Chunk(2).Select(pair => new Complex(pair[0], pair[1]))];

    public static double[] Flatten(params IEnumerable<Complex> values) =>
        [.. values.SelectMany(value => new[] { value.Real, value.Imaginary })];
}
