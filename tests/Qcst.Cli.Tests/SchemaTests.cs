using Newtonsoft.Json.Linq;
using NJsonSchema;
using Qcst.Formats;

namespace Qcst.Cli.Tests;

public sealed class SchemaTests : IDisposable
{
    private static readonly string[] ShippedFolders = ["examples", "targets", "tests/reference", "tests/samples"];
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task EveryShippedFileFitsItsSchema() =>
        Assert.InRange(await CheckAll(ShippedFolders.SelectMany(folder => JsonIn(Repository.PathOf(folder)))), 25, int.MaxValue);

    [Fact]
    public async Task EveryEmittedFileFitsItsSchema()
    {
        string[] small = ["--target", "longitudinal-12", "--bits", "2", "--tolerance", "1"];
        Tool.Succeed([
            "compile",
            Tool.Example("calibrate-rotation.json"),
            .. small,
            "--out",
            scratch.PathOf("slot"),
            "--noise",
            "--shots",
            "20",
        ]);
        Tool.Succeed(["compile", Tool.Example("sum.qasm"), .. small, "--out", scratch.PathOf("own")]);
        Tool.Succeed(
            "compile",
            Tool.Example("husimi.json"),
            "--target",
            Tool.Example("lab-target.json"),
            "--tolerance",
            "0.3",
            "--emit",
            "qua",
            "--out",
            scratch.PathOf("lab"));
        Tool.Succeed(
            "sweep",
            "run",
            Tool.Example("transfer.json"),
            "--target",
            "longitudinal-12",
            "--vary",
            "bits=1",
            "--out",
            scratch.PathOf("sweep"));
        Tool.Succeed("new", "target", "--out", scratch.PathOf("mine.json"));
        Tool.Succeed("run", scratch.PathOf("slot"), "--shots", "200", "--out", scratch.PathOf("shots.csv"));
        string[][] printing =
        [
            ["run", Tool.Example("transfer.json"), "--exact"],
            ["run", scratch.PathOf("own"), "--shots", "3"],
            ["estimate", "rotation", scratch.PathOf("shots.csv"), "--probe", "20"],
            ["estimate", "gaussian", scratch.PathOf("shots.csv")],
            [
                "estimate",
                "state",
                scratch.Write("near.csv", Tool.Succeed("run", Tool.Example("husimi.json"), "--shots", "300").Out),
            ],
        ];
        foreach (var (index, args) in printing.Index())
        {
            scratch.Write($"printed-{index}.json", Tool.Succeed([.. args, "--json"]).Out);
        }

        Assert.Equal(22, await CheckAll(JsonIn(scratch.Root)));
    }

    [Theory]
    [InlineData("\"bits\": 4", "\"bits\": 40")]
    [InlineData("\"spacing\"", "\"spaceing\"")]
    [InlineData("\"fock\"", "\"thermal\"")]
    public async Task ABadProgramDoesNotFit(string from, string to) =>
        Assert.NotEmpty(
            (await Schema("qcst-program")).Validate(File.ReadAllText(Tool.Example("transfer.json")).Replace(from, to)));

    [Fact]
    public async Task TheProgramSchemaOffersExactlyTheKeysThatAreRead() =>
        Assert.Equal(
            ProgramFile.Keys.Order(),
            (await Schema("qcst-program")).Properties.Keys.Except(["$schema", "format", "version"]).Order());

    private static Task<JsonSchema> Schema(string format) =>
        JsonSchema.FromFileAsync(Repository.PathOf($"schemas/{format}.schema.json"));

    private static string[] JsonIn(string folder) => Directory.GetFiles(folder, "*.json", SearchOption.AllDirectories);

    /// <returns>How many of the files were of one of our formats.</returns>
    private static async Task<int> CheckAll(IEnumerable<string> paths)
    {
        var files = paths.Select(path => (Path: path, Json: JToken.Parse(File.ReadAllText(path)) as JObject))
            .Where(file => file.Json?["format"] is { Type: JTokenType.String })
            .ToList();
        foreach (var alike in files.GroupBy(file => (string)file.Json!["format"]!))
        {
            var schema = await Schema(alike.Key);
            Assert.Empty(alike.SelectMany(file => schema.Validate(file.Json!).Select(fault => $"{file.Path}: {fault}")));
        }

        return files.Count;
    }
}
