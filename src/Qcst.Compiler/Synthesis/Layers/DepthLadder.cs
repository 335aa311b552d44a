namespace Qcst.Compiler;

/// <summary>
/// Finds the best ECD layers at one depth after another, each search starting partly from the one before. A rung depends on the
/// problem and its depth alone, so asking for a depth gives the circuit that a tolerance led to.
/// </summary>
internal sealed class DepthLadder : ILadder
{
    // Work is counted in vector multiplications and never in seconds, so that the result repeats.
    // A core does about 1e10 a second.
    private const double WorkOfARung = 1.2e9, MostWorkOfAnEvaluation = 4e7, MostWork = 2e11;

    // Many starts get a few steps, the best quarter of them some more, and a last few as many as they need.
    private const int HeatSteps = 70, SemifinalSteps = 150, FinalSteps = 400, Finalists = 32;

    /// <summary>The share of the infidelity that the cutoff may cause or hide.</summary>
    private const double CutoffShare = 0.05;

    private readonly Isometry problem;
    private readonly List<Layering> rungs = [];
    private float[][] parents = [];
    private double headroom, tail = 3e-3, work;

    public DepthLadder(Isometry problem) => (this.problem, headroom) = (problem, problem.Modes == 1 ? 2 : 1);

    public Layering? Rung(int index, int deepest) => index < rungs.Count || TryClimb(deepest) ? rungs[index] : null;

    private bool TryClimb(int deepest)
    {
        if (rungs is [.., var last] && (last.Depth >= deepest || work > MostWork))
        {
            return false;
        }

        if (rungs.Count == 0 && problem.Judge([]) is { IsExact: true } identity)
        {
            rungs.Add(identity);
            parents = [new float[new EcdAnsatz(0, problem.Modes).Parameters]];
            return true;
        }

        var ansatz = new EcdAnsatz(rungs.Count == 0 ? 0 : Math.Min(deepest, After(rungs[^1].Depth)), problem.Modes);
        if (Cut(ansatz) is not { } model)
        {
            return false;
        }

        var best = Search(model, ansatz);
        var rung = problem.Judge(ansatz.Gates(best[0].Point));
        for (int widening = 0; widening < 3 && IsMisled(ansatz, best[0], rung); widening++)
        {
            (headroom, tail) = (headroom + 0.4, Math.Min(tail, TailFor(rung)));
            if (Cut(ansatz) is not { } wider)
            {
                break;
            }

            model = wider;
            best = Play(new Tournament(() => new EcdObjective(wider, ansatz)), model, ansatz, Distinct(best), FinalSteps);
            rung = problem.Judge(ansatz.Gates(best[0].Point));
        }

        (parents, tail) = ([.. Distinct(best)], Math.Min(tail, TailFor(rung)));
        rungs.Add(rung);
        return true;
    }

    /// <summary>Past twenty layers one more gains little, and the ladder takes longer strides.</summary>
    private int After(int depth) => depth + (problem.Modes * Math.Max(1, depth / (10 * problem.Modes)));

    private static double TailFor(Layering rung) => Math.Max(1e-8, rung.Infidelity * CutoffShare / 4);

    /// <summary>
    /// The problem on the levels and columns that matter at this accuracy, or null if it is too large to search.
    /// </summary>
    private Isometry? Cut(EcdAnsatz ansatz)
    {
        int Padded(int needed) => PositionBasis.Granularity
            * (int)Math.Ceiling(Math.Pow(Math.Sqrt(needed) + headroom, 2) / PositionBasis.Granularity);
        int[] levels = [.. problem.LevelsFor(tail).Select(Padded)];
        int columns = problem.ColumnsFor(tail);

        // Each column takes two layers or more, so there is no use in starting a climb that could not get that far.
        var needed = ansatz.Depth == 0 ? ansatz : ansatz with { Depth = Math.Max(ansatz.Depth, 2 * columns) };
        return Work(columns, levels, needed) <= MostWorkOfAnEvaluation ? problem.Cut(columns, levels) : null;
    }

    /// <summary>For each step, level and direction: four real transforms of half the levels, and some passes besides.</summary>
    private static double Work(int columns, IReadOnlyList<int> levels, EcdAnsatz ansatz)
    {
        const int OtherPasses = 150, HessianPasses = 8;
        double size = levels.Aggregate((double)columns, (product, count) => product * count);
        return (ansatz.Steps * size * ((8 * levels.Average()) + OtherPasses))
            + (HessianPasses * ansatz.Parameters * ansatz.Parameters);
    }

    private Trial[] Search(Isometry model, EcdAnsatz ansatz)
    {
        // Shallow circuits have few minima. Deep ones get the starts that the work allows.
        double workOfABatch = Work(model.Inputs.Columns, model.Inputs.ModeLevels, ansatz) * (HeatSteps + (SemifinalSteps / 4));
        int batches = (int)Math.Clamp(Math.Min(WorkOfARung / workOfABatch, Math.Pow(2, ansatz.Depth - 1)), 2, 64);
        int count = Bfgs.Width * batches, grown = ansatz.Depth == 0 ? 0 : Math.Max(count / 4, 3 * Bfgs.Width / 2);

        var starts = new EcdStarts(model, ansatz);
        var tournament = new Tournament(() => new EcdObjective(model, ansatz));
        List<float[]> field = [.. starts.Grown(parents, grown), .. starts.Fresh(count - grown)];
        var trials = Play(tournament, model, ansatz, field, HeatSteps);
        if (count / 4 > Finalists)
        {
            trials = Play(tournament, model, ansatz, [.. trials.Take(count / 4).Select(trial => trial.Point)], SemifinalSteps);
        }

        return Play(tournament, model, ansatz, [.. trials.Take(Finalists).Select(trial => trial.Point)], FinalSteps);
    }

    private Trial[] Play(Tournament tournament, Isometry model, EcdAnsatz ansatz, List<float[]> starts, int steps)
    {
        work += Work(model.Inputs.Columns, model.Inputs.ModeLevels, ansatz) * steps * starts.Count / Bfgs.Width;
        return tournament.Round(starts, steps);
    }

    /// <summary>The best few that are not the same minimum over again.</summary>
    private static List<float[]> Distinct(Trial[] trials) => [.. trials
        .Where((trial, rank) => rank == 0 || trial.Cost - trials[rank - 1].Cost > 1e-3)
        .Take(Bfgs.Width / 2)
        .Select(trial => trial.Point)];

    /// <summary>Whether the search's own figure, with its charge for weight at the cutoff, is not the true one.</summary>
    private static bool IsMisled(EcdAnsatz ansatz, Trial best, Layering rung) =>
        Math.Abs(EcdObjective.Loss(ansatz, best) - rung.Infidelity) > (CutoffShare * rung.Infidelity) + (10 * EcdObjective.Floor);
}
