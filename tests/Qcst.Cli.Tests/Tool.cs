using Newtonsoft.Json.Linq;

namespace Qcst.Cli.Tests;

/// <summary>One run of the command line, in process.</summary>
internal sealed record Tool(int Status, string Out, string Error)
{
    public JObject Json => JObject.Parse(Out);

    public static Tool Run(params string[] args)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        int status = CommandLine.Run(args, new Terminal(output, error));
        return new Tool(status, output.ToString(), error.ToString());
    }

    /// <summary>A run that must end with status 0.</summary>
    public static Tool Succeed(params string[] args)
    {
        var run = Run(args);
        Assert.True(run.Status == 0, $"qcst {string.Join(' ', args)} gave {run.Status}:\n{run.Out}{run.Error}");
        return run;
    }

    public static string Example(string name) => Repository.PathOf($"examples/{name}");

    /// <summary>Checks for status 2 and one line of message that holds each of these texts.</summary>
    public void AssertRefused(params string[] texts)
    {
        Assert.True(Status == 2, $"Status {Status}:\n{Out}{Error}");
        Assert.Single(Error.TrimEnd().Split('\n'));
        Assert.All(texts, text => Assert.Contains(text, Error));
    }
}
