using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// What each unitary gate does to a <see cref="FockState"/>, straight from its definition in <see cref="Gate"/>.
/// </summary>
internal static class FockGates
{
    private const int Up = 1, Down = -1;

    private static readonly Dictionary<Gate, Gate> Unconditional = new()
    {
        [Gate.Cd] = Gate.Displace,
        [Gate.ConditionalSqueeze] = Gate.Squeeze,
        [Gate.ConditionalBeamSplitter] = Gate.BeamSplitter,
        [Gate.ConditionalTwoModeSqueeze] = Gate.TwoModeSqueeze,
        [Gate.ConditionalSum] = Gate.Sum,
    };

    public static FockState After(this FockState state, IEnumerable<Operation> gates) => gates.Aggregate(state, After);

    /// <summary>The gate is applied whatever its condition. Gates on registers must have been expanded.</summary>
    public static FockState After(this FockState state, Operation op)
    {
        int[] qubits = [.. op.Qubits.Select(FockState.AxisOf)], modes = [.. op.Modes.Select(state.AxisOf)];
        state = qubits.Aggregate(state, (padded, qubit) => padded.Resized(qubit, 2));
        if (op.Info.Matrix?.Invoke(op.Arguments) is { } matrix)
        {
            return state.Transformed(qubits[0], [matrix.M00, matrix.M01, matrix.M10, matrix.M11]);
        }

        if (Unconditional.TryGetValue(op.Gate, out var gate))
        {
            var plain = op with { Gate = gate, Qubits = [] };
            return state.Where(qubits[0], 0).After(plain).Plus(state.Where(qubits[0], 1).After(plain.Info.Invert!(plain)));
        }

        return op.Gate switch
        {
            Gate.Displace => state.Displaced(modes[0], op.Alpha),
            Gate.Ecd => state
                .After(Operation.Displacing(Gate.Cd, op.Qubits, op.Modes[0], op.Alpha / 2))
                .After(Operation.On(Gate.X, op.Qubits[0])),
            Gate.Cubic => CubicPhase.Apply(state, modes[0], op.Arguments[0]),
            Gate.Swap => Exchanged(state, qubits[0], qubits[1]),
            Gate.ModeSwap => Exchanged(state, modes[0], modes[1]),
            Gate.Steer => Steered(state, StateMap.Of(op)[0], qubits[0], modes[0]),
            Gate.SelectiveRotation => SelectivelyRotated(state, op, modes[0]),
            _ => PhaseOf(op, [.. qubits.Concat(modes).Select(state.LevelOn)]) is { } phase
                ? state.Scaled(place => Phasor.Of(phase(place)))
                : GeneratorOf(op, [.. qubits, .. modes]).Apply(state),
        };
    }

    /// <summary>The part of the state in which an axis has one level.</summary>
    public static FockState Where(this FockState state, int axis, int level)
    {
        var levelAt = state.LevelOn(axis);
        return state.Scaled(place => levelAt(place) == level ? 1 : 0);
    }

    private static FockState Steered(FockState state, StateMap map, int qubit, int mode)
    {
        state = state.Resized(mode, Math.Max(map.Levels, state.Shape[mode]));
        Complex[] amplitudes = [.. state.Amplitudes];
        var (reflections, level, photons) = (map.Reflections(), state.LevelOn(qubit), state.LevelOn(mode));
        int[] offsets = [.. Enumerable.Range(0, 2 * map.Levels)
            .Select(index => (index / map.Levels * state.Stride(qubit)) + (index % map.Levels * state.Stride(mode)))];
        foreach (int first in Enumerable.Range(0, amplitudes.Length).Where(place => level(place) + photons(place) == 0))
        {
            var part = Array.ConvertAll(offsets, offset => amplitudes[first + offset]);
            reflections.ForEach(reflection => reflection.Apply(part));
            foreach (var (offset, amplitude) in offsets.Zip(part))
            {
                amplitudes[first + offset] = amplitude;
            }
        }

        return state with { Amplitudes = amplitudes };
    }

    /// <summary>The phase at each place for a diagonal gate, from the levels of its wires. Null for other gates.</summary>
    private static Func<int, double>? PhaseOf(Operation op, Func<int, int>[] levels) => op.Gate switch
    {
        Gate.CPhase => place => op.Arguments[0] * levels[0](place) * levels[1](place),
        Gate.Rotate => place => -op.Arguments[0] * levels[0](place),
        Gate.Kerr => place => -op.Arguments[0] * Math.Pow(levels[0](place), 2),
        Gate.Snap => place => levels[0](place) == op.Arguments[1] ? op.Arguments[0] : 0,
        Gate.ConditionalRotate => place => op.Arguments[0] * (levels[0](place) - 0.5) * levels[1](place),
        _ => null,
    };

    private static Generator GeneratorOf(Operation op, int[] wires)
    {
        var (a, b, strength) = (wires[0], wires[^1], op.Arguments[0]);
        var phase = Phasor.Of(op.Arguments.ElementAtOrDefault(1));
        return op.Gate switch
        {
            Gate.Squeeze => new(new LadderTerm(-Complex.ImaginaryOne * strength / 2 * phase, (a, Up), (a, Up))),
            Gate.BeamSplitter => new(new LadderTerm(strength / 2 * phase, (b, Down), (a, Up))),
            Gate.TwoModeSqueeze => new(new LadderTerm(Complex.ImaginaryOne * strength * phase, (a, Up), (b, Up))),
            Gate.JaynesCummings => new(new LadderTerm(strength * phase, (a, Down), (b, Up))),
            Gate.AntiJaynesCummings => new(new LadderTerm(strength * phase, (a, Up), (b, Up))),

            // x = (e^{iφ}a† + e^{−iφ}a)/√2.
            Gate.Sum => new(
                new LadderTerm(-strength / 2 * phase * Phasor.Of(op.Arguments[2]), (a, Up), (b, Up)),
                new LadderTerm(-strength / 2 * phase * Phasor.Of(-op.Arguments[2]), (a, Up), (b, Down))),
            _ => throw new InvalidOperationException($"Synthesis has no definition of {op.Gate}."),
        };
    }

    private static FockState SelectivelyRotated(FockState state, Operation op, int mode)
    {
        var (theta, phi, level) = (op.Arguments[0], op.Arguments[1], state.LevelOn(mode));
        var chosen = state.Scaled(place => level(place) == op.Arguments[2] ? 1 : 0);
        var rotation = Operation.On(Gate.U, op.Qubits[0], theta, phi - (Math.PI / 2), (Math.PI / 2) - phi);
        return state.Scaled(place => level(place) == op.Arguments[2] ? 0 : 1).Plus(chosen.After(rotation));
    }

    private static FockState Exchanged(FockState state, int first, int second)
    {
        int levels = Math.Max(state.Shape[first], state.Shape[second]);
        state = state.Resized(first, levels).Resized(second, levels);
        var (ofFirst, ofSecond, step) = (state.LevelOn(first), state.LevelOn(second), state.Stride(first) - state.Stride(second));
        var amplitudes = state.Amplitudes;
        return state with
        {
            Amplitudes = [.. amplitudes.Select((_, place) => amplitudes[place + (step * (ofSecond(place) - ofFirst(place)))])],
        };
    }
}
