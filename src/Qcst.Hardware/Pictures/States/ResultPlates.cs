using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>What a schedule does on the emulator, without noise, beside what the ideal protocol does.</summary>
internal static class ResultPlates
{
    public const string Emulated = "Emulated from the pulses";
    public const string Ideal = "Ideal";

    public static List<Plate> Of(CompiledFolder folder)
    {
        var program = folder.Program;
        var input = program.Input ?? NamedStates.Number(program.MaxFock ?? 0);
        var outputs = folder.Stages[0].Circuit.Outputs;
        var scheduled = folder.Schedule.Outputs.Select(output => output.Name);
        if (outputs.ExceptBy(scheduled, output => output.Name).FirstOrDefault() is { } missing)
        {
            throw new QcstException($"the schedule has no output {Quoted.Text(missing.Name)}", "Compile the program again.")
            {
                File = folder.Root,
            };
        }

        var pulses = new PulseEmulator(folder.Schedule, folder.Target, NoiseSources.None, GateCircuits.Slots(program));
        return !outputs.IsEmpty ? [.. OutcomePlates.Of(program, input, pulses.Exact(input))]
            : program.Definition.Yields == Yield.StoredState ? [.. StoredPlates.Of(folder, input, pulses)]
            : [.. FinalModePlates.Of(program, input, pulses)];
    }
}
