using System.Collections.Concurrent;
using System.Globalization;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Hardware;

/// <summary>
/// A sweep on disk: its plan, and one small file for each finished point. A row appears by a rename and is named by its point,
/// so no interruption can lose or double one, and any number of processes can work in the folder at once.
/// </summary>
internal sealed class SweepFolder
{
    private const string PlanName = "sweep.json";
    private const int RowsInAFolder = 1000;
    private const int LongestBatch = 8;

    private SweepFolder(string root) => (Root, Plan) = (root, SweepPlan.Read(JsonFile.Read(Path.Combine(root, PlanName))));

    public string Root { get; }

    public SweepPlan Plan { get; }

    public static SweepFolder Open(string root) => new(root);

    /// <summary>Starts a sweep, or takes up the same one where it stopped.</summary>
    public static SweepFolder Start(string root, SweepPlan plan)
    {
        string path = Path.Combine(root, PlanName), text = plan.Write();
        if (File.Exists(path)
                ? TextFile.Read(path).ReplaceLineEndings("\n") != text
                : Directory.Exists(Path.Combine(root, "rows")))
        {
            throw new QcstException("this folder holds another sweep, whose rows would be mixed in", "Choose another folder.")
            {
                File = root,
            };
        }

        AtomicFile.Write(path, text);
        return Open(root);
    }

    public List<int> Missing() => [.. Enumerable.Range(0, Plan.Points).Where(point => Results(point) is null)];

    /// <summary>A finished point's cells, or null. A file that a power cut left short counts as not finished.</summary>
    public string[]? Results(int point)
    {
        try
        {
            string[]? cells = File.Exists(RowPath(point))
                ? [.. JsonFile.Read(RowPath(point)).Items().Select(cell => cell.Text())]
                : null;
            return cells?.Length == SweepWorker.ResultColumns.Length ? cells : null;
        }
        catch (QcstException)
        {
            return null;
        }
    }

    /// <summary>Works out those of some points that are not finished, on every core.</summary>
    public void Run(IReadOnlyCollection<int> points, Action finishedOne)
    {
        int size = Math.Clamp(Math.Min(Plan.PointsPerCompilation, points.Count / Environment.ProcessorCount), 1, LongestBatch);
        Parallel.ForEach(
            Partitioner.Create(points.Chunk(size), EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            () => new SweepWorker(Plan),
            (batch, _, worker) =>
            {
                foreach (int point in batch.Where(point => Results(point) is null))
                {
                    AtomicFile.Write(RowPath(point), JsonFile.Write(new JArray(worker.Results(point))));
                    finishedOne();
                }

                return worker;
            },
            _ => { });
    }

    private string RowPath(int point) =>
        Path.Combine(
            Root,
            "rows",
            (point / RowsInAFolder).ToString(CultureInfo.InvariantCulture),
            point.ToString(CultureInfo.InvariantCulture) + ".json");
}
