namespace Qcst.Circuits;

/// <inheritdoc cref="Protocol.Quadrature"/>
internal sealed class QuadratureProtocol : ProtocolDefinition
{
    public override Protocol Protocol => Protocol.Quadrature;

    public override Yield Yields => Yield.QuadratureSamples;

    public override ImmutableArray<string> Keys => ["max_fock", "angle", "dither"];

    public override bool ReadsSharply => true;

    public override ProgramFault? Fault(QcstProgram program) => InputFault(program)
        ?? (program.Modes > 1 ? new("input", "a quadrature measurement reads one mode", "Give a state of one mode.") : null);

    public override Circuit Source(QcstProgram program) => Protocols.Quadrature(program.Angle, Centring.OfModes(program)[0]);

    public override Complex[] StartingCentres(QcstProgram program) => Centring.OfModes(program);

    /// <summary>The limit of the source for an infinitely wide window.</summary>
    public override Circuit Ideal(QcstProgram program)
    {
        var builder = new CircuitBuilder();
        builder.Measure(new Quadrature(builder.AddMode("cavity"), program.Angle), "x");
        return builder.Build();
    }

    public override int MostBitsSearched(QcstProgram program) => QcstProgram.MostBits;

    public override Func<ImmutableArray<double>, double> Density(QcstProgram program, InputState seen) =>
        point => seen.Components.Sum(part => part.Weight * part.State.Wavefunction(point[0], program.Angle).Norm());
}
