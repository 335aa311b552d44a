using System.Security.Cryptography;
using System.Text;
using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>A plan's trials, and the scan that plays them: a setting for each phase of each trial, in order.</summary>
internal sealed record PlanDesign(Target Target, ImmutableArray<Trial> Trials, Scan Scan)
{
    public const string PlanColumn = "plan";

    private const int FewestShotsOfASetting = 60, UsualRepeats = 8;
    private const long MostShots = 1_000_000_000;

    // The pulse engine counts samples in a long, but no lab waits a second within a shot.
    private const double LongestWaitNs = 2e8;

    /// <summary>The number that every shot of this plan carries, so that another plan's data are not taken for its own.</summary>
    public double Id => Scan.Settings[0].Values[0];

    public long Shots => Scan.ShotsPerRound * (Scan.Rounds ?? 1);

    /// <param name="target">The device as far as it is known, with the timing of the stacks that will play the plan.</param>
    /// <param name="shots">The total.</param>
    /// <exception cref="QcstException">The target has nothing to measure with, or the shots are too few or too many.</exception>
    public static PlanDesign For(Target target, long shots)
    {
        var expected = new Expectation(target);
        var limits = Pairing.All(target).Where(pair => CanProbe(target, pair))
            .ToDictionary(pair => pair.Coupling, pair => new CavityLimits(target, pair));
        ImmutableArray<Trial> trials =
            [.. TrialsFor(target, expected, limits)
                .Select(trial => trial with { WaitNs = Math.Round(Math.Min(trial.WaitNs, LongestWaitNs)) })];
        RequireShots(target, shots, trials.Sum(trial => trial.Phases.Length));

        var (builder, steps) = (new TrialSchedules(target, expected.Figures, limits), new ShotSteps(target));
        var schedules = trials.Select(builder.Of).ToList();
        double[] shares =
            ShotShares.Of([.. trials.Zip(schedules, (trial, own) => new TrialModel(trial, own, target, steps))], expected, shots);
        var settings = trials.Index()
            .SelectMany(entry => schedules[entry.Index].Select(schedule =>
                (entry.Item.Experiment, Schedule: schedule, Share: shares[entry.Index] / entry.Item.Phases.Length)))
            .ToList();
        long rounds = RoundsFor(shots, settings.Count);
        int[] repeats = Apportion([.. settings.Select(setting => setting.Share)], shots / rounds);
        double id = Fingerprint(settings.Select(setting => setting.Schedule));
        var scan = new Scan(
            [PlanColumn, "experiment", "point"],
            [.. settings.Select((setting, k) =>
                new ScanSetting([id, (int)setting.Experiment, k], setting.Schedule, repeats[k]))]);
        return new(target, trials, scan with { Rounds = rounds });
    }

    /// <summary>The settings of each trial.</summary>
    public IEnumerable<(Trial Trial, Range Settings)> Layout()
    {
        int first = 0;
        foreach (var trial in Trials)
        {
            yield return (trial, first..(first += trial.Phases.Length));
        }
    }

    public TrialModel[] Models()
    {
        var steps = new ShotSteps(Target);
        return [.. Layout().Select(entry =>
            new TrialModel(entry.Trial, Scan.Settings[entry.Settings].Select(setting => setting.Schedule), Target, steps))];
    }

    private static bool CanRead(Target target, int qubit) =>
        target.Qubits[qubit].Readout is not null && target.QubitDrive(qubit) is not null;

    private static bool CanProbe(Target target, Pairing pair) =>
        CanRead(target, pair.Qubit) && target.ModeDrive(pair.Mode) is not null && target.Dispersive[pair.Coupling].ChiHz != 0;

    private static List<Trial> TrialsFor(Target target, Expectation expected, Dictionary<int, CavityLimits> limits)
    {
        List<Trial> trials = [];
        foreach (int qubit in Enumerable.Range(0, target.Qubits.Length).Where(qubit => CanRead(target, qubit)))
        {
            trials.AddRange(
                QubitTrials.For(qubit, expected, QubitPulses.Of(target, qubit).Flip().Length * target.Timing.SampleNs));
        }

        HashSet<int> timed = [];
        foreach (var pair in Pairing.All(target).Where(pair => limits.ContainsKey(pair.Coupling)))
        {
            trials.AddRange(
                new CavityTrials(pair, expected, limits[pair.Coupling], target).All(timesLines: timed.Add(pair.Mode)));
        }

        return trials.Count > 0
            ? trials
            : throw new QcstException(
                "no qubit has both a drive and a readout, so nothing can be measured",
                "Give a qubit a 'readout', and a channel of kind 'qubit'.")
            {
                File = target.File,
            };
    }

    private static void RequireShots(Target target, long shots, int settings)
    {
        long fewest = (long)settings * FewestShotsOfASetting;
        if (shots < fewest || shots > MostShots)
        {
            string fault = shots < fewest ? "few" : "many";
            throw new QcstException(
                $"{shots} shots are too {fault} for the {settings} settings of {Quoted.Text(target.Name)}",
                $"Give from {fewest} to {MostShots} shots.");
        }
    }

    /// <summary>Short rounds, and a number of them that divides the shots if one is near.</summary>
    private static long RoundsFor(long shots, int settings)
    {
        long most = Math.Max(1, shots / (UsualRepeats * (long)settings));
        for (long rounds = most; 2 * rounds > most; rounds--)
        {
            if (shots % rounds == 0)
            {
                return rounds;
            }
        }

        return most;
    }

    /// <summary>Whole numbers in these proportions, by the largest remainders.</summary>
    private static int[] Apportion(double[] shares, long total)
    {
        int[] counts = [.. shares.Select(share => (int)(share * total))];
        int left = (int)(total - counts.Sum());
        foreach (int k in Enumerable.Range(0, shares.Length).OrderByDescending(k => (shares[k] * total) - counts[k]).Take(left)
            .ToList())
        {
            counts[k]++;
        }

        return counts;
    }

    /// <summary>Five digits, which a spreadsheet or a single-precision array keeps exactly.</summary>
    private static double Fingerprint(IEnumerable<Schedule> schedules)
    {
        string played = string.Concat(schedules.Select(ScheduleFile.Write));
        return 10_000 + (BitConverter.ToUInt32(SHA256.HashData(Encoding.UTF8.GetBytes(played))) % 90_000);
    }
}
