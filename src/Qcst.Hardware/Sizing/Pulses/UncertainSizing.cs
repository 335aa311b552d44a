using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>On a target whose figures are uncertain, the shortest schedule need not be the one that does best.</summary>
internal static class UncertainSizing
{
    /// <summary>The choice of least mean error over devices that the uncertainties allow. Ties go to the first.</summary>
    public static SizeChoice Steadiest(List<SizeChoice> choices, Target target)
    {
        if (choices.Count == 1)
        {
            return choices[0];
        }

        var ranked = choices
            .Select(choice => (Choice: choice, Error: PulseTrial.Of<double>(choice.Program, target, trial =>
                UncertainDevices.ExpectedError(target, device => trial.Comparison.ErrorOf(trial.On(device))))))
            .Where(entry => entry.Error is not null)
            .OrderBy(entry => entry.Error)
            .ToList();
        var figures = ranked.Select(entry =>
            FormattableString.Invariant($"{SizingMessages.Size(entry.Choice.Program)} gives {entry.Error:G2}"));
        return ranked.Count < 2
            ? choices[0]
            : ranked[0].Choice with
            {
                Notes = [$"Chosen for the target's uncertainties, over which {string.Join("; ", figures)}."],
            };
    }
}
