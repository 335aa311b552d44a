using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Hardware;

/// <summary>What a folder's summary.json says of it. These are claims: the verifier checks each one that it uses.</summary>
/// <param name="Summary">The file, or null if it is missing or is not JSON.</param>
internal sealed record FolderRecord(JsonField? Summary)
{
    /// <summary>The one release that did not record itself.</summary>
    public static readonly Version FirstRelease = new(1, 0, 0);

    public static Version ThisRelease { get; } = Version.Parse(typeof(FolderRecord).Assembly.GetName().Version!.ToString(3));

    /// <summary>The release that wrote the folder, or null if there is no summary.</summary>
    public Version? Release =>
        Summary is null ? null
        : Summary.Value.Optional("release") is not { } release ? FirstRelease
        : Version.TryParse(release.Text(), out var version) && version.Build >= 0 ? version
        : throw release.Error($"{Quoted.Text(release.Text())} is not a release", "Compile the program again.");

    /// <summary>For each register and lone qubit, the device's qubits that it is said to end in.</summary>
    public JsonField? Layout => Summary?.Optional("layout");

    public static FolderRecord Of(CompiledFolder folder)
    {
        try
        {
            return new(folder.ReadJson(CompiledFolder.SummaryName) is { IsObject: true } summary ? summary : null);
        }
        catch (QcstException)
        {
            // A folder needs no summary: whatever it would say can be found again.
            return new(Summary: null);
        }
    }
}
