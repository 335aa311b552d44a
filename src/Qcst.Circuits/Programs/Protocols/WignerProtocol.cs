namespace Qcst.Circuits;

/// <inheritdoc cref="Protocol.Wigner"/>
internal sealed class WignerProtocol : PointProtocol
{
    public override Protocol Protocol => Protocol.Wigner;

    protected override string Bit => "odd";

    protected override ImmutableArray<Complex> PointsFor(int levels) => TomographyPoints.ForWigner(levels);

    /// <summary>
    /// Between the Hadamards each photon adds π to the qubit's phase. The barrier keeps the qubit in |0⟩ till then.
    /// </summary>
    protected override void Couple(CircuitBuilder builder, Qubit qubit, Mode mode, Complex point, bool imaginary) => builder
        .Displace(mode, -point)
        .Barrier()
        .H(qubit)
        .Add(new Operation(Gate.ConditionalRotate, [qubit], [mode], [Math.PI]))
        .H(qubit);

    /// <summary>⟨D(α)(−1)ⁿD(−α)⟩ = ⟨D(2α)(−1)ⁿ⟩, with α counted from the state's offset.</summary>
    protected override double Mean(PureState state, Complex point, bool imaginary) =>
        Sandwich(state, 2 * (point - state.Offsets[0]), n => n % 2 == 0 ? 1 : -1).Real;
}
