namespace Qcst.Cli.Tests;

/// <summary>
/// The folders in tests/samples were written by the release of their format version, and are never regenerated.
/// Every later release must still open and verify them.
/// </summary>
public class SampleTests
{
    public static TheoryData<string> Folders =>
        [
            .. Directory
                .GetFiles(Repository.PathOf("tests/samples"), "summary.json", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Repository.Root, Path.GetDirectoryName(path)!)),
        ];

    [Theory]
    [MemberData(nameof(Folders))]
    public void ACompiledFolderStillVerifiesAndKeepsItsSummarysKeys(string folder)
    {
        var then = Newtonsoft.Json.Linq.JObject.Parse(File.ReadAllText(Repository.PathOf($"{folder}/summary.json")));
        var now = Tool.Succeed("verify", Repository.PathOf(folder), "--json").Json;
        Assert.Empty(then.Properties().Select(key => key.Name).Except(now.Properties().Select(key => key.Name)));
        Assert.Equal((double)then["error"]!["total"]!, (double)now["error"]!["total"]!, 1e-6);
    }

    [Fact]
    public void ShotsAndASweepStillOpen()
    {
        string root = Repository.PathOf("tests/samples/v1");
        var fit = Tool.Succeed(
            "estimate", "state", $"{root}/raw-shots.csv", "--program", $"{root}/quadrature", "--levels", "2", "--json");
        Assert.Equal(40, (int)fit.Json["shots"]!);
        Assert.Equal(2, (int)Tool.Succeed("sweep", "status", $"{root}/sweep", "--json").Json["finished"]!);
    }
}
