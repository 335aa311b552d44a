using MathNet.Numerics.LinearAlgebra;

namespace Qcst.Hardware;

/// <summary>How a trial's chances change with the unknowns that it depends on.</summary>
internal sealed class TrialSlopes
{
    private readonly int[] places;
    private readonly double[] weights;

    // For each of those unknowns, the slope of each chance, and its row of the trial's Fisher information.
    private readonly double[][] slopes, information;

    /// <param name="trial">The trial.</param>
    /// <param name="space">The unknowns.</param>
    /// <param name="figures">Where.</param>
    /// <param name="chances">The trial's chances there.</param>
    /// <param name="weights">One over the variance with which each chance is measured.</param>
    /// <param name="stepOf">The step of the finite difference in each unknown.</param>
    public TrialSlopes(
        TrialModel trial, UnknownSpace space, DeviceFigures figures, double[] chances, double[] weights, Func<int, double> stepOf)
    {
        double[] Slope(int place)
        {
            double step = stepOf(place);
            return [.. trial.Chances(space.Moved(figures, place, step)).Zip(chances, (moved, here) => (moved - here) / step)];
        }

        (places, this.weights) = (space.PlacesOf(trial.Unknowns), weights);
        slopes = Array.ConvertAll(places, Slope);
        information = Array.ConvertAll(slopes, first => Array.ConvertAll(slopes, second => Dot(first, second)));
    }

    /// <summary>Whether no slope is NaN or absurdly steep.</summary>
    public bool AreUsable => slopes.All(slope => slope.All(value => Math.Abs(value) < 1e30));

    /// <summary>Adds a multiple of its Fisher information.</summary>
    public void AddCurvature(Matrix<double> total, double factor = 1)
    {
        for (int i = 0; i < places.Length; i++)
        {
            for (int j = 0; j < places.Length; j++)
            {
                total[places[i], places[j]] += factor * information[i][j];
            }
        }
    }

    /// <summary>Adds the slope of the log likelihood, given by how much each measured share exceeds its chance.</summary>
    public void AddPull(double[] total, double[] excess)
    {
        for (int i = 0; i < places.Length; i++)
        {
            total[places[i]] += Dot(slopes[i], excess);
        }
    }

    /// <summary>The trace of its Fisher information times a symmetric matrix.</summary>
    public double TraceWith(Matrix<double> matrix)
    {
        double trace = 0;
        for (int i = 0; i < places.Length; i++)
        {
            for (int j = 0; j < places.Length; j++)
            {
                trace += matrix[places[i], places[j]] * information[i][j];
            }
        }

        return trace;
    }

    private double Dot(double[] first, double[] second)
    {
        double sum = 0;
        for (int k = 0; k < weights.Length; k++)
        {
            sum += first[k] * second[k] * weights[k];
        }

        return sum;
    }
}
