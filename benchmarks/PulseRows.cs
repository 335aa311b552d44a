using Qcst.Compiler;
using Qcst.Emulation;
using Qcst.Formats;
using Qcst.Hardware;

namespace Qcst.Benchmarks;

/// <summary>
/// Pulse synthesis and the pulse engine. Every timed run makes its own emulator, so none finds a propagator cached.
/// </summary>
internal sealed class PulseRows(Table table, Peers peers)
{
    private const int ComparedLevels = 16, TransmonLevels = 3;
    private const int FewShots = 500, FewGates = 50;
    private const double Tolerance = 1e-6;

    private readonly Target device = TargetFile.Load("eickbusch-2022");

    [Row("ecd")]
    public void Ecd()
    {
        var schedule = BothBranches();
        var ours = Clock.Best(() => new PulseEmulator(schedule, device).FinalState(TestStates.Paper));
        Compare(ours, Density(ours.Result), schedule, "sesolve", 100);
    }

    [Row("ecd-density")]
    public void NoisyEcd()
    {
        const NoiseSources noise = NoiseSources.QubitDecay | NoiseSources.QubitDephasing | NoiseSources.PhotonLoss;
        var schedule = BothBranches();

        // Without trajectories to fall back on, this is a density matrix or a refusal.
        var ours = Clock.Best(() =>
            new PulseEmulator(schedule, device, noise).Average(TestStates.Paper, trajectories: 0, seed: 0, Density));
        Compare(ours, ours.Result.Mean, schedule, "mesolve", 20);
    }

    [Row("noisy-shots")]
    public void NoisyShots()
    {
        var program = ProgramFile.Load("examples/husimi.json");
        foreach (string name in new[] { "eickbusch-2022", "sivak-2023" })
        {
            var emulator = Emulator.For(program, TargetFile.Load(name), Level.Pulse, noise: true);
            double few = Clock.Best(() => emulator.Shots(FewShots, seed: 1).Count()).Seconds;
            var (many, _, shots) = Clock.Once(() => emulator.Shots(10 * FewShots, seed: 2).Count());
            table.Goal($"{name}: shots a second", $"{shots / many:F0}", "at least 1000", shots / many >= 1000);
            table.Tenfold($"{name}: time for ten times the shots", few, many);
        }
    }

    [Row("ecd-synthesis")]
    public void Synthesis()
    {
        foreach (double beta in new[] { 1, 2, 4, 6 })
        {
            var circuit = Circuit((builder, qubit, mode) => builder.Ecd(qubit, mode, beta));
            table.Under($"one ECD, beta = {beta}", Clock.Best(() => PulseCompiler.Compile(circuit, device)).Seconds, 0.01);
        }
    }

    [Row("length")]
    public void LongerSchedule()
    {
        double Seconds(int gates)
        {
            // An ECD is its own inverse, and the slight squeezes of crossed ones cancel, so the state stays small.
            var circuit = Circuit((builder, qubit, mode) =>
                Enumerable.Range(0, gates)
                    .Aggregate(builder.H(qubit), (sofar, k) => sofar.Ecd(qubit, mode, k % 4 < 2 ? 1 : Complex.ImaginaryOne)));
            return Clock.Best(
                () => new PulseEmulator(PulseCompiler.Compile(circuit, device), device).FinalState(TestStates.Paper)).Seconds;
        }

        var (few, many) = (Seconds(FewGates), Seconds(10 * FewGates));
        Table.Figure($"compiling and replaying {10 * FewGates} ECDs", Table.Time(many));
        table.Tenfold($"that, over the time for {FewGates}", few, many);
    }

    private static Circuit Circuit(Func<CircuitBuilder, Qubit, Mode, CircuitBuilder> gates)
    {
        var builder = new CircuitBuilder();
        return gates(builder, builder.AddQubit("q0"), builder.AddMode("cavity")).Build();
    }

    /// <summary>|ψ⟩⟨ψ| on the transmon and the lowest plain Fock levels, as real and imaginary parts.</summary>
    private static double[] Density(JointState state)
    {
        var (size, shift) = (state.ModeSize, Fock.Displacement(state.Offsets[0], ComparedLevels, state.ModeSize));
        var ket = new Complex[TransmonLevels * ComparedLevels];
        for (int index = 0; index < state.QubitLevels[0] * ComparedLevels; index++)
        {
            ket[index] = ComplexSpans.Product(
                shift.AsSpan(index % ComparedLevels * size, size), state.Amplitudes.AsSpan(index / ComparedLevels * size));
        }

        return Peers.Parts(ket.SelectMany(row => ket.Select(column => row * Complex.Conjugate(column))));
    }

    /// <summary>A π/2 pulse comes first, or only one of the ECD's two branches would be tested.</summary>
    private Schedule BothBranches() =>
        PulseCompiler.Compile(Circuit((builder, qubit, mode) => builder.H(qubit).Ecd(qubit, mode, 2)), device);

    private void Compare(Timing ours, double[] density, Schedule schedule, string solver, double goal)
    {
        var theirs = peers.Run($"ecd.{solver}", new
        {
            schedule = ScheduleFile.Write(schedule),
            target = TargetFile.Write(device),
            state = Peers.Parts(TestStates.Paper.Amplitudes),
            compared = ComparedLevels,
            expected = density,
            tolerance = Tolerance,
        });
        table.Ratio(ours, $"QuTiP {solver}", theirs, goal);
        table.Agree("largest difference in the density matrix", theirs.LargestDifference(Peers.Values(density)), Tolerance);
    }
}
