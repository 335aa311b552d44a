using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>The Q#'s circuit against the ideal, and the native gates against that circuit.</summary>
internal sealed class GateChecks
{
    /// <param name="folder">The files.</param>
    /// <param name="comparison">How stages are measured.</param>
    /// <param name="passes">The stages that the compiler has just made, or none if the folder comes from disk.</param>
    public GateChecks(CompiledFolder folder, Comparison comparison, ImmutableArray<Stage> passes)
    {
        var (program, circuits) = (folder.Program, folder.Circuits);
        Registers = new GateReplay(Stage.InPlace(Stage.RegistersName, circuits.QSharp.Circuit));
        double error = comparison.ErrorOf(Registers);
        string? tooCoarse = error <= program.Tolerance
            ? null
            : $"the discretisation error {Verifier.Exceeds(error, "tolerance", program.Tolerance)}. "
                + LatticeCause.Of(program, comparison, error);
        Checks.Add(new(Stage.RegistersName, tooCoarse) { Error = error, Size = circuits.QSharp.Circuit.Operations.Length });

        if (circuits.Native is null)
        {
            return;
        }

        // Gates from disk may have spent the program's whole budget, and fresh ones only what their passes declared.
        double allowance = passes.IsEmpty ? program.OptimisationBudget ?? 0 : passes.Sum(pass => pass.Allowance);
        string blame =
            passes.IsEmpty ? $"so {CompiledFolder.GatesName} is not the Q#'s circuit" : "which is a fault in the compiler";
        Native = new GateReplay(folder.Stages[^1]);
        var native = Check(folder.Stages[^1], Native, allowance);
        if (native.Fault is not null)
        {
            // Only now is it worth emulating the passes between, to name the one at fault.
            Checks.AddRange(passes.Index().Skip(1).SkipLast(1).Select(pass =>
                Check(pass.Item, new GateReplay(pass.Item), passes.Take(pass.Index + 1).Sum(earlier => earlier.Allowance))));
        }

        Checks.Add(native);

        StageCheck Check(Stage stage, Replay replay, double spent)
        {
            double distance = comparison.Distance(Registers, replay);
            string? fault = distance <= comparison.Allowed(spent)
                ? null
                : FormattableString.Invariant($"it differs from the registers by {distance:G3}, {blame}");
            return new StageCheck(stage.Name, fault) { Error = distance, Size = stage.Circuit.Operations.Length };
        }
    }

    public List<StageCheck> Checks { get; } = [];

    public Replay Registers { get; }

    /// <summary>The gates on the device's own qubits, if the folder has them.</summary>
    public Replay? Native { get; }

    /// <summary>The last circuit before the pulses.</summary>
    public Replay Last => Native ?? Registers;
}
