namespace Qcst.Hardware;

/// <summary>
/// Where a folder's files disagree, the later one fails its check. This finds out if an earlier one is at fault.
/// </summary>
internal static class Culprit
{
    public static StageCheck? Find(CompiledFolder folder, Comparison comparison, Replay registers, Replay pulses)
    {
        double FromIdeal(Replay stage) => Math.Max(comparison.ErrorOf(stage), comparison.StoredError(stage) ?? 0);

        const string Edited = "its circuit is not the one that the schedule plays, and is the further from the ideal";
        return FalseLayout(folder)
            ?? (FromIdeal(registers) > FromIdeal(pulses) + comparison.Allowed(0) ? new(FileChecks.QSharpName, Edited) : null);
    }

    private static StageCheck? FalseLayout(CompiledFolder folder)
    {
        var circuit = folder.Circuits.QSharp.Circuit;
        if (folder.Record.Layout is null || circuit.OnlyOutputsMatter || FinalStates.Pair(folder) is not var (gates, played))
        {
            return null;
        }

        var (places, infidelity) = PlaceSearch.Run(gates, played, FinalStates.Tolerance(folder.Program));
        double asRecorded = FinalStates.Infidelity(gates, played, folder.Circuits.Places);
        var truth = Layouts.Of(circuit, places, folder.Target).Select(held => $"{held.Name} in {string.Join(' ', held.Qubits)}");
        return infidelity <= FinalStates.Tolerance(folder.Program) && infidelity < asRecorded / 2
            ? new(FileChecks.RecordName, $"the summary's layout is false: the schedule leaves {string.Join(", ", truth)}")
            : null;
    }
}
