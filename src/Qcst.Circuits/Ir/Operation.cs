namespace Qcst.Circuits;

/// <summary>A gate with its operands. A complex argument takes two places: real part, then imaginary part.</summary>
/// <param name="Gate">What is done.</param>
/// <param name="Qubits">Controls first; for a register, the lowest bit first.</param>
/// <param name="Modes">The oscillators.</param>
/// <param name="Arguments">The numbers that <see cref="Circuits.Gate"/> describes. Angles are radians.</param>
public sealed record Operation(
    Gate Gate,
    ImmutableArray<Qubit> Qubits,
    ImmutableArray<Mode> Modes,
    ImmutableArray<double> Arguments)
{
    /// <summary>When set, the operation happens only if this bit is 1.</summary>
    public Bit? Condition { get; init; }

    /// <summary>The name of the bit or reading that a measurement writes.</summary>
    public string? Result { get; init; }

    /// <summary>The angle of a <see cref="Gate.FeedPhase"/>, or what chooses a <see cref="Gate.Steer"/>'s map.</summary>
    public Formula? Angle { get; init; }

    /// <summary>When set, this is a gate under test: the compiler leaves an open slot of this name in its place.</summary>
    public string? Slot { get; init; }

    /// <summary>For a <see cref="Gate.Prepare"/>, what the state is called, such as "gaussian window".</summary>
    internal string? Label { get; init; }

    /// <summary>Where the user wrote the operation, such as "line 7, column 5", for messages.</summary>
    internal string? Place { get; init; }

    /// <summary>For a <see cref="Gate.Steer"/>, the infidelity that its pulse aims for, if that has been decided.</summary>
    internal double? Aim { get; init; }

    internal GateInfo Info => GateInfo.Of(Gate);

    /// <summary>The complex argument of a displacement of any kind.</summary>
    internal Complex Alpha => new(Arguments[0], Arguments[1]);

    /// <summary>The amplitudes of a <see cref="Gate.Prepare"/>.</summary>
    internal Complex[] Amplitudes =>
        [.. Enumerable.Range(0, Arguments.Length / 2).Select(j => new Complex(Arguments[2 * j], Arguments[(2 * j) + 1]))];

    /// <summary>The bits that must be known before the operation can happen.</summary>
    internal IEnumerable<string> BitsRead =>
        (Angle?.Variables ?? []).Concat(Condition is { } bit ? [bit.Name] : []);

    internal static Operation On(Gate gate, Qubit qubit, params ReadOnlySpan<double> arguments) =>
        new(gate, [qubit], [], [.. arguments]);

    internal static Operation On(Gate gate, Qubit first, Qubit second, params ReadOnlySpan<double> arguments) =>
        new(gate, [first, second], [], [.. arguments]);

    internal static Operation Displacing(Gate gate, ImmutableArray<Qubit> qubits, Mode mode, Complex alpha) =>
        new(gate, qubits, [mode], [alpha.Real, alpha.Imaginary]);

    internal static Operation Preparing(ImmutableArray<Qubit> qubits, IEnumerable<Complex> amplitudes, string label) =>
        new(Gate.Prepare, qubits, [], [.. amplitudes.SelectMany(c => new[] { c.Real, c.Imaginary })]) { Label = label };
}
