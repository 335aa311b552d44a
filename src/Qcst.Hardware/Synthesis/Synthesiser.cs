using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Decides how much of a program's tolerance its synthesised layers may spend, and has them found.</summary>
internal sealed class Synthesiser
{
    private const int MostAttempts = 4;

    /// <summary>The infidelity ε moves a distribution by √ε at most, and mostly by under this share of that.</summary>
    private const double UsualDistance = 0.5;

    /// <summary>The worst state up to max_fock does about this much worse than all of them together.</summary>
    private const double WorstOverMean = 2;

    private readonly QcstProgram program;
    private readonly LayerSearch? preparation;
    private readonly CircuitSynthesis? gates;
    private readonly bool measures;

    private Synthesiser(QcstProgram program, Target? target)
    {
        (this.program, measures) = (program, Measures(program));
        if (target is not null && program.Circuit is { } circuit && CircuitSynthesis.IsNeeded(circuit, target))
        {
            gates = new CircuitSynthesis(program, target);
        }

        if (program.Prepares)
        {
            RequireModes(target);
            var state = program.Input!.Components[0].State;
            preparation = Fitting(() => LayerSearch.Preparing(state, program.PrepareLayers ?? LayerSearch.MostLayers));
        }
    }

    /// <summary>
    /// The infidelity that the layers first aim for. Where they are all that the program does, that is its whole tolerance, and
    /// the pulses then show whether they need more. Beside registers they get half of it, as a distance.
    /// </summary>
    private double FirstGoal =>
        (measures ? Math.Pow(program.Tolerance / 2, 2) : program.NeedsRegisters ? program.Tolerance / 4 : program.Tolerance)
        / (program.MaxFock is null ? 1 : WorstOverMean);

    /// <summary>Past this infidelity the program has no hope of verifying.</summary>
    private double Worst =>
        measures ? Math.Min(program.Tolerance, Math.Pow(program.Tolerance / UsualDistance, 2)) : program.Tolerance;

    /// <summary>
    /// The methods to try, from the device's figures. Echoed displacements are the quicker wherever they are accurate, and
    /// optimised pulses take a few periods of χ.
    /// </summary>
    public static SynthesisMethod[] Methods(QcstProgram program, Target? target)
    {
        ProgramRules.Require(program);
        bool hasWork = program.Prepares
            || (target is not null && program.Circuit is { } own && CircuitSynthesis.IsNeeded(own, target));
        bool isOpen = hasWork && program.PrepareLayers is null && target is not null
            && Enumerable.Range(0, program.Circuit?.InputModes.Count() ?? program.Modes).All(target.CanSteer);
        return program.Synthesis is { } given ? [given] : (isOpen ? Regimes.Of(target!) : Regime.Uncoupled) switch
        {
            Regime.Strong => [SynthesisMethod.OptimalControl, SynthesisMethod.Ecd],
            Regime.Intermediate => [SynthesisMethod.Ecd, SynthesisMethod.OptimalControl],
            _ => [SynthesisMethod.Ecd],
        };
    }

    /// <summary>
    /// Ever deeper choices, each made when it is asked for. The caller takes the first that verifies. A program with nothing to
    /// synthesise has one, itself.
    /// </summary>
    /// <param name="program">What to compile.</param>
    /// <param name="target">The device. Without one, only a preparation is synthesised.</param>
    /// <param name="options">With noise, layers are added for as long as they gain more than the noise that they let in.</param>
    /// <param name="method">One of <see cref="Methods"/>.</param>
    /// <exception cref="QcstException">A state or gate is beyond reach.</exception>
    public static IEnumerable<SynthesisAttempt> Attempts(
        QcstProgram program, Target? target, VerifyOptions options, SynthesisMethod method)
    {
        var synthesiser = new Synthesiser(program, target);
        var goal = new DepthGoal(synthesiser.FirstGoal);
        if (method == SynthesisMethod.OptimalControl)
        {
            // An optimised pulse's infidelity is a pulse error, which has a tolerance of its own.
            double share = Math.Min(1, program.PulseTolerance / program.Tolerance);
            goal = new(goal.Infidelity * (synthesiser.measures ? share * share : share)) { ByControl = true };
        }

        var attempt = synthesiser.For(goal);
        if (options.Noise && target is { HasNoise: true } && LayerNoise.Cost(attempt, target, options) is { } noise)
        {
            attempt = synthesiser.For(goal = goal with { NoiseCost = noise });
        }

        yield return attempt;
        if (attempt.Pulses > 0)
        {
            yield return synthesiser.For(goal with { Infidelity = Steering.AimFor(goal.Infidelity) / 2 });
            yield break;
        }

        for (int count = 1; count < MostAttempts && attempt.Infidelity <= goal.Infidelity && attempt.Infidelity > 1e-6; count++)
        {
            goal = goal with { Infidelity = attempt.Infidelity * (program.Definition.Prepares ? 0.999 : 0.25) };
            var deeper = synthesiser.For(goal);
            if (!(deeper.Infidelity < attempt.Infidelity))
            {
                yield break;
            }

            attempt = deeper with { Reserved = synthesiser.Spent(deeper) };
            yield return attempt;
        }
    }

    private static bool Measures(QcstProgram program) => program.Definition.Yields switch
    {
        Yield.StoredState or Yield.InputState => false,
        _ => program.Circuit?.Outputs.IsEmpty != true,
    };

    private static T Fitting<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (OutOfRoomException)
        {
            throw SynthesisRefusals.CannotPrepare(best: null, allowed: 0);
        }
    }

    /// <summary>About how much of the tolerance some layers take.</summary>
    private double Spent(SynthesisAttempt attempt) =>
        Math.Min(program.Tolerance / 2, measures ? UsualDistance * Math.Sqrt(attempt.Infidelity) : attempt.Infidelity);

    private SynthesisAttempt For(DepthGoal goal)
    {
        var share = preparation is null || gates is null ? goal : goal with { Infidelity = goal.Infidelity / 2 };
        var attempt = new SynthesisAttempt(program) { Preparation = preparation is null ? null : Fitting(() => Prepared(share)) };
        return gates?.For(share, Worst) is var (playable, replaced)
            ? attempt with { Playable = playable, GateLayers = replaced.Layers }
            : attempt;
    }

    private Layering Prepared(DepthGoal goal)
    {
        if (program.PrepareLayers is not { } depth)
        {
            var best = preparation!.For(goal);
            return best?.Infidelity <= Worst ? best : throw SynthesisRefusals.CannotPrepare(best, Worst);
        }

        // A depth that the user fixes is compiled however well it does, and the verdict tells.
        var deepest = preparation!.Rungs(depth).LastOrDefault() ?? throw SynthesisRefusals.CannotPrepare(best: null, Worst);
        return deepest.Depth == depth ? deepest : throw SynthesisRefusals.CannotGoSoDeep(deepest);
    }

    private void RequireModes(Target? target)
    {
        if (program.Modes > (program.Circuit?.InputModes.Count() ?? program.Modes))
        {
            throw new QcstException("the input has more modes than the circuit", "Give a state of the circuit's modes.")
            {
                Place = "input",
            };
        }

        if (program.Modes > target?.Modes.Length)
        {
            throw target.Refusal(
                "modes",
                $"the state has {program.Modes} modes, and {Quoted.Text(target.Name)} has {target.Modes.Length}",
                "Choose a target with more modes.");
        }
    }
}
