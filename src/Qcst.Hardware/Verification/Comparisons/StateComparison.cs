using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>Compares programs that measure nothing, by the infidelity of the state that they leave.</summary>
internal sealed class StateComparison : Comparison
{
    private readonly QcstProgram program;
    private readonly List<InputState> probes = [];
    private readonly Circuit transfer;
    private readonly Dictionary<PureState, double> emptiedShares = [];
    private readonly Dictionary<PureState, JointState> idealStates = [];
    private readonly Dictionary<PureState, Complex[]> idealAmplitudes = [];

    public StateComparison(QcstProgram program, Circuit registers)
    {
        (this.program, transfer) =
            (program, program.Definition.UndoesItself ? RoundTripProtocol.FirstHalf(registers) : registers);
        if (program is { MaxFock: { } top, IsTransfer: true })
        {
            probes.AddRange(program.Input is { } input ? [input] : []);
            probes.Add(TransferErrors.WorstAtGateLevel(program, transfer, top).State);
        }
        else
        {
            probes.AddRange(MeasurementProbes.For(program));
        }
    }

    public override double ErrorOf(Replay stage) =>
        Worst(ProbesFor(stage), state => Math.Max(0, 1 - Fidelity(state, stage.Final(Start(state)), stage.Places)));

    /// <summary>A round trip is judged on what the gates hold midway, which no replay of its end can show.</summary>
    public override double? StoredError(Replay stage)
    {
        if (program.Definition is { Yields: not Yield.StoredState, UndoesItself: false })
        {
            return null;
        }

        var storing = program.Definition.UndoesItself ? new GateReplay(Stage.InPlace("midway", transfer)) : stage;
        List<InputState> states = program.MaxFock is { } top ? [.. probes, MeasurementProbes.Lopsided(top)] : probes;
        return Worst(states, state => StoredAmplitudes.Infidelity(
            program,
            Cached(idealAmplitudes, state, input => StoredAmplitudes.Ideal(program, input)),
            storing.Final(Start(state)),
            storing.Places));
    }

    public override double Distance(Replay registers, Replay later) => Infidelity(registers, later, later.Places);

    public override double PulseDistance(Replay native, Replay pulses) =>
        Infidelity(
            native,
            pulses,
            [.. Enumerable.Range(0, native.Final(Start(probes[0].Components[0].State)).QubitLevels.Length)]);

    public override double Allowed(double traceDistance) => (traceDistance * traceDistance) + 1e-9;

    public override double TraceDistance(double error) => Math.Sqrt(error);

    protected override int MostDefaultShots => 2000;

    public override (Sampled Total, Sampled Added) WithNoise(PulseReplay pulses, NoiseSources noise, int shots, long seed)
    {
        var emulator = pulses.With(noise);
        double mean = 0, variance = 0, clean = 0;
        foreach (var (index, (weight, state)) in probes[0].Components.Index())
        {
            int share = Math.Max(2, (int)(shots * weight));
            var (means, errors) = emulator.Average(Start(state), share, seed + index, final =>
                [1 - Fidelity(state, final, pulses.Places)]);

            // A fault that no trajectory met may still happen once in about as many.
            (mean, variance) = (
                mean + (weight * means[0]),
                variance + (weight * weight * ((errors[0] * errors[0]) + (1.0 / share / share))));
            clean += weight * (1 - Fidelity(state, pulses.Final(Start(state)), pulses.Places));
        }

        return (new(mean, Math.Sqrt(variance)), new(Math.Max(0, mean - clean), Math.Sqrt(variance)));
    }

    private static double Worst(IEnumerable<InputState> probes, Func<PureState, double> error) =>
        probes.Max(probe => probe.Components.Sum(part => part.Weight * error(part.State)));

    private double Infidelity(Replay first, Replay second, IReadOnlyList<int> places) =>
        Worst(probes, state => Math.Max(0, 1 - first.Final(Start(state)).Fidelity(second.Final(Start(state)), places)));

    /// <summary>Each stage has a worst input of its own, which its errors may have moved from that of the registers.</summary>
    private List<InputState> ProbesFor(Replay stage) => program is { MaxFock: { } top, Definition.Yields: Yield.StoredState }
        ? [.. probes, TransferErrors.Worst(top, state => stage.Final(state).Project(IdealStates.Emptied(program))).State]
        : probes;

    private PureState Start(PureState state) => IdealStates.Start(program, state);

    private double Fidelity(PureState input, JointState final, ImmutableArray<int> places) => program.Definition switch
    {
        { Yields: Yield.StoredState } => final.ModeFidelity(IdealStates.Emptied(program)),

        // Undoing a transfer would restore even what stayed in the mode, so only the part that the qubits held is credited.
        { UndoesItself: true } => final.ModeFidelity(input)
            * Math.Pow(Cached(emptiedShares, input, state => 1 - TransferErrors.Of(program, transfer, Start(state))), 2),
        { Yields: Yield.InputState, Transfers: true } => final.ModeFidelity(input),

        // A preparation must also leave every qubit in |0⟩.
        { Yields: Yield.InputState } => final.Project(input)[0].Norm(),
        _ => Cached(idealStates, input, state => IdealStates.OnRegisters(Reference.For(program), state)).Fidelity(final, places),
    };

    /// <summary>Trajectories are scored on several threads.</summary>
    private static T Cached<T>(Dictionary<PureState, T> known, PureState input, Func<PureState, T> compute)
    {
        lock (known)
        {
            return known.TryGetValue(input, out var value) ? value : known[input] = compute(input);
        }
    }
}
