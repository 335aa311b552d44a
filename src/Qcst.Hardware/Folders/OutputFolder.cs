using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>Writes the folder of a compilation or a scan.</summary>
internal static class OutputFolder
{
    /// <summary>A folder has one of these. An earlier one of the other kind would be taken for what was verified.</summary>
    private static readonly string[] Marks = [CompiledFolder.ScheduleName, ScanFile.Name];

    /// <summary>Writes every file before it replaces any, so that a failure leaves the earlier ones whole.</summary>
    /// <param name="folder">Where.</param>
    /// <param name="files">The text of each file, by its path inside the folder.</param>
    /// <param name="sources">The files that were read, which must not be replaced unless they are earlier output.</param>
    /// <exception cref="QcstException">The folder cannot be written, or a file would replace a source.</exception>
    public static void Write(string folder, IReadOnlyDictionary<string, string> files, IEnumerable<string?> sources)
    {
        if (string.IsNullOrWhiteSpace(folder))
        {
            throw new QcstException("the output folder has no name", "Give one.");
        }

        string PathOf(string name) => Path.Combine(folder, name);
        var texts = files.Where(file => !(Exporters.IsTheLabs(file.Key) && File.Exists(PathOf(file.Key))))
            .ToDictionary(file => PathOf(file.Key), file => file.Value);
        bool holdsEarlierOutput = File.Exists(PathOf(CompiledFolder.SummaryName));
        if (!holdsEarlierOutput)
        {
            AtomicFile.RequireApart(texts.Keys, sources, "Choose another output folder.");
        }

        AtomicFile.WriteAll(texts.Select(file => (file.Key, (Action<TextWriter>)(writer => writer.Write(file.Value)))));
        foreach (string stale in Marks.Where(mark => holdsEarlierOutput && !files.ContainsKey(mark)).Select(PathOf))
        {
            RemoveUnlessSource(stale, sources);
        }
    }

    private static void RemoveUnlessSource(string path, IEnumerable<string?> sources)
    {
        if (!sources.Any(source => File.Exists(source) && Path.GetFullPath(source) == Path.GetFullPath(path)))
        {
            File.Delete(path);
        }
    }
}
