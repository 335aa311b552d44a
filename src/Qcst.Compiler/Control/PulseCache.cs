using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Compiler;

/// <summary>
/// Keeps optimised pulses on disk, a file for each task, named by a hash of the task and of the code that solves it. A file
/// appears whole or not at all, and one whose own hash is wrong is solved again. Runs that meet write the same bytes. A folder
/// that cannot be used only costs time.
/// </summary>
/// <param name="folder">Where the files go, or null to keep none.</param>
internal sealed class PulseCache(string? folder)
{
    /// <summary>The environment variable that names the folder. The value "off" keeps nothing.</summary>
    public const string Variable = "QCST_CACHE";

    private const string Extension = ".pulse";
    private const int MostInMemory = 256;
    private const long MostBytes = 500_000_000;

    private readonly ConcurrentDictionary<string, Lazy<ImmutableArray<ControlPulse>>> known = [];

    public static PulseCache Shared { get; } = new(Environment.GetEnvironmentVariable(Variable) switch
    {
        "off" => null,
        { Length: > 0 } named => named,
        _ => UsersFolder(),
    });

    /// <summary>A task's pulses, from memory, from disk or else from a search.</summary>
    public ImmutableArray<ControlPulse> For(ControlTask task)
    {
        if (known.Count > MostInMemory)
        {
            known.Clear();
        }

        return known.GetOrAdd(KeyOf(task), key => new(() => Load(key) ?? Store(key, new ControlSearch(task).Run()))).Value;
    }

    private static string? UsersFolder()
    {
        static string Special(Environment.SpecialFolder name) =>
            Environment.GetFolderPath(name, Environment.SpecialFolderOption.DoNotVerify);
        string home = Special(Environment.SpecialFolder.UserProfile);
        string root = OperatingSystem.IsWindows() ? Special(Environment.SpecialFolder.LocalApplicationData)
            : OperatingSystem.IsMacOS() ? Path.Combine(home, "Library", "Caches")
            : Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } given ? given
            : Path.Combine(home, ".cache");
        return Path.IsPathRooted(root) ? Path.Combine(root, "qcst") : null;
    }

    /// <summary>Amplitudes are rounded, so that a program which has been through a file finds its pulses again.</summary>
    private static string KeyOf(ControlTask task)
    {
        var text = new StringBuilder().Append(typeof(PulseCache).Module.ModuleVersionId);
        void Add(params IEnumerable<double> numbers) =>
            text.Append(Convert.ToBase64String(MemoryMarshal.AsBytes(numbers.ToArray().AsSpan()))).Append('\n');
        var (qubit, mode, maxPhotons, granularity, minPulse) = task.Limits;
        Add(task.Aim, task.NoiseRate, qubit.FullScale, qubit.Bandwidth, mode.FullScale, mode.Bandwidth);
        Add(maxPhotons, granularity, minPulse, task.Others.Length);
        foreach (var device in task.Others.Prepend(task.Nominal))
        {
            Add(device.Chi, device.ChiPrime, device.Kerr, device.Anharmonicity ?? double.PositiveInfinity);
            Add(device.QubitDetuning, device.ModeDetuning, device.QubitGain, device.ModeGain);
        }

        foreach (var problem in task.Alternatives)
        {
            Add(problem.IsRead ? 1 : 0, problem.ActsMidway ? 1 : 0, problem.Map.Levels);
            Add(problem.Map.Pairs.SelectMany(pair => pair.From.Concat(pair.To))
                .SelectMany(amplitude => new[] { Math.Round(amplitude.Real, 9) + 0, Math.Round(amplitude.Imaginary, 9) + 0 }));
        }

        return Hash(text.ToString());
    }

    private static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    /// <summary>The first line is a hash of the key and the other lines. Those are each pulse's two signals.</summary>
    private ImmutableArray<ControlPulse>? Load(string key)
    {
        static ImmutableArray<Complex> Samples(string line) =>
            [.. MemoryMarshal.Cast<byte, Complex>(Convert.FromBase64String(line))];
        try
        {
            var file = folder is null ? null : new FileInfo(Path.Combine(folder, key + Extension));
            return file is { Exists: true, Length: < MostBytes }
                && File.ReadAllText(file.FullName).Split('\n', 2) is [var hash, var body] && hash == Hash(key + body)
                ? [.. body.Split('\n').Select(Samples).Chunk(2).Select(signals => new ControlPulse(signals[0], signals[1]))]
                : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private ImmutableArray<ControlPulse> Store(string key, ImmutableArray<ControlPulse> pulses)
    {
        string body = string.Join('\n', pulses.SelectMany(pulse => new[] { pulse.Qubit, pulse.Mode })
            .Select(signal => Convert.ToBase64String(MemoryMarshal.AsBytes(signal.AsSpan()))));
        try
        {
            if (folder is not null)
            {
                AtomicFile.Write(Path.Combine(folder, key + Extension), $"{Hash(key + body)}\n{body}");
                DropOldest(new DirectoryInfo(folder));
            }
        }
        catch (Exception error) when (error is QcstException or IOException or UnauthorizedAccessException)
        {
            // The pulses are good all the same.
        }

        return pulses;
    }

    private static void DropOldest(DirectoryInfo cache)
    {
        long total = 0;
        var newestFirst = cache.GetFiles("*" + Extension).OrderByDescending(file => file.LastWriteTimeUtc);
        foreach (var file in newestFirst.SkipWhile(file => (total += file.Length) <= MostBytes))
        {
            file.Delete();
        }
    }
}
