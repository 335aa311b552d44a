using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>What a transfer leaves in the registers, where it leaves the mode empty.</summary>
internal static class StoredPlates
{
    private const string Stored = "Stored by the pulses";

    public static IEnumerable<Plate> Of(CompiledFolder folder, InputState input, PulseEmulator pulses)
    {
        var seen = IdealStates.BeforeSampling(folder.Program, input);
        var parts = input.Components.Select(part =>
            (part.Weight, Amplitudes: Amplitudes(folder, pulses.FinalState(part.State)))).ToList();
        double[] probabilities =
            [.. parts[0].Amplitudes.Select((_, index) => parts.Sum(part => part.Weight * part.Amplitudes[index].Norm()))];
        var lattices = StoredLattice.Of(folder.Program).ToList();
        var plates = lattices.Select((lattice, mode) => new Plate(
            PlaneChart.Comparison(
                Stored, new(lattice.Density(probabilities), "Q(α)"), ResultPlates.Ideal, lattice.Husimi(seen.Marginal(mode))),
            $"The squared amplitudes in the registers {lattice.Re.Register.Name} and {lattice.Im.Register.Name}, "
                + "over the area of a cell, beside Q."));
        return lattices.Count == 1 && parts.Count == 1
            ? plates.Concat(Phases(lattices[0], parts[0].Amplitudes, seen.Components[0].State))
            : plates;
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

    /// <summary>In the order of the register stage's qubits, wherever routing has left them.</summary>
    private static Complex[] Amplitudes(CompiledFolder folder, JointState final)
    {
        var (rows, places) = (final.Project(IdealStates.Emptied(folder.Program)), folder.Stages[^1].Places);
        int[] strides = [.. places.Select(place => final.QubitLevels.Take(place).Aggregate(1, (size, levels) => size * levels))];
        return [.. Enumerable.Range(0, 1 << places.Length).Select(AmplitudeOf)];

        // The engine keeps one level of a qubit that was never excited.
        Complex AmplitudeOf(int value)
        {
            var excited = Enumerable.Range(0, places.Length).Where(qubit => ((value >> qubit) & 1) == 1).ToList();
            bool absent = excited.Exists(qubit => final.QubitLevels[places[qubit]] == 1);
            return absent ? 0 : rows[excited.Sum(qubit => strides[qubit])];
        }
    }
}
