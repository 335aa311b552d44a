using System.CommandLine;
using Qcst.Files;
using Qcst.Hardware;

namespace Qcst.Cli;

internal static class QasmCommand
{
    public static Command Create(Terminal terminal)
    {
        var lowered = new Option<bool>("--lowered")
        {
            Description = "Write the circuit on qubits, and not the one with oscillator ancillas.",
        };
        var output = new Option<string>("--out") { Description = "Write here, and not to standard output.", HelpName = "FILE" };
        var command = new Command(
            "qasm",
            "Write a program's circuit in hybridlane's OpenQASM. The input state is not part of it.")
        {
            lowered,
            output,
        };
        var source = new ProgramOptions(command);
        command.SetAction(parsed =>
        {
            SharedOptions.RequireApart(parsed.GetValue(output), source.PathIn(parsed));
            var program = source.LoadOne(parsed, target: null);
            string text = Toolchain.Qasm(program, parsed.GetValue(lowered));
            if (parsed.GetValue(output) is { } path)
            {
                AtomicFile.Write(path, text);
            }
            else
            {
                terminal.Out.Write(text);
            }
        });
        return command;
    }
}
