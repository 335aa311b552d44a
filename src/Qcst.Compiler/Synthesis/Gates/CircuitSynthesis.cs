using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>
/// Replaces the gates of a user's circuit that a target has no pulses for: by identities where there are any, and otherwise by
/// ECD layers that are right on the states which can reach them.
/// </summary>
internal sealed class CircuitSynthesis
{
    private const int MostRuns = 64;

    private readonly Target target;
    private readonly Circuit circuit;
    private readonly Qubit helper;
    private readonly int declared;
    private readonly List<(Operation[] Gates, RunSynthesis? Run)> parts = [];

    /// <exception cref="QcstException">The target has no qubit for the work, or the states are too large to follow.</exception>
    public CircuitSynthesis(QcstProgram program, Target target)
    {
        (this.target, circuit) = (target, program.Circuit!);
        circuit = Exact(program);
        declared = circuit.Qubits.Length;
        (circuit, helper) = circuit.WithIdleQubit("helper");
        var runs = GateRuns.Of(circuit, NeedsSynthesis);
        RequireFeasible(runs);

        // The states are followed only as far as the last run.
        var (reach, followed) = ((Reach?)null, 0);
        foreach (var (index, gates) in runs.Index())
        {
            if (gates.FirstOrDefault(NeedsSynthesis) is not { } hard)
            {
                parts.Add((gates, null));
                continue;
            }

            var earlier = runs[followed..index].SelectMany(run => run);
            reach = Fitting(hard, () => (reach ?? Reach.AtStart(circuit, program.Input, program.MaxFock)).After(earlier));
            followed = index;

            // A run whose condition no input meets is never played.
            if (reach.CanMeet(hard.Condition))
            {
                parts.Add((gates, new RunSynthesis(gates, reach, NeedsSynthesis, Helpers(runs, index), new GateTimes(target))));
            }
        }
    }

    /// <summary>Whether the circuit has anything for this pass to replace. One with too many modes is refused later.</summary>
    public static bool IsNeeded(Circuit circuit, Target target) => circuit.InputModes.Count() <= target.Modes.Length
        && circuit.Operations.Any(op => NeedsSynthesis(circuit, target, op) || PhotonCounting.IsCount(circuit, op));

    /// <summary>The circuit that the target can play, and the layers in it.</summary>
    /// <param name="goal">For all the runs together. It may be missed.</param>
    /// <param name="worst">The infidelity at which a run is refused.</param>
    /// <exception cref="QcstException">A run is beyond reach.</exception>
    public (Circuit Playable, Replacement Replaced) For(DepthGoal goal, double worst)
    {
        var share = goal with { Infidelity = goal.Infidelity / Math.Max(1, parts.Count(part => part.Run is not null)) };
        Replacement Replace(RunSynthesis run) => Fitting(run.Hard[0], () => run.For(share)) switch
        {
            null => throw SynthesisRefusals.TooLarge(run.Hard[0]),
            var best when best.Infidelity > worst => throw SynthesisRefusals.BeyondReach(run.Hard, best, worst),
            var found => found,
        };

        var all = Replacement.Joining([.. parts.Select(part => part.Run is null ? new([.. part.Gates], []) : Replace(part.Run))]);
        var used = all.Layers.SelectMany(layers => layers.Gates).SelectMany(op => op.Qubits).ToHashSet();
        var playable = circuit with
        {
            Qubits = used.Contains(helper) ? circuit.Qubits : circuit.Qubits[..declared],
            Operations = [.. PreparationLayers.WithoutPromises(all.Gates, used)],
        };
        return (playable, all);
    }

    private static bool NeedsSynthesis(Circuit circuit, Target target, Operation op) => circuit.HasNoPulse(op)
        || (op.Gate == Gate.ConditionalRotate && !circuit.TouchesAncilla(op)
            && !target.Qubits.Where((_, qubit) => target.CanRotate(qubit, OnDevice(circuit, op.Modes[0]))).Any());

    /// <summary>Ancillas take no place among the target's modes.</summary>
    private static int OnDevice(Circuit circuit, Mode mode) => circuit.InputModes.Count(other => other.Index < mode.Index);

    private bool NeedsSynthesis(Operation op) => NeedsSynthesis(circuit, target, op);

    /// <summary>The circuit after the steps that spend no error, with the barrier of <see cref="SynthesisScope"/>.</summary>
    private Circuit Exact(QcstProgram program)
    {
        var exact = circuit;
        if (exact.BeforeReadout() is var readout && readout < exact.Operations.Length)
        {
            exact = exact with { Operations = exact.Operations.Insert(readout, new Operation(Gate.Barrier, [], [], [])) };
        }

        exact = ExactIdentities.Run(exact, NeedsSynthesis, program.Definition.OnlyOutputsMatter(program));
        double tail = program.Tolerance / 100;
        return exact.Operations.FirstOrDefault(op => PhotonCounting.IsCount(exact, op)) is not { } count
            ? exact
            : Fitting(count, () => PhotonCounting.Run(exact, Reach.AtStart(exact, program.Input, program.MaxFock), tail));
    }

    /// <summary>Does some work, and refuses a gate if the states turn out too large for it.</summary>
    private static T Fitting<T>(Operation blamed, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (OutOfRoomException)
        {
            throw SynthesisRefusals.TooLarge(blamed);
        }
    }

    private void RequireFeasible(List<Operation[]> runs)
    {
        var firsts = runs.Select(gates => gates.FirstOrDefault(NeedsSynthesis)).OfType<Operation>().ToList();
        foreach (var op in circuit.Operations.Where(NeedsSynthesis))
        {
            SynthesisRefusals.RequireEcds(target, op.Modes.Select(mode => OnDevice(circuit, mode)), SynthesisRefusals.Naming(op));
        }

        if (firsts.Count > MostRuns)
        {
            throw SynthesisRefusals.TooManyRuns(firsts[MostRuns], MostRuns);
        }
    }

    /// <summary>
    /// The qubits that a run may borrow without the circuit needing more at once: a new one only if the target has one to spare,
    /// and where qubits must be reused, one that is in use at the time.
    /// </summary>
    private Qubit[] Helpers(List<Operation[]> runs, int index)
    {
        static IEnumerable<Qubit> QubitsOf(IEnumerable<Operation[]> some) =>
            some.SelectMany(run => run).SelectMany(op => op.Qubits);
        int driven = target.DrivenQubits.Count();
        Qubit[] own = [.. QubitsOf(runs).Distinct().OrderBy(qubit => qubit.Index)];
        Qubit[] busy = [.. QubitsOf(runs.Take(index + 1)).Intersect(QubitsOf(runs.Skip(index)))];
        return own.Length < driven ? [.. own, helper] : own.Length > driven && busy.Length > 0 ? busy : own;
    }
}
