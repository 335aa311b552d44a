using Newtonsoft.Json.Linq;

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
    public void ACompiledFolderKeepsItsVerdictAndFigures(string folder)
    {
        var then = JObject.Parse(File.ReadAllText(Repository.PathOf($"{folder}/summary.json")));
        var run = Tool.Run("verify", Repository.PathOf(folder), "--no-sensitivity", "--json");
        Assert.Equal((bool)then["verified"]! ? 0 : 1, run.Status);
        foreach (var key in then.Properties()
            .Where(key => key.Name is not ("error" or "stages" or "notes" or "edge_weight" or "fidelity")))
        {
            Assert.Equal(key.Value.ToString(), run.Json[key.Name]?.ToString());
        }

        Assert.All(((JObject)then["error"]!).Properties(), error =>
            Assert.Equal((double)error.Value, (double)run.Json["error"]![error.Name]!, 1e-6));
    }

    [Theory]
    [InlineData("routed-transfer")]
    [InlineData("routed-circuit")]
    [InlineData("padded-transfer")]
    public void WithoutItsSummaryAFolderStillVerifiesAndItsLayoutIsFound(string name)
    {
        using var scratch = new ScratchFolder();
        string source = Repository.PathOf($"tests/samples/v1/{name}");
        foreach (string file in Directory.GetFiles(source, "*", SearchOption.AllDirectories)
            .Where(file => !file.EndsWith("summary.json", StringComparison.Ordinal)))
        {
            Files.AtomicFile.Write(scratch.PathOf($"copy/{Path.GetRelativePath(source, file)}"), File.ReadAllText(file));
        }

        var then = JObject.Parse(File.ReadAllText($"{source}/summary.json"));
        var now = Tool.Succeed("verify", scratch.PathOf("copy"), "--no-sensitivity", "--json").Json;
        Assert.Equal(then["layout"]!.ToString(), now["layout"]!.ToString());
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
