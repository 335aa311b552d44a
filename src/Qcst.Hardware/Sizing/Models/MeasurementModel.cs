using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>The error of Husimi sampling or of a quadrature measurement, from <see cref="FilteredOutcomes"/>.</summary>
internal sealed class MeasurementModel : SizeModel
{
    // Of the probes that stand for max_fock, tuning follows only the few that have lately been the worst.
    private const int ProbesFollowed = 3;

    // Past this many joint outcomes, the modes' errors are added, which overstates their joint error.
    private const double MostJointOutcomes = 1 << 22;

    private readonly List<PhaseSpaceTable[]> probes;
    private readonly LatticeReach reach;
    private ImmutableList<PhaseSpaceTable[]> followed;

    public MeasurementModel(QcstProgram program)
    {
        var seen = MeasurementProbes.For(program).Select(probe => Seen(program, probe)).ToList();
        probes = seen.ConvertAll(state =>
            Enumerable.Range(0, state.Modes).Select(mode => new PhaseSpaceTable(state.Marginal(mode))).ToArray());
        followed = [.. probes.TakeLast(1)];
        HasManyValleys = !program.SamplesHusimi;
        reach = LatticeReach.All(seen.Select(LatticeReach.Of));
    }

    public override bool HasManyValleys { get; }

    public override LatticeReach Reach(QcstProgram request) => reach;

    public override SizeError Judge(QcstProgram sized)
    {
        var outcomes = new FilteredOutcomes(sized);
        var errors = probes.ConvertAll(probe => (Probe: probe, Error: ErrorOn(probe, outcomes)));
        var worst = errors.MaxBy(entry => entry.Error.Smooth).Probe;
        followed = [.. followed.Remove(worst).Add(worst).TakeLast(ProbesFollowed)];
        return SizeError.Worst(errors.Select(entry => entry.Error));
    }

    public override SizeError Estimate(QcstProgram sized)
    {
        var outcomes = new FilteredOutcomes(sized);
        return SizeError.Worst(followed.Select(probe => ErrorOn(probe, outcomes)));
    }

    /// <summary>The state as the lattice meets it: after any gate under test, centring and squeezing.</summary>
    private static InputState Seen(QcstProgram program, InputState probe) =>
        program.SamplesHusimi
            ? IdealStates.BeforeSampling(program, probe)
            : new InputState(probe.Components.Select(part =>
                (part.Weight, new PureState(
                    part.State.Levels, part.State.Amplitudes, [part.State.Offsets[0] - Centring.OfModes(program)[0]]))));

    /// <summary>Several modes are taken as independent. Verification then finds what their correlations add.</summary>
    private static SizeError ErrorOn(PhaseSpaceTable[] modes, FilteredOutcomes outcomes)
    {
        var each = Array.ConvertAll(modes, outcomes.Of);
        double joint = each.Aggregate(1.0, (count, mode) => count * mode.Compared.Actual.Length) <= MostJointOutcomes
            ? LatticeWeights.JointDistance(each.Select(mode => mode.Compared))
            : each.Sum(mode => mode.Compared.Distance);
        return SizeError.Of(joint, each.Sum(mode => mode.Own), each.Sum(mode => mode.Finer));
    }
}
