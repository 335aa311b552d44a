namespace Qcst.Circuits;

public sealed partial class CircuitBuilder
{
    /// <inheritdoc cref="Gate.H"/>
    public CircuitBuilder H(Qubit qubit) => Add(Operation.On(Gate.H, qubit));

    /// <inheritdoc cref="Gate.X"/>
    public CircuitBuilder X(Qubit qubit) => Add(Operation.On(Gate.X, qubit));

    /// <inheritdoc cref="Gate.Y"/>
    public CircuitBuilder Y(Qubit qubit) => Add(Operation.On(Gate.Y, qubit));

    /// <inheritdoc cref="Gate.Z"/>
    public CircuitBuilder Z(Qubit qubit) => Add(Operation.On(Gate.Z, qubit));

    /// <summary>diag(1, i).</summary>
    public CircuitBuilder S(Qubit qubit) => Phase(qubit, Math.PI / 2);

    /// <summary>diag(1, e^{iπ/4}).</summary>
    public CircuitBuilder T(Qubit qubit) => Phase(qubit, Math.PI / 4);

    /// <inheritdoc cref="Gate.Rx"/>
    public CircuitBuilder Rx(Qubit qubit, double theta) => Add(Operation.On(Gate.Rx, qubit, theta));

    /// <inheritdoc cref="Gate.Ry"/>
    public CircuitBuilder Ry(Qubit qubit, double theta) => Add(Operation.On(Gate.Ry, qubit, theta));

    /// <inheritdoc cref="Gate.Rz"/>
    public CircuitBuilder Rz(Qubit qubit, double theta) => Add(Operation.On(Gate.Rz, qubit, theta));

    /// <inheritdoc cref="Gate.Phase"/>
    public CircuitBuilder Phase(Qubit qubit, double theta) => Add(Operation.On(Gate.Phase, qubit, theta));

    /// <summary>diag(1, e^{iθ}), with θ computed from bits that are already known.</summary>
    public CircuitBuilder Phase(Qubit qubit, Formula theta) =>
        Add(Operation.On(Gate.FeedPhase, qubit) with { Angle = theta });

    /// <inheritdoc cref="Gate.U"/>
    public CircuitBuilder U(Qubit qubit, double theta, double phi, double lambda) =>
        Add(Operation.On(Gate.U, qubit, theta, phi, lambda));

    /// <inheritdoc cref="Gate.Cx"/>
    public CircuitBuilder Cx(Qubit control, Qubit target) => Add(Operation.On(Gate.Cx, control, target));

    /// <summary>Multiplies |11⟩ by −1.</summary>
    public CircuitBuilder Cz(Qubit first, Qubit second) => CPhase(first, second, Math.PI);

    /// <inheritdoc cref="Gate.CPhase"/>
    public CircuitBuilder CPhase(Qubit first, Qubit second, double theta) =>
        Add(Operation.On(Gate.CPhase, first, second, theta));

    /// <inheritdoc cref="Gate.Swap"/>
    public CircuitBuilder Swap(Qubit first, Qubit second) => Add(Operation.On(Gate.Swap, first, second));

    /// <inheritdoc cref="Gate.Reset"/>
    public CircuitBuilder Reset(Qubit qubit) => Add(Operation.On(Gate.Reset, qubit));

    /// <inheritdoc cref="Gate.Barrier"/>
    public CircuitBuilder Barrier() => Add(new Operation(Gate.Barrier, [], [], []));

    /// <inheritdoc cref="Gate.Wait"/>
    public CircuitBuilder Wait(double nanoseconds, IEnumerable<Qubit> qubits, IEnumerable<Mode> modes) =>
        Add(new Operation(Gate.Wait, [.. qubits], [.. modes], [nanoseconds]));

    /// <summary>Takes a register from |0⟩ to Σ c_j |j⟩. The amplitudes must be normalised.</summary>
    public CircuitBuilder Prepare(Register register, params IEnumerable<Complex> amplitudes) =>
        Add(Operation.Preparing(register.Qubits, amplitudes, "state"));

    /// <inheritdoc cref="Gate.Qft"/>
    public CircuitBuilder Qft(Register register) => Add(new Operation(Gate.Qft, register.Qubits, [], []));

    /// <inheritdoc cref="Gate.InverseQft"/>
    public CircuitBuilder InverseQft(Register register) => Add(new Operation(Gate.InverseQft, register.Qubits, [], []));

    /// <inheritdoc cref="Gate.Acd"/>
    public CircuitBuilder Acd(Register register, Mode mode, Complex alpha) =>
        Add(Operation.Displacing(Gate.Acd, register.Qubits, mode, alpha));

    /// <inheritdoc cref="Gate.AcdStar"/>
    public CircuitBuilder AcdStar(Register register, Mode mode, Complex alpha) =>
        Add(Operation.Displacing(Gate.AcdStar, register.Qubits, mode, alpha));

    /// <inheritdoc cref="Gate.Cd"/>
    public CircuitBuilder Cd(Qubit qubit, Mode mode, Complex alpha) =>
        Add(Operation.Displacing(Gate.Cd, [qubit], mode, alpha));

    /// <inheritdoc cref="Gate.Ecd"/>
    public CircuitBuilder Ecd(Qubit qubit, Mode mode, Complex beta) =>
        Add(Operation.Displacing(Gate.Ecd, [qubit], mode, beta));

    /// <inheritdoc cref="Gate.Displace"/>
    public CircuitBuilder Displace(Mode mode, Complex alpha) => Add(Operation.Displacing(Gate.Displace, [], mode, alpha));

    /// <inheritdoc cref="Gate.Rotate"/>
    public CircuitBuilder Rotate(Mode mode, double theta) => Add(new Operation(Gate.Rotate, [], [mode], [theta]));

    /// <inheritdoc cref="Gate.Squeeze"/>
    public CircuitBuilder Squeeze(Mode mode, double r, double theta = 0) =>
        Add(new Operation(Gate.Squeeze, [], [mode], [r, theta]));

    /// <inheritdoc cref="Gate.BeamSplitter"/>
    public CircuitBuilder BeamSplitter(Mode a, Mode b, double theta, double phi = 0) =>
        Add(new Operation(Gate.BeamSplitter, [], [a, b], [theta, phi]));

    /// <summary>exp(i · strength · x · y) for two quadratures, as in <c>Sum(0.5, a.Q, b.P)</c>.</summary>
    public CircuitBuilder Sum(double strength, Quadrature x, Quadrature y) =>
        Add(new Operation(Gate.Sum, [], [x.Mode, y.Mode], [strength, x.Angle, y.Angle]));
}
