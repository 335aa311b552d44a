using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>A folder's schedule played for a picture, on the state that the program is about.</summary>
/// <param name="folder">What is played.</param>
/// <param name="noisyShots">How many shots to take with the target's noise, or null for no noise.</param>
internal sealed class PicturedRun(CompiledFolder folder, int? noisyShots)
{
    private const int Seed = 1, MostTrajectories = 200;

    // Where listing every outcome would cost more than ten times this many shots, the shots are taken instead.
    private const int ShotsInPlaceOfExact = 40_000;

    public QcstProgram Program => folder.Program;

    public InputState Input { get; } = folder.Program.Input ?? NamedStates.Number(folder.Program.MaxFock ?? 0);

    public bool IsNoisy => noisyShots is not null;

    public string Title => IsNoisy ? "Emulated with noise" : "Emulated from the pulses";

    private InputState Start => IdealStates.Start(Program, Input);

    /// <summary>The outcomes, and how many shots they rest on if they are not exact.</summary>
    public (Distribution Found, int? Shots) Outcomes()
    {
        var quiet = Engine(NoiseSources.None);
        ImmutableArray<string> outputs = [.. folder.Schedule.Outputs.Select(output => output.Name)];
        if (!quiet.ExactIsCheaperThan(Start, 10 * ShotsInPlaceOfExact))
        {
            int taken = noisyShots ?? ShotsInPlaceOfExact;
            return (new(outputs, [.. Sample(Engine(), taken, sign: 1)]), taken);
        }

        var exact = quiet.Exact(Start);
        if (noisyShots is not { } shots)
        {
            return (exact, null);
        }

        // One seed gives the same shot with and without noise unless a fault occurs, so only faulty shots add sampling noise.
        return (new(outputs, [.. exact.Outcomes, .. Sample(Engine(), shots, sign: 1), .. Sample(quiet, shots, sign: -1)]), shots);
    }

    /// <summary>The mean of some expectation values over the final states.</summary>
    public double[] Mean(Func<JointState, double[]> measure)
    {
        var engine = Engine();
        double[] Of(PureState state) => noisyShots is { } shots
            ? engine.Average(state, Math.Min(shots, MostTrajectories), Seed, measure).Mean
            : measure(engine.FinalState(state));
        var parts = Start.Components.Select(part => (part.Weight, Values: Of(part.State))).ToList();
        return [.. parts[0].Values.Select((_, index) => parts.Sum(part => part.Weight * part.Values[index]))];
    }

    /// <summary>The final state that each pure part of the input leads to without noise.</summary>
    public List<(double Weight, JointState State)> QuietStates()
    {
        var engine = Engine(NoiseSources.None);
        return [.. Start.Components.Select(part => (part.Weight, engine.FinalState(part.State)))];
    }

    private PulseEmulator Engine() => Engine(IsNoisy ? NoiseSources.All : NoiseSources.None);

    private PulseEmulator Engine(NoiseSources noise) => new(folder.Schedule, folder.Target, noise, Program.Slots());

    private IEnumerable<Outcome> Sample(PulseEmulator engine, int shots, double sign) =>
        engine.Sample(Start, shots, Seed).Select(shot => new Outcome(shot.Values, sign / shots));
}
