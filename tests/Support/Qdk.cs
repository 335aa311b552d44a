using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Qcst.Testing;

/// <summary>One run in the QDK's simulator.</summary>
/// <param name="Value">What the entry point returned, as Q# prints it.</param>
/// <param name="State">The last dump, if there was one. The first qubit allocated is the index's lowest bit.</param>
internal sealed record QdkShot(string Value, Complex[] State)
{
    public double[] Numbers =>
        [.. Value.Trim('[', ']').Split(',').Select(number => double.Parse(number, CultureInfo.InvariantCulture))];
}

/// <summary>The real Q# compiler and simulator, in one Node.js process that lasts as long as the tests.</summary>
internal static class Qdk
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);
    private static readonly Lazy<Process> Server = new(Start);

    public static string Qir(IReadOnlyDictionary<string, string> files, string profile) =>
        Ask(files, profile, "", 0).GetProperty("qir").GetString()!;

    /// <summary>
    /// Type-checks everything that the simulator would see, and runs an expression, or the entry point if none is given.
    /// </summary>
    public static List<QdkShot> Run(IReadOnlyDictionary<string, string> files, string entry = "", int shots = 1) =>
    [
        .. Ask(files, "unrestricted", entry, shots).GetProperty("shots").EnumerateArray().Select(shot => new QdkShot(
            shot.GetProperty("value").GetString()!,
            shot.GetProperty("dumps").EnumerateArray().Select(Amplitudes).LastOrDefault([]))),
    ];

    private static Complex[] Amplitudes(JsonElement dump)
    {
        var entries = dump.EnumerateObject().Select(entry => (Bits: entry.Name[1..^1], entry.Value)).ToList();
        var state = new Complex[1 << entries[0].Bits.Length];
        foreach (var (bits, value) in entries)
        {
            state[Convert.ToInt32(string.Concat(bits.Reverse()), 2)] = new Complex(value[0].GetDouble(), value[1].GetDouble());
        }

        return state;
    }

    private static JsonElement Ask(IReadOnlyDictionary<string, string> files, string profile, string entry, int shots)
    {
        using var project = new ScratchFolder();
        foreach (var (path, text) in files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(project.PathOf(path))!);
            project.Write(path, text);
        }

        lock (Server)
        {
            Server.Value.StandardInput.WriteLine(JsonSerializer.Serialize(new { project = project.Root, profile, entry, shots }));
            string line = Server.Value.StandardOutput.ReadLineAsync().WaitAsync(Patience).GetAwaiter().GetResult()
                ?? throw new InvalidOperationException($"The QDK stopped: {Server.Value.StandardError.ReadToEnd()}");
            var answer = JsonSerializer.Deserialize<JsonElement>(line);
            return answer.TryGetProperty("error", out var error)
                ? throw new InvalidOperationException(error.GetString())
                : answer;
        }
    }

    private static Process Start()
    {
        Install();
        return Launch("node", "tests/qdk/qdk.mjs");
    }

    /// <summary>Test projects run at once, so a lock lets one of them install while the others wait.</summary>
    private static void Install()
    {
        using var turn = WaitForTurn();
        if (IsInstalled())
        {
            return;
        }

        const string Arguments = "ci --omit=dev --ignore-scripts --no-audit --no-fund";
        using var npm = OperatingSystem.IsWindows() ? Launch("cmd", $"/c npm {Arguments}") : Launch("npm", Arguments);
        string errors = npm.StandardError.ReadToEnd();
        npm.WaitForExit();
        if (!IsInstalled())
        {
            throw new InvalidOperationException($"npm ci failed: {errors}");
        }
    }

    /// <summary>npm writes its own lock file last, so an install that was interrupted does not count.</summary>
    private static bool IsInstalled()
    {
        static string? Version(string lockFile) => File.Exists(Repository.PathOf(lockFile))
            && JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(Repository.PathOf(lockFile))).GetProperty("packages")
                .TryGetProperty("node_modules/qsharp-lang", out var package)
            ? package.GetProperty("version").GetString()
            : null;

        return Version("node_modules/.package-lock.json") == Version("package-lock.json");
    }

    private static FileStream WaitForTurn()
    {
        string checkout = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(Repository.Root)))[..16];
        for (var waited = Stopwatch.StartNew(); ; Thread.Sleep(100))
        {
            try
            {
                return File.Open(
                    Path.Combine(Path.GetTempPath(), $"qcst-npm-{checkout}.lock"),
                    FileMode.OpenOrCreate,
                    FileAccess.Write,
                    FileShare.None);
            }
            catch (IOException) when (waited.Elapsed < Patience)
            {
                // Another test project holds it.
            }
        }
    }

    private static Process Launch(string program, string arguments) => Process.Start(new ProcessStartInfo(program, arguments)
    {
        WorkingDirectory = Repository.Root,
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
        StandardOutputEncoding = Encoding.UTF8,
    })!;
}
