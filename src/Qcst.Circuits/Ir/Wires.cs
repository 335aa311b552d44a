namespace Qcst.Circuits;

/// <summary>A qubit of a circuit. It starts in |0⟩, the ground state, where Z = +1.</summary>
/// <param name="Index">Its place in <see cref="Circuit.Qubits"/>.</param>
public readonly record struct Qubit(int Index);

/// <summary>An oscillator of a circuit, with a = (q + ip)/√2 and ħ = 1.</summary>
/// <param name="Index">Its place in <see cref="Circuit.Modes"/>.</param>
public readonly record struct Mode(int Index)
{
    /// <summary>The position quadrature.</summary>
    public Quadrature Q => new(this, 0);

    /// <summary>The momentum quadrature.</summary>
    public Quadrature P => new(this, Math.PI / 2);

    /// <summary>The mode's index. The generated text would recurse through <see cref="Q"/>.</summary>
    public override string ToString() => $"Mode {Index}";
}

/// <summary>The operator q cos φ + p sin φ of a mode.</summary>
/// <param name="Mode">The oscillator.</param>
/// <param name="Angle">φ in radians.</param>
public readonly record struct Quadrature(Mode Mode, double Angle);

/// <summary>A classical bit, written once: by a measurement, or at random before the shot.</summary>
/// <param name="Name">The name that formulas and schedules use.</param>
public readonly record struct Bit(string Name);

/// <summary>The number read from an oscillator: a quadrature or a photon count.</summary>
/// <param name="Name">The name that formulas use.</param>
public readonly record struct Reading(string Name);

/// <summary>Qubits that hold the integer j = Σ 2^k b_k.</summary>
/// <param name="Name">The name shown in printed circuits and Q#.</param>
/// <param name="Qubits">The lowest bit first.</param>
public sealed record Register(string Name, ImmutableArray<Qubit> Qubits);

/// <summary>How a circuit declares an oscillator.</summary>
/// <param name="Name">The name shown in printed circuits and messages.</param>
/// <param name="IsAncilla">
/// An ancilla starts in vacuum and is compiled to a register. The other modes hold the input, in order.
/// </param>
public sealed record ModeDeclaration(string Name, bool IsAncilla);
