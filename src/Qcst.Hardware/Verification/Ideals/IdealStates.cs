using System.Collections.Concurrent;
using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>The states that an exact protocol would pass through.</summary>
internal static class IdealStates
{
    private static readonly ConcurrentDictionary<(double, int), PureState> EmptiedStates = new();

    /// <summary>What a transfer leaves in the modes: vacuum, squeezed if the transform is.</summary>
    public static PureState Emptied(QcstProgram program) => EmptiedStates.GetOrAdd(
        (program.Squeezing, program.Modes),
        _ => Enumerable.Repeat(NamedStates.Squeezed(program.Squeezing), program.Modes).Aggregate((a, b) => a.Beside(b)));

    /// <summary>What the modes hold when a shot starts, given the state that the program is about.</summary>
    public static PureState Start(QcstProgram program, PureState input) =>
        program.Prepares ? PureState.Vacuum : program.StartsEmpty ? Emptied(program) : input;

    /// <inheritdoc cref="Start(QcstProgram, PureState)"/>
    public static InputState Start(QcstProgram program, InputState input) =>
        program.StartsEmpty ? Start(program, PureState.Vacuum) : input;

    /// <summary>The state whose plain Q function the program samples or stores, less a calibration's expected centres.</summary>
    public static InputState BeforeSampling(QcstProgram program, InputState input)
    {
        var circuit = Protocols.BeforeSampling(program);
        return circuit.Operations.IsEmpty ? input : new InputState(input.Components.Select(part =>
        {
            using var final = GateEmulator.FinalState(circuit, part.State);
            var state = final.ToJointState();
            return (part.Weight, new PureState(state.ModeLevels, state.Amplitudes, state.Offsets));
        }));
    }

    /// <summary>
    /// The final state of the circuit with oscillator ancillas, with each ancilla's wavefunction sampled on its register's
    /// lattice. Weight off the lattice is lost.
    /// </summary>
    public static JointState OnRegisters(Reference reference, PureState input)
    {
        using var final = GateEmulator.FinalState(reference.Circuit, input);
        var state = final.ToJointState();
        var (levels, offsets, qubits) = (state.ModeLevels.ToList(), state.Offsets.ToList(), state.QubitLevels);
        var amplitudes = state.Amplitudes;
        var ancillas = Enumerable.Range(0, levels.Count).Where(mode => reference.Circuit.Modes[mode].IsAncilla).ToList();
        var left = Enumerable.Range(0, levels.Count).ToList();

        // Registers were added in the order of their first use, and each becomes the slowest index in turn.
        foreach (int mode in reference.Stored.Select(stored => stored.Mode.Index).Union(ancillas))
        {
            var stored = reference.Stored.FirstOrDefault(stored => stored.Mode.Index == mode);
            int place = left.IndexOf(mode), inner = levels.Skip(place + 1).Aggregate(1, (size, count) => size * count);
            amplitudes = [.. Rows(stored, levels[place], offsets[place]).SelectMany(row => Contract(amplitudes, row, inner))];
            qubits = qubits.AddRange(stored?.Register.Qubits.Select(_ => 2) ?? []);
            levels.RemoveAt(place);
            offsets.RemoveAt(place);
            left.RemoveAt(place);
        }

        // A coarse lattice can sample more than the whole weight, which must not count as more than perfect.
        double scale = 1 / Math.Sqrt(Math.Max(1, amplitudes.Sum(c => c.Norm())));
        return new JointState(qubits, [.. levels], [.. offsets], [.. amplitudes.Select(c => c * scale)]);
    }

    /// <summary>For each register value, its overlap with each level. An ancilla that nothing couples to has one row.</summary>
    private static IEnumerable<Complex[]> Rows(StoredAncilla? stored, int levels, Complex offset)
    {
        if (stored is null)
        {
            return [[1, .. new Complex[levels - 1]]];
        }

        double cell = Math.Sqrt(Math.Abs(stored.Coordinates[1] - stored.Coordinates[0]));
        var states = Enumerable.Range(0, levels)
            .Select(n => new PureState([n + 1], NamedStates.Number(n).Amplitudes, [offset]))
            .ToList();
        return stored.Coordinates.Select(x => states.Select(state => cell * state.Wavefunction(x)).ToArray());
    }

    /// <summary>
    /// Sums the middle index of [earlier][level][later] against a row. The last index has <paramref name="inner"/> values.
    /// </summary>
    private static Complex[] Contract(Complex[] amplitudes, Complex[] row, int inner)
    {
        var result = new Complex[amplitudes.Length / row.Length];
        for (int index = 0; index < amplitudes.Length; index++)
        {
            var (line, later) = Math.DivRem(index, inner);
            var (earlier, level) = Math.DivRem(line, row.Length);
            result[(earlier * inner) + later] += row[level] * amplitudes[index];
        }

        return result;
    }
}
