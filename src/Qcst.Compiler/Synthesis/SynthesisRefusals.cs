using Qcst.Circuits;
using Qcst.Devices;
using static System.FormattableString;

namespace Qcst.Compiler;

/// <summary>Why a state or a gate cannot be synthesised, and what would help.</summary>
internal static class SynthesisRefusals
{
    public static string Naming(Operation op) => op.Place is null ? $"'{op.Info.Name}'" : $"'{op.Info.Name}' at {op.Place}";

    /// <summary>Refuses a target that cannot play ECD layers on these modes.</summary>
    /// <param name="target">The device.</param>
    /// <param name="modes">Places among its modes.</param>
    /// <param name="work">What needs them, as the subject of a sentence.</param>
    public static void RequireEcds(Target target, IEnumerable<int> modes, string work)
    {
        foreach (int mode in modes)
        {
            var service = Service.Of(Operation.Displacing(Gate.Ecd, [new Qubit(0)], new Mode(mode), 0))!.Value;
            if (!target.DrivenQubits.Any(qubit => service.IsGivenBy(target, qubit)))
            {
                var (ability, remedy) = service.Describe(target);
                string cause = $"{work} cannot run on {Quoted.Text(target.Name)}: no qubit with a drive {ability}";
                throw new QcstException(cause, remedy) { File = target.File };
            }
        }
    }

    public static QcstException TooLarge(Operation op) => new(
        $"the states that reach or leave '{op.Info.Name}' have too many levels or branches for it to be compiled",
        "Make the gate weaker, or 'input' or 'max_fock' smaller. 'qcst run' with no target emulates the circuit as it is.")
    {
        Place = op.Place,
    };

    public static QcstException TooManyRuns(Operation op, int most) => new(
        $"the circuit has more than {most} separate runs of gates that need synthesis",
        "Shorten it, or take out the measurements, barriers and waits that part such gates.")
    {
        Place = op.Place,
    };

    public static QcstException BeyondReach(Operation[] gates, Replacement best, double allowed) => new(
        (gates.Length == 1 ? $"'{gates[0].Info.Name}'" : $"the run of {gates.Length} gates from '{gates[0].Info.Name}'")
            + $" is beyond reach: {Best(best.Infidelity, best.Depth, allowed)}",
        "Raise 'tolerance', make the gate weaker, or make 'input' or 'max_fock' smaller.")
    {
        Place = gates[0].Place,
    };

    /// <param name="best">The best preparation found, or null if the state is too large to search.</param>
    /// <param name="allowed">The infidelity that would have done.</param>
    public static QcstException CannotPrepare(Layering? best, double allowed) => new(
        best is null
            ? "the state has too many Fock levels to be prepared"
            : $"the state is beyond reach: {Best(best.Infidelity, best.Depth, allowed)}",
        best is null ? "Prepare a smaller state." : "Raise 'tolerance', or prepare a smaller state.")
    {
        Place = "input",
    };

    /// <param name="deepest">Where the search ended.</param>
    public static QcstException CannotGoSoDeep(Layering deepest) => new(
        Invariant($"the search meets its limit at {deepest.Depth} layers, and an infidelity of {deepest.Infidelity:G3}"),
        $"Give at most {deepest.Depth}.")
    {
        Place = "prepare_layers",
    };

    private static string Best(double infidelity, int depth, double allowed) => Invariant(
        $"the best infidelity found is {infidelity:G3}, with {depth} ECD layers, and the tolerance allows {allowed:G3}");
}
