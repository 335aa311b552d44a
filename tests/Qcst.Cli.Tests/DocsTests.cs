using System.CommandLine.Parsing;
using System.Diagnostics;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp.Scripting;
using Microsoft.CodeAnalysis.Scripting;
using Qcst.Analysis;
using Qcst.Devices;
using Qcst.Hardware;

namespace Qcst.Cli.Tests;

/// <summary>
/// Runs what the manual shows. Commands that are slow or need a lab or a cluster stand in text blocks, which are not run.
/// </summary>
public sealed partial class DocsTests : IDisposable
{
    private const string FromSource = "dotnet run -c Release --project src/Qcst.Cli -- ";

    private static readonly string[] Pages =
    [
        "README.md",
        .. Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}").Order(),
    ];

    private readonly ScratchFolder scratch = new();

    public static TheoryData<string> PagesWith(string language) => [.. Pages.Where(page => Blocks(page, language).Any())];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(PagesWith), "sh")]
    public async Task APagesCommandsSucceedInOrder(string page)
    {
        foreach (string folder in new[] { "examples", "targets" })
        {
            Directory.CreateDirectory(scratch.PathOf(folder));
            Array.ForEach(Directory.GetFiles(Repository.PathOf(folder)), path =>
                File.Copy(path, scratch.PathOf($"{folder}/{Path.GetFileName(path)}")));
        }

        var lines = Blocks(page, "sh")
            .SelectMany(block => block.Replace("\\\n", "").Split('\n', StringSplitOptions.RemoveEmptyEntries));
        foreach (string line in lines.Where(line => line != "dotnet test -c Release"))
        {
            string[] words = [.. CommandLineParser.SplitCommandLine(line.Replace(FromSource, "qcst "))];
            Assert.Equal("qcst", words[0]);
            var start = new ProcessStartInfo("dotnet", [typeof(CommandLine).Assembly.Location, .. words[1..]])
            {
                WorkingDirectory = scratch.Root,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            };
            using var process = Process.Start(start)!;
            string[] printed = await Task.WhenAll(
                process.StandardOutput.ReadToEndAsync(),
                process.StandardError.ReadToEndAsync());
            await process.WaitForExitAsync();
            Assert.True(process.ExitCode == 0, $"{line}\n{string.Concat(printed)}");
        }
    }

    [Theory]
    [MemberData(nameof(PagesWith), "csharp")]
    public async Task ASamplePrintsWhatItsCommentsSay(string page)
    {
        var options = ScriptOptions.Default.AddImports("System", "System.Linq")
            .AddReferences(
                typeof(Toolchain).Assembly,
                typeof(Circuit).Assembly,
                typeof(Target).Assembly,
                typeof(Tomography).Assembly,
                typeof(Formats.ProgramFile).Assembly,
                typeof(Complex).Assembly,
                typeof(ImmutableArray).Assembly,
                typeof(Enumerable).Assembly);
        System.Globalization.CultureInfo.CurrentCulture = System.Globalization.CultureInfo.InvariantCulture;
        foreach (string sample in Blocks(page, "csharp"))
        {
            var printout = new Printout();
            await CSharpScript.RunAsync(sample, options, printout);
            Assert.NotEmpty(printout.Console.ToString());
            Assert.Equal(
                PromisedLine().Matches(sample).Select(match => match.Groups[1].Value),
                printout.Console.ToString().TrimEnd().Split('\n'));
        }
    }

    [Fact]
    public void EveryProgramShownCompiles()
    {
        var programs = Pages.SelectMany(page => Blocks(page, "json")).Where(block => block.Contains("\"qcst-program\"")).ToList();
        Assert.NotEmpty(programs);
        programs.ForEach(text =>
            Tool.Succeed(
                "compile", scratch.Write("p.json", text), "--target", "longitudinal-12", "--out", scratch.PathOf("out")));
    }

    [Fact]
    public void EveryLinkLeadsSomewhere() => Assert.All(Pages, page => Assert.All(Link().Matches(Text(page)), link =>
            {
                string path = Path.Combine(
                    Path.GetDirectoryName(page)!,
                    link.Groups[1].Value is "" ? Path.GetFileName(page) : link.Groups[1].Value);
                Assert.True(Path.Exists(Repository.PathOf(path)), $"{page}: {link.Value}");
                if (link.Groups[2].Success)
                {
                    var headings = Text(path).Split('\n').Where(line => line.StartsWith('#'));
                    Assert.Contains(
                        link.Groups[2].Value,
                        headings.Select(line => line.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-'))
                            .Select(anchor => string.Concat(anchor.Where(c => char.IsLetterOrDigit(c) || c is '-' or '_'))));
                }
            }));

    [Fact]
    public void TheReferenceIsWhatTheToolWrites() =>
        Assert.True(Text("docs/reference.md") == Tool.Succeed("reference").Out, "Run 'qcst reference > docs/reference.md'.");

    [Fact]
    public void TheReadmeListsEveryPage() => Assert.All(Pages.Skip(1), page => Assert.Contains($"]({page})", Text("README.md")));

    private static string Text(string page) => File.ReadAllText(Repository.PathOf(page)).ReplaceLineEndings("\n");

    private static IEnumerable<string> Blocks(string page, string language) =>
        Fence().Matches(Text(page)).Where(match => match.Groups[1].Value == language).Select(match => match.Groups[2].Value);

    [GeneratedRegex(@"^```(\w*)\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"Console\.WriteLine.*;\s+// (.*)")]
    private static partial Regex PromisedLine();

    [GeneratedRegex(@"\]\(([\w./-]+\.[a-z]+|(?=#))(?:#([\w-]+))?\)")]
    private static partial Regex Link();
}

/// <summary>Stands in for the console while a sample runs.</summary>
public sealed class Printout
{
    public StringWriter Console { get; } = new() { NewLine = "\n" };
}
