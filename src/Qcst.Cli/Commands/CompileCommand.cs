using System.CommandLine;
using Qcst.Hardware;

namespace Qcst.Cli;

internal static class CompileCommand
{
    public static Command Create(Terminal terminal)
    {
        var target = SharedOptions.Target("The device: a shipped target or a target file.", required: true);
        var output = new Option<string>("--out") { Description = "The folder to write.", HelpName = "DIR", Required = true };
        var emit = SharedOptions.Emit();
        var noise = SharedOptions.Noise("Choose the size that does best under the target's noise, and print the error budget.");
        var (shots, seed, json) = (VerifyCommand.BudgetShots(), SharedOptions.Seed(), SharedOptions.Json());
        var command = new Command("compile", "Compile a program to Q# and a pulse schedule, and verify both.")
        {
            target,
            output,
            emit,
            noise,
            shots,
            seed,
            json,
        };
        var source = new ProgramOptions(command);
        command.SetAction(parsed =>
        {
            var device = SharedOptions.LoadTarget(terminal, parsed.GetRequiredValue(target));
            var stacks = SharedOptions.Stacks(parsed, emit);
            var options = VerifyCommand.OptionsFrom(parsed, noise, shots, seed);
            var compilations = source.Load(parsed, device)
                .Select(program => stacks.IsEmpty ? program : program with { Emit = stacks })
                .Select(program => Toolchain.Compile(program, device, options))
                .ToList();
            return Write(terminal, compilations, parsed.GetRequiredValue(output), parsed.GetValue(json));
        });
        return command;
    }

    /// <summary>Each readout group of an OpenQASM file is an experiment of its own, and gets a folder of its own.</summary>
    private static int Write(Terminal terminal, List<Compilation> compilations, string root, bool asJson)
    {
        var verdicts = new List<Verdict>();
        foreach (var (index, compilation) in compilations.Index())
        {
            string folder = compilations.Count == 1 ? root : CompiledFolder.GroupPath(root, index + 1);
            compilation.WriteTo(folder);
            compilation.LeftoversIn(folder).ToList().ForEach(terminal.Warn);
            verdicts.Add(new Verdict(folder, compilation.Report, Problem: null));
        }

        return Verdicts.Print(terminal, verdicts, asJson);
    }
}
