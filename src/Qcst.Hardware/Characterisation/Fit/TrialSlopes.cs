using MathNet.Numerics.LinearAlgebra;

namespace Qcst.Hardware;

/// <summary>How a trial's chances change with the unknowns that it depends on.</summary>
/// <param name="Places">Those unknowns.</param>
/// <param name="Slopes">For each of them, the slope of each chance.</param>
/// <param name="Weights">One over the variance with which each chance is measured.</param>
internal sealed record TrialSlopes(int[] Places, double[][] Slopes, double[] Weights)
{
    /// <param name="trial">The trial.</param>
    /// <param name="space">The unknowns.</param>
    /// <param name="figures">Where.</param>
    /// <param name="chances">The trial's chances there.</param>
    /// <param name="weights">As <see cref="Weights"/>.</param>
    /// <param name="stepOf">The step of the finite difference in each unknown.</param>
    public static TrialSlopes Of(
        TrialModel trial, UnknownSpace space, DeviceFigures figures, double[] chances, double[] weights, Func<int, double> stepOf)
    {
        int[] places = space.PlacesOf(trial.Unknowns);
        double[] Slope(int place)
        {
            double step = stepOf(place);
            return [.. trial.Chances(space.Moved(figures, place, step)).Zip(chances, (moved, here) => (moved - here) / step)];
        }

        return new(places, Array.ConvertAll(places, Slope), weights);
    }

    /// <summary>Adds a multiple of its Fisher information.</summary>
    public void AddCurvature(Matrix<double> total, double factor = 1)
    {
        for (int i = 0; i < Places.Length; i++)
        {
            for (int j = 0; j < Places.Length; j++)
            {
                total[Places[i], Places[j]] += factor * Dot(Slopes[i], Slopes[j]);
            }
        }
    }

    /// <summary>Adds the slope of the log likelihood, given by how much each measured share exceeds its chance.</summary>
    public void AddPull(double[] total, double[] excess)
    {
        for (int i = 0; i < Places.Length; i++)
        {
            total[Places[i]] += Dot(Slopes[i], excess);
        }
    }

    /// <summary>The trace of its Fisher information times a symmetric matrix.</summary>
    public double TraceWith(Matrix<double> matrix)
    {
        double trace = 0;
        for (int i = 0; i < Places.Length; i++)
        {
            for (int j = 0; j < Places.Length; j++)
            {
                trace += matrix[Places[i], Places[j]] * Dot(Slopes[i], Slopes[j]);
            }
        }

        return trace;
    }

    private double Dot(double[] first, double[] second)
    {
        double sum = 0;
        for (int k = 0; k < Weights.Length; k++)
        {
            sum += first[k] * second[k] * Weights[k];
        }

        return sum;
    }
}
