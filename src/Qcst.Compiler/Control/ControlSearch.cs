using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Finds the pulses of a task, and their length, by trying ever longer ones. Work is counted and never timed, so that the result
/// is the same however busy the machine is.
/// </summary>
internal sealed class ControlSearch(ControlTask task)
{
    private const double Growth = 1.2, RobustGrowth = 1.3;
    private const int MostLengths = 14, MostRobustLengths = 3;

    // In levels times states times steps, of which a core does about 2e8 a second. The first limit bounds the memory too.
    private const double MostOfAPass = 2.5e6, MostWork = 1.2e10;
    private const int MostSamples = 1 << 17;

    /// <summary>Making a pulse robust may raise its infidelity on the target itself to this many times the aim.</summary>
    private const double RobustAllowance = 1.5;

    private double work;

    /// <summary>The shortest pulses that meet the aim, or else the best that were found.</summary>
    /// <exception cref="QcstException">The problem is too large, or no pulse was found within the target's limits.</exception>
    public ImmutableArray<ControlPulse> Run()
    {
        double length = task.Alternatives.Max(FirstLength);
        PulseFitting[]? best = null;
        for (int count = 0; count < MostLengths && work < MostWork && Fits(length); count++)
        {
            var fittings = Fitted(length);
            best = best is null || Worst(fittings) < Worst(best) ? fittings : best;
            if (Worst(best) <= task.Aim)
            {
                return task.Others.IsEmpty ? Pulses(best) : Robust(best, length);
            }

            length *= Worst(fittings) > 0.03 ? Growth * Growth : Growth;
        }

        return best is not null && double.IsFinite(Worst(best)) ? Pulses(best) : throw Refusal(wasTried: best is not null);
    }

    private static double Worst(PulseFitting[] fittings) => fittings.Max(fitting => fitting.Infidelity);

    private static ImmutableArray<ControlPulse> Pulses(PulseFitting[] fittings) => [.. fittings.Select(fitting => fitting.Pulse)];

    private QcstException Refusal(bool wasTried) => wasTried
        ? new(
            "no optimised pulse was found within the target's 'full_scale_hz' and 'max_photons'",
            "Use a state of fewer photons, or raise those if the device can bear it.")
        : new(
            $"an optimised pulse for {task.Alternatives[0].Map.Pairs.Length} states on {task.Alternatives[0].Map.Levels} levels "
                + "would be too long to search for",
            "Use fewer photons, or check the channels' 'pulse_ns'. With a small χ, leave 'synthesis' and 'construction' out.");

    /// <summary>A little under what such problems have needed, which is some periods of χ.</summary>
    private double FirstLength(ControlProblem problem)
    {
        double period = Math.Tau / Math.Abs(task.Nominal.Chi), shortest = 2 * Math.Tau / task.Limits.Qubit.Bandwidth;
        int states = problem.Map.Pairs.Count(pair => StateMap.Weight(pair.From) > 3 * task.Aim);
        double periods = problem.ActsMidway ? 0
            : problem.KeepsPhotons ? 0.8
            : Math.Max(0.7, 0.125 * states * Math.Pow(problem.Map.Levels, 0.75));
        return Math.Max(periods * period, shortest);
    }

    private bool Fits(double length) => length <= MostSamples && task.Alternatives.All(problem =>
    {
        double widest = Math.Max(task.Limits.Qubit.Bandwidth, problem.KeepsPhotons ? 0 : task.Limits.Mode.Bandwidth);
        double band = Math.Min(widest, ControlObjective.WidestInChis * Math.Abs(task.Nominal.Chi));
        double halfCycles = length * band / Math.PI;
        return halfCycles <= 1000 && 4 * halfCycles * problem.Columns().Length * PulseFitting.LevelsFor(problem) <= MostOfAPass;
    });

    private PulseFitting[] Fitted(double length) =>
        Each(task.Alternatives, problem => new PulseFitting(task, problem, task.Limits.Playable(length)).Fitted());

    /// <summary>A longer pulse has more freedom to be robust, and is taken while that gains more than noise takes.</summary>
    private ImmutableArray<ControlPulse> Robust(PulseFitting[] fittings, double length)
    {
        var (best, least) = (Pulses(fittings), double.PositiveInfinity);
        for (int count = 1; ; count++)
        {
            double mean = Each(fittings, fitting => fitting.Robust(RobustAllowance * task.Aim)).Max(done => done.MeanInfidelity);
            double total = mean + (task.NoiseRate * length), next = length * RobustGrowth;
            (best, least) = total < least ? (Pulses(fittings), total) : (best, least);
            bool canGain = total <= least && mean / 2 > Math.Max(task.Aim, task.NoiseRate * (next - length));
            if (!canGain || count == MostRobustLengths || work > MostWork || !Fits(next))
            {
                return best;
            }

            fittings = Fitted(length = next);
        }
    }

    private PulseFitting[] Each<T>(IReadOnlyList<T> items, Func<T, PulseFitting> fit)
    {
        var results = new PulseFitting[items.Count];
        Parallel.For(0, items.Count, new() { TaskScheduler = TaskScheduler.Current }, k => results[k] = fit(items[k]));
        work += results.Sum(fitting => fitting.TakeWork());
        return results;
    }
}
