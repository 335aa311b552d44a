using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>The Q#'s circuit against the ideal, and each later stage of gates against that circuit.</summary>
internal sealed class GateChecks
{
    /// <param name="folder">The files.</param>
    /// <param name="comparison">How stages are measured.</param>
    /// <param name="passes">The stages that the compiler has just made, or none if the folder comes from disk.</param>
    public GateChecks(CompiledFolder folder, Comparison comparison, ImmutableArray<Stage> passes)
    {
        var (program, circuits) = (folder.Program, folder.Circuits);
        Registers = new GateReplay(Stage.InPlace(Stage.RegistersName, circuits.QSharp.Circuit));
        double error = comparison.ErrorOf(Registers), allowance = 0;
        string? tooCoarse = error <= program.Tolerance
            ? null
            : $"the discretisation error {Verifier.Exceeds(error, "tolerance", program.Tolerance)}. "
                + "Raise that, or leave 'bits' and 'spacing' to the compiler";
        Checks.Add(new(Stage.RegistersName, tooCoarse) { Error = error, Size = circuits.QSharp.Circuit.Operations.Length });

        string blame = passes.IsEmpty ? $"so {CompiledFolder.GatesName} is not the Q#'s circuit" : "which is a fault in the compiler";
        foreach (var stage in Later(folder, passes))
        {
            (Native, allowance) = (new GateReplay(stage), allowance + stage.Allowance);
            double distance = comparison.Distance(Registers, Native);
            string? fault = distance <= comparison.Allowed(allowance)
                ? null
                : FormattableString.Invariant($"it differs from the registers by {distance:G3}, {blame}");
            Checks.Add(new StageCheck(stage.Name, fault) { Error = distance, Size = stage.Circuit.Operations.Length });
        }
    }

    public List<StageCheck> Checks { get; } = [];

    public Replay Registers { get; }

    /// <summary>The gates on the device's own qubits, if the folder has them.</summary>
    public Replay? Native { get; }

    /// <summary>The last is always that of the file, and may have spent no more than the program's budget.</summary>
    private static IEnumerable<Stage> Later(CompiledFolder folder, ImmutableArray<Stage> passes) =>
        folder.Circuits.Native is null ? []
        : passes.IsEmpty ? [folder.Stages[^1] with { Allowance = folder.Program.OptimisationBudget ?? 0 }]
        : [.. passes[1..^1], folder.Stages[^1] with { Name = passes[^1].Name, Allowance = passes[^1].Allowance }];
}
