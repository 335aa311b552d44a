using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Qcst.Cli;

/// <summary>The usual help, followed by examples of the command.</summary>
internal sealed class HelpWithExamples : SynchronousCommandLineAction
{
    public static readonly string[] Examples =
    [
        "new program husimi --out q.json",
        "new target sivak-2023 --out fridge-b.json",
        "new target --from config.json --cavity storage --out fridge-b.json",
        "characterise plan --target fridge-b.json --out plan --emit qua",
        "characterise fit plan plan.csv --out fitted.json",
        "compile q.json --target eickbusch-2022 --out out",
        "compile q.json --target fridge-b.json --out out --emit qua,openpulse",
        "verify out --noise",
        "verify out other --target fridge-b.json --junit verdicts.xml",
        "verify out --device drifted.json",
        "timing out shots.stamps.json --out timed-target.json",
        "timing out --stalls 100,300 --emulate",
        "run out --shots 20000 --seed 1 --noise --out shots.csv",
        "run q.json --level ideal --exact --json",
        "run schedule.json --target fridge-b.json --input state.json --exact",
        "estimate state shots.csv --program out --pure",
        "estimate rotation shots.csv --probe 20",
        "compare q.json --target eickbusch-2022 --shots 20000 --plot compare.svg",
        "report out",
        "draw q.json --target eickbusch-2022",
        "sweep run q.json --target longitudinal-12 --vary bits=3,4,5 --vary spacing=0.2:0.6:9 --out grid",
        "sweep run q.json --target sivak-2023 --vary target.qubits[0].t1_us=100,200,400 --noise --out t1 --slurm --time 30",
        "sweep status t1",
        "sweep submit t1 --wait",
        "sweep merge t1",
        "targets show eickbusch-2022",
        "targets check fridge-b.json",
        "qasm q.json --lowered --out q.qasm",
        "figures --out figures",
        "reference",
    ];

    private static readonly string[] FirstRun = ["new", "compile", "verify", "run", "estimate"];

    public override bool ClearsParseErrors => true;

    /// <summary>The words that name the parsed command, such as "sweep run". They are empty for the tool itself.</summary>
    public static string PathOf(Command command) =>
        command.Parents.OfType<Command>().FirstOrDefault() is { } parent ? $"{PathOf(parent)} {command.Name}".TrimStart() : "";

    public override int Invoke(ParseResult parseResult)
    {
        int status = new HelpAction().Invoke(parseResult);
        string path = PathOf(parseResult.CommandResult.Command);
        var shown = path == ""
            ? FirstRun.Select(name => Examples.First(example => example.StartsWith(name, StringComparison.Ordinal))).ToList()
            : [.. Examples.Where(example => $"{example} ".StartsWith(path + " ", StringComparison.Ordinal))];
        var output = parseResult.InvocationConfiguration.Output;
        output.Write(shown.Count == 0 ? "" : $"Examples:\n{string.Concat(shown.Select(example => $"  qcst {example}\n"))}");
        output.Write(
            path == "" ? "\nExit status: 0 done, 1 not verified, 2 bad input or a program that the target cannot run.\n" : "");
        return status;
    }
}
