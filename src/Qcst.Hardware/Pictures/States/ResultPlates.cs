using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>What a schedule does on the emulator, beside what the ideal protocol does.</summary>
internal static class ResultPlates
{
    public const string Ideal = "Ideal";

    /// <param name="folder">What is drawn.</param>
    /// <param name="noisyShots">How many shots to take with the target's noise, or null for no noise.</param>
    public static List<Plate> Of(CompiledFolder folder, int? noisyShots = null)
    {
        var outputs = folder.Stages[0].Circuit.Outputs;
        var scheduled = folder.Schedule.Outputs.Select(output => output.Name);
        if (outputs.ExceptBy(scheduled, output => output.Name).FirstOrDefault() is { } missing)
        {
            throw new QcstException($"the schedule has no output {Quoted.Text(missing.Name)}", "Compile the program again.")
            {
                File = folder.Root,
            };
        }

        var played = new PicturedRun(folder, noisyShots);
        return !outputs.IsEmpty ? [.. OutcomePlates.Of(played)]
            : folder.Program.Definition.Yields == Yield.StoredState ? [.. StoredPlates.Of(played, folder.Stages[^1].Places)]
            : [.. FinalModePlates.Of(played)];
    }
}
