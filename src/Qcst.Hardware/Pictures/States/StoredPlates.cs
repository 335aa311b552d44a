using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>What a transfer leaves in the registers, where it leaves the mode empty.</summary>
internal static class StoredPlates
{
    private const string Stored = "Stored by the pulses";

    /// <param name="played">The transfer.</param>
    /// <param name="places">Where each of the registers' qubits ends.</param>
    public static IEnumerable<Plate> Of(PicturedRun played, ImmutableArray<int> places)
    {
        var seen = IdealStates.BeforeSampling(played.Program, played.Input);
        var lattices = StoredLattice.Of(played.Program).ToList();
        Complex[] Amplitudes(JointState final) => StoredAmplitudes.Found(played.Program, final, places);
        static double[] Squared(Complex[] amplitudes) => [.. amplitudes.Select(Phasor.Norm)];

        bool hasPhases = !played.IsNoisy && lattices.Count == 1 && seen.Components.Length == 1;
        var pure = hasPhases ? Amplitudes(played.QuietStates()[0].State) : null;
        double[] probabilities = pure is null ? played.Mean(final => Squared(Amplitudes(final))) : Squared(pure);
        string title = played.IsNoisy ? "Stored with noise" : Stored;
        var plates = lattices.Select((lattice, mode) => new Plate(
            PlaneChart.Comparison(
                title, new(lattice.Density(probabilities), "Q(α)"), ResultPlates.Ideal, lattice.Husimi(seen.Marginal(mode))),
            $"The squared amplitudes in the registers {lattice.Re.Register.Name} and {lattice.Im.Register.Name}, "
                + "over the area of a cell, beside Q."));
        return pure is null ? plates : plates.Concat(Phases(lattices[0], pure, seen.Components[0].State));
    }

    /// <summary>Q cannot show a wrong phase, so the real and imaginary parts are drawn too.</summary>
    private static IEnumerable<Plate> Phases(StoredLattice lattice, Complex[] amplitudes, PureState state)
    {
        Func<Complex, double>[] parts = [z => z.Real, z => z.Imaginary];
        Field[] ideal = [.. parts.Select(part => Field.Of(lattice.X, lattice.Y, alpha => part(state.CoherentOverlap(alpha))))];
        Field[] Turned(Complex turn) =>
            [.. parts.Select(part => lattice.Overlap(amplitudes.Select(amplitude => part(turn * amplitude))))];
        static IEnumerable<Complex> Joined(Field[] pair) => pair[0].Values.Zip(pair[1].Values, (re, im) => new Complex(re, im));

        var overlap = Joined(Turned(1))
            .Zip(Joined(ideal), (ours, theirs) => Complex.Conjugate(ours) * theirs)
            .Aggregate(Complex.Add);
        var stored = Turned(Phasor.Of(overlap.Phase));
        return [Part(0, "Re", "real"), Part(1, "Im", "imaginary")];

        Plate Part(int k, string symbol, string name) => new(
            PlaneChart.Comparison(
                Stored,
                new(stored[k], $"{symbol} ⟨α|ψ⟩", Signed: true),
                ResultPlates.Ideal,
                ideal[k],
                Field.Occupied([.. stored, .. ideal])),
            $"The {name} part of the amplitudes, with one global phase taken out.");
    }
}
