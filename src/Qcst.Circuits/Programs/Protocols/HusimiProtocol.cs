namespace Qcst.Circuits;

/// <inheritdoc cref="Protocol.Husimi"/>
internal class HusimiProtocol : ProtocolDefinition
{
    public override Protocol Protocol => Protocol.Husimi;

    public override Yield Yields => Yield.QSamples;

    public override ImmutableArray<string> Keys => ["max_fock", "squeezing", "dither"];

    public override ProgramFault? Fault(QcstProgram program) => InputFault(program);

    public override Circuit Source(QcstProgram program) => Protocols.Sampling(program);

    public override Circuit Ideal(QcstProgram program) => Protocols.IdealSampling(program);

    /// <summary>The centre as the outputs see it, stretched by the Gaussian transform.</summary>
    public override Complex[] ExpectedCentres(QcstProgram program)
    {
        double stretch = Math.Exp(program.Squeezing);
        return [.. Centring.OfModes(program).Select(centre => new Complex(centre.Real * stretch, centre.Imaginary / stretch))];
    }

    public override Complex[] StartingCentres(QcstProgram program) => Centring.OfModes(program);

    public override Func<ImmutableArray<double>, double> Density(QcstProgram program, InputState seen)
    {
        var centres = ExpectedCentres(program);
        return point =>
        {
            Complex[] alphas =
                [.. centres.Select((centre, mode) => new Complex(point[2 * mode], point[(2 * mode) + 1]) - centre)];
            double overlap = seen.Components.Sum(part => part.Weight * part.State.CoherentOverlap(alphas).Norm());
            return overlap / Math.Pow(Math.PI, seen.Modes);
        };
    }
}
