using System.Collections.Concurrent;
using System.Globalization;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>
/// Compiles and verifies over a grid. The folder holds the plan, and one small file for each finished point. A row appears by a
/// rename and is named by its point, so no interruption can lose or double one, and many processes can work there at once.
/// </summary>
public sealed class Sweep
{
    private const string PlanName = "sweep.json";
    private const int RowsInAFolder = 1000;
    private const int LongestBatch = 8;

    private Sweep(string folder) => (Folder, Plan) = (folder, SweepPlan.Read(JsonFile.Read(Path.Combine(folder, PlanName))));

    /// <summary>Where the sweep is kept.</summary>
    public string Folder { get; }

    /// <summary>The size of the grid, with each seed counted as a point.</summary>
    public int Points => Plan.Points;

    /// <summary>What is probably not as meant, each as a sentence.</summary>
    public IEnumerable<string> Warnings =>
        from axis in Plan.Axes
        where !Plan.Noise && Plan.VariesOnlyNoise(axis)
        select $"{Quoted.Text(axis.Field)} changes nothing without --noise.";

    internal SweepPlan Plan { get; }

    /// <summary>Opens a sweep that was started earlier.</summary>
    /// <exception cref="QcstException">The folder holds none.</exception>
    public static Sweep Open(string folder) => new(folder);

    /// <summary>Writes a sweep's plan, or takes up the same sweep where it stopped. No point is run yet.</summary>
    /// <param name="folder">Where it is kept.</param>
    /// <param name="programFile">A program file.</param>
    /// <param name="target">A target file, or the name of a shipped target.</param>
    /// <param name="options">The grid.</param>
    /// <exception cref="QcstException">A file or the grid is not valid, or the folder holds another sweep.</exception>
    public static Sweep Start(string folder, string programFile, string target, SweepOptions options) =>
        Start(folder, SweepPlan.Of(JsonFile.Read(programFile), TargetFile.LoadJson(target), options));

    /// <summary>The same for a program and a target that are in memory.</summary>
    public static Sweep Start(string folder, QcstProgram program, Target target, SweepOptions options)
    {
        var programJson = JsonFile.Parse(ProgramFile.Write(program), file: null);
        var targetJson = JsonFile.Parse(TargetFile.Write(target), file: null);
        return Start(folder, SweepPlan.Of(programJson, targetJson, options));
    }

    /// <summary>Reads the folder to see how many points are finished.</summary>
    public int CountFinished() => Points - Missing().Count;

    /// <summary>Works out the points that are not finished, on every core.</summary>
    /// <param name="finishedOne">Called after each point, from any thread.</param>
    public void Run(Action? finishedOne = null) => Run(Missing(), finishedOne);

    /// <summary>Works out one share of the points, so that several machines can divide a sweep.</summary>
    /// <param name="task">Which share, counting from 0.</param>
    /// <param name="tasks">How many shares there are.</param>
    public void RunTask(int task, int tasks) => Run(Plan.PointsOfTask(task, tasks), finishedOne: null);

    /// <summary>Writes results.csv and plot.svg.</summary>
    /// <exception cref="QcstException">Some points are not finished.</exception>
    public SweepResults Merge()
    {
        ImmutableArray<string> columns = [.. Plan.Axes.Select(axis => axis.Field), "seed", .. SweepWorker.ResultColumns];
        var results = new SweepResults(columns, [.. Enumerable.Range(0, Points).Select(Row)], Folder);
        string plot = new SweepChart(Plan, results).Draw().ToSvg();
        AtomicFile.WriteAll([
            (results.TablePath, writer => WriteCsv(writer, results)),
            (results.PlotPath, writer => writer.Write(plot)),
        ]);
        return results;
    }

    internal List<int> Missing() => [.. Enumerable.Range(0, Points).Where(point => Results(point) is null)];

    private static Sweep Start(string folder, SweepPlan plan)
    {
        string path = Path.Combine(folder, PlanName), text = plan.Write();
        bool holdsAnother = File.Exists(path)
            ? TextFile.Read(path).ReplaceLineEndings("\n") != text
            : Directory.Exists(Path.Combine(folder, "rows"));
        if (holdsAnother)
        {
            throw new QcstException("this folder holds another sweep, whose rows would be mixed in", "Choose another folder.")
            {
                File = folder,
            };
        }

        AtomicFile.Write(path, text);
        return Open(folder);
    }

    private static void WriteCsv(TextWriter writer, SweepResults results)
    {
        foreach (var row in results.Rows.Prepend(results.Columns))
        {
            writer.WriteLine(string.Join(',', row.Select(cell => SweepAxis.Number(cell) is null ? CsvShots.Escape(cell) : cell)));
        }
    }

    private ImmutableArray<string> Row(int point)
    {
        string[] figures = Results(point) ?? throw new QcstException(
            $"{Missing().Count} of {Points} points are not finished",
            "Wait for them, or resume with the same 'qcst sweep run' or with 'qcst sweep submit'.")
        {
            File = Folder,
        };
        return [.. Plan.ValuesAt(point).Select(SweepAxis.Show), Digits(Plan.SeedAt(point)), .. figures];
    }

    /// <summary>A finished point's cells, or null. A file that a power cut left short counts as not finished.</summary>
    private string[]? Results(int point)
    {
        if (!File.Exists(RowPath(point)))
        {
            return null;
        }

        try
        {
            string[] cells = [.. JsonFile.Read(RowPath(point)).Items().Select(cell => cell.Text())];
            return cells.Length == SweepWorker.ResultColumns.Length ? cells : null;
        }
        catch (QcstException)
        {
            return null;
        }
    }

    private void Run(List<int> points, Action? finishedOne)
    {
        int size = Math.Clamp(Math.Min(Plan.PointsPerCompilation, points.Count / Environment.ProcessorCount), 1, LongestBatch);
        var batches = Partitioner.Create(points.Chunk(size), EnumerablePartitionerOptions.NoBuffering);
        var everyCore = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        try
        {
            Parallel.ForEach(batches, everyCore, () => new SweepWorker(Plan), (batch, _, worker) => Run(batch, worker), _ => { });
        }
        catch (AggregateException failures) when (failures.InnerExceptions.All(failure => failure is QcstException))
        {
            throw failures.InnerExceptions[0];
        }

        SweepWorker Run(int[] batch, SweepWorker worker)
        {
            foreach (int point in batch.Where(point => Results(point) is null))
            {
                AtomicFile.Write(RowPath(point), JsonFile.Write(new JArray(worker.Results(point))));
                finishedOne?.Invoke();
            }

            return worker;
        }
    }

    private string RowPath(int point) => Path.Combine(Folder, "rows", Digits(point / RowsInAFolder), $"{Digits(point)}.json");

    private static string Digits(long number) => number.ToString(CultureInfo.InvariantCulture);
}
