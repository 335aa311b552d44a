namespace Qcst.Cli.Tests;

public sealed class CommandLineTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void EveryCommandsHelpHasAnExampleThatParses()
    {
        var root = CommandLine.Root(new Terminal(TextWriter.Null, TextWriter.Null));
        Assert.All(root.Subcommands, command =>
            Assert.Matches($"Examples:\n  qcst {command.Name}[ \n]", Tool.Succeed(command.Name, "--help").Out));
        Assert.All(HelpWithExamples.Examples, example => Assert.Empty(root.Parse(example.Split(' ')).Errors));
    }

    [Fact]
    public void AMisspeltOptionGetsTheNearestOne() =>
        Tool.Run("run", "p.json", "--exakt").AssertRefused("Did you mean '--exact'?");

    [Theory]
    [InlineData("--shots 3 --spacing 0,5", "decimals with a point")]
    [InlineData("--shots 2.5", "needs a whole number")]
    [InlineData("--shots 3 --seed x", "as a whole number")]
    [InlineData("--exact --raw", "--raw is for shots")]
    public void AnOptionThatCouldBeMisreadIsRefused(string options, string cause) =>
        Tool.Run(["run", Tool.Example("quadrature.json"), .. options.Split(' ')]).AssertRefused(cause);

    [Fact]
    public void ARunDoesNotWriteOverItsProgram()
    {
        string text = File.ReadAllText(Tool.Example("quadrature.json")), program = scratch.Write("p.json", text);
        Tool.Run("run", program, "--shots", "3", "--out", program).AssertRefused("would replace this input");
        Assert.Equal(text, File.ReadAllText(program));
    }

    [Fact]
    public void AComparisonThatCannotBeWrittenPrintsOneObject()
    {
        string program = scratch.Write("husimi.json", """
            {"format": "qcst-program", "version": 1, "protocol": "husimi", "input": {"coherent": 0},
             "bits": 2, "spacing": 0.8, "window": "uniform", "tolerance": 0.9}
            """);
        string target = Repository.PathOf("tests/reference/one-transmon.target.json");

        var run = Tool.Run("compare", program, "--target", target, "--shots", "40", "--out", scratch.Root, "--json");

        run.AssertRefused("would replace this input");
        Assert.Equal(program, (string?)run.Json["problem"]!["file"]);
    }

    [Fact]
    public void ANewProgramCompilesForANewTarget()
    {
        string program = scratch.PathOf("p.json"), target = scratch.PathOf("fridge.json");
        Tool.Succeed("new", "program", "quadrature", "--out", program);
        Tool.Succeed("new", "target", "--out", target);
        Assert.StartsWith(
            "quadrature on fridge",
            Tool.Succeed("compile", program, "--target", target, "--out", scratch.PathOf("out")).Out);
        Assert.True(File.Exists(scratch.PathOf("qcst-program.schema.json")));
        Tool.Run("new", "program", "--out", program).AssertRefused("exists already");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ColourIsOnlyEverAnExtra(bool usesColour)
    {
        using var output = new StringWriter();
        new Terminal(output, TextWriter.Null) { UsesColour = usesColour }.Verdict("VERIFIED", good: true);
        Assert.Equal(usesColour ? "\e[1;32mVERIFIED\e[0m" : "VERIFIED", output.ToString().TrimEnd());
    }
}
