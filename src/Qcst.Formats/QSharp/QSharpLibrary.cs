using System.Security.Cryptography;
using System.Text;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>One released text of the Q# library.</summary>
/// <param name="Since">The first release that wrote it.</param>
/// <param name="Digest">Its <see cref="QSharpLibrary.Digest"/>.</param>
/// <param name="Additions">The calls that a circuit may make in it, and not in the editions before.</param>
internal sealed record LibraryEdition(Version Since, string Digest, ImmutableArray<string> Additions)
{
    /// <summary>The files that it has, and the editions before had not.</summary>
    public ImmutableArray<string> NewFiles { get; init; } = [];
}

/// <summary>
/// The library that every project carries a copy of. A copy is not interpreted, but recognised: the tests run each edition in
/// the QDK against the emulator before it is listed here.
/// </summary>
internal static class QSharpLibrary
{
    /// <summary>
    /// Oldest first. A change to anything but comments and spacing needs a new row, and no row is ever removed.
    /// </summary>
    public static ImmutableArray<LibraryEdition> Editions { get; } =
    [
        new(new(1, 0, 0), "6b8f161463921a5db8ae9424e79a8e5fbc3f6be6f1266663f1ef935bdd1b4a69", [])
        {
            NewFiles = ["Bits", "Device", "Gates", "Grid", "Windows"],
        },
        new(new(1, 1, 0), "c6efb55a930d2b9ad475e1378de374bdf19e6ee7d8425a8bfb533094706ebb6d", ["Barrier", "Wait"]),
        new(new(1, 2, 0), "fe8d226ca8dae57ed8dfe1ad68c950023f7d7e407a976f2619011dc97b3e7873", ["Steer"]) { NewFiles = ["Steer"] },
    ];

    /// <summary>The paths of this release's files inside a project.</summary>
    public static ImmutableArray<string> Paths { get; } = PathsOf(Editions[^1]);

    /// <summary>The text of one of this release's files.</summary>
    public static string Text(string path)
    {
        using var reader = new StreamReader(typeof(QSharpLibrary).Assembly.GetManifestResourceStream(path)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    /// <summary>The edition that a copy is, or null. A copy that has a later edition's files can be no earlier one.</summary>
    public static LibraryEdition? Recognise(Func<string, string> read)
    {
        int files = Paths.Count(path => Exists(read, path));
        var whole = Editions.Where(edition => PathsOf(edition).Length >= files);
        return whole.FirstOrDefault(edition => edition.Digest == Digest(read, edition));
    }

    /// <summary>A hash of the tokens of those of a copy's files that an edition has.</summary>
    public static string Digest(Func<string, string> read, LibraryEdition edition)
    {
        var tokens = PathsOf(edition).SelectMany(path => QSharpTokens.Split(read(path)).Prepend(path));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', tokens))));
    }

    /// <summary>The edition that a release writes.</summary>
    public static LibraryEdition? WrittenBy(Version release) => Editions.LastOrDefault(edition => edition.Since <= release);

    public static bool Lacks(this LibraryEdition edition, string call) =>
        Editions.Any(later => later.Since > edition.Since && later.Additions.Contains(call));

    private static string PathOf(string name) => $"src/Qcst/{name}.qs";

    private static ImmutableArray<string> PathsOf(LibraryEdition edition) =>
        [.. Editions.Where(each => each.Since <= edition.Since).SelectMany(each => each.NewFiles).Select(PathOf)];

    private static bool Exists(Func<string, string> read, string path)
    {
        try
        {
            _ = read(path);
            return true;
        }
        catch (QcstException)
        {
            return false;
        }
    }
}
