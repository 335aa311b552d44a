namespace Qcst.Circuits;

/// <inheritdoc cref="Protocol.Characteristic"/>
internal sealed class CharacteristicProtocol : PointProtocol
{
    public override Protocol Protocol => Protocol.Characteristic;

    public override bool HasParts => true;

    protected override string Bit => "minus";

    protected override ImmutableArray<Complex> PointsFor(int levels) => TomographyPoints.ForCharacteristic(levels);

    /// <summary>The branches end β apart, so ⟨X⟩ = Re ⟨D(β)⟩. A phase of π/2 on |1⟩ makes that the imaginary part.</summary>
    protected override void Couple(CircuitBuilder builder, Qubit qubit, Mode mode, Complex point, bool imaginary) => builder
        .H(qubit)
        .Add(Operation.Displacing(Gate.Cd, [qubit], mode, point / 2))
        .Add(Operation.On(Gate.Phase, qubit, imaginary ? Math.PI / 2 : 0))
        .H(qubit);

    /// <summary>An offset γ gives the phase of D(−γ) D(β) D(γ) = e^{2i Im(βγ*)} D(β).</summary>
    protected override double Mean(PureState state, Complex point, bool imaginary)
    {
        var value = Sandwich(state, point, _ => 1) * Phasor.Of(2 * (point * Complex.Conjugate(state.Offsets[0])).Imaginary);
        return imaginary ? value.Imaginary : value.Real;
    }
}
