using System.Text;
using Qcst.Circuits;

namespace Qcst.Files;

/// <summary>Writes files beside their place and then renames them, so that a failure leaves the earlier ones whole.</summary>
public static class AtomicFile
{
    // Also the lock under which drafts appear and are renamed, so that an interruption never falls between two renames.
    private static readonly HashSet<string> OpenDrafts = [];

    /// <summary>Writes one file as UTF-8, and makes its folder if need be.</summary>
    /// <exception cref="QcstException">The file cannot be written.</exception>
    public static void Write(string path, string text) => Write(path, writer => writer.Write(text));

    /// <summary>Streams one file as UTF-8 with LF line ends.</summary>
    public static void Write(string path, Action<TextWriter> write) => WriteAll([(path, write)]);

    /// <summary>Writes every file before it replaces any.</summary>
    public static void WriteAll(IEnumerable<(string Path, Action<TextWriter> Write)> files)
    {
        var drafts = new List<(string Draft, string Path)>();
        string current = "";
        try
        {
            foreach (var (path, write) in files)
            {
                current = path;
                drafts.Add((DraftFor(path), path));
                using var writer = Open(drafts[^1].Draft);
                write(writer);
            }

            drafts.ForEach(file => BusyFiles.RequireClosed(file.Path));
            lock (OpenDrafts)
            {
                foreach (var (draft, path) in drafts)
                {
                    current = path;
                    BusyFiles.Replace(draft, path);
                }
            }
        }
        catch (Exception error) when (IsFromTheDisk(error))
        {
            throw new QcstException($"cannot be written ({error.Message.TrimEnd('.')})", "Choose a place that you can write to.")
            {
                File = current,
            };
        }
        finally
        {
            Discard([.. drafts.Select(file => file.Draft)]);
        }
    }

    /// <summary>Refuses to write over a file that was read. Names of no file, such as shipped targets, are skipped.</summary>
    public static void RequireApart(IEnumerable<string?> outputs, IEnumerable<string?> inputs, string remedy)
    {
        // Windows and macOS take names that differ only in case for the same file.
        var names = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        var replaced = outputs.Where(File.Exists).Select(output => Path.GetFullPath(output!)).ToHashSet(names);
        if (inputs.FirstOrDefault(input => File.Exists(input) && replaced.Contains(Path.GetFullPath(input))) is { } source)
        {
            throw new QcstException("the output would replace this input file", remedy) { File = source };
        }
    }

    /// <summary>Removes every draft and ends the process, with no write under way or started meanwhile.</summary>
    public static void Abandon(Action exit)
    {
        lock (OpenDrafts)
        {
            Discard([.. OpenDrafts]);
            exit();
        }
    }

    /// <summary>An assembly that a writer fails to load is an IOException too, and no fault of the place written to.</summary>
    private static bool IsFromTheDisk(Exception error) =>
        error is UnauthorizedAccessException or (IOException and not (FileNotFoundException or FileLoadException));

    private static StreamWriter Open(string draft)
    {
        lock (OpenDrafts)
        {
            OpenDrafts.Add(draft);
            var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Delete);
            return new StreamWriter(stream, new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };
        }
    }

    private static void Discard(List<string> drafts)
    {
        lock (OpenDrafts)
        {
            drafts.Where(File.Exists).ToList().ForEach(File.Delete);
            OpenDrafts.ExceptWith(drafts);
        }
    }

    private static string DraftFor(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path))
        {
            throw new IOException("it is a folder or has no name");
        }

        string full = Path.GetFullPath(path);

        // Windows turns a reserved name such as NUL into a path that starts with \\.\.
        bool isDevice = OperatingSystem.IsWindows()
            ? full.StartsWith(@"\\.\", StringComparison.Ordinal)
            : Path.GetDirectoryName(full) == "/dev";
        if (isDevice)
        {
            throw new IOException("it names a device, which renaming a file over it would destroy");
        }

        string folder = Directory.CreateDirectory(Path.GetDirectoryName(full)!).FullName;
        return Path.Combine(folder, $".{Path.GetFileName(full)}.{Guid.NewGuid():N}.tmp");
    }
}
