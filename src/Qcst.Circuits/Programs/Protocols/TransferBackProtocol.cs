namespace Qcst.Circuits;

/// <inheritdoc cref="Protocol.TransferBack"/>
internal sealed class TransferBackProtocol : TransferProtocol
{
    private const int MostBits = 6;

    public override Protocol Protocol => Protocol.TransferBack;

    public override Yield Yields => Yield.InputState;

    public override ImmutableArray<string> Keys => ["squeezing"];

    public override bool StartsEmpty => true;

    public override ProgramFault? Fault(QcstProgram program) => program switch
    {
        { Input: not { Modes: 1, Components.Length: 1 } } =>
            new("input", "a transfer back writes a pure state of one mode", "Give one."),
        { Bits: > MostBits } => new("bits", $"a state can be loaded into at most {MostBits} bits a register", "Use fewer."),
        _ => null,
    };

    public override int MostBitsSearched(QcstProgram program) => MostBits;

    /// <summary>The ancillas are first filled by a transfer.</summary>
    public override Circuit Ideal(QcstProgram program) => ThereAndBack(Source(program));

    /// <summary>Loads what an ideal transfer would leave in the registers, then runs the transfer backwards.</summary>
    public override Circuit Completed(QcstProgram program, Circuit lowered)
    {
        var stored = Reference.For(program).Stored;
        var (re, im) = (stored[0], stored[1]);
        var overlap = Overlap(program.Input!.Components[0].State, program.Squeezing, reach: re.Coordinates.Max(Math.Abs) / 2);
        Complex[] amplitudes = [.. im.Coordinates.SelectMany(y => re.Coordinates.Select(x => overlap(new Complex(x, y) / 2)))];
        double norm = Math.Sqrt(amplitudes.Sum(c => c.Norm()));
        if (!(norm > 1e-100))
        {
            throw new QcstException("the state lies wholly outside the registers' lattice", "Use a smaller spacing.")
            {
                Place = "spacing",
            };
        }

        var load = Operation.Preparing([.. re.Register.Qubits, .. im.Register.Qubits], amplitudes.Select(c => c / norm), "state");
        return lowered with { Operations = [load, .. Undo(lowered)] };
    }

    /// <summary>⟨α|S(r)†|ψ⟩, from the position wavefunction of S(r)|α⟩, which is e^{r/2} ⟨e^r x|α⟩.</summary>
    /// <param name="state">ψ.</param>
    /// <param name="squeezing">r.</param>
    /// <param name="reach">The largest real or imaginary part of α that will be asked for.</param>
    private static Func<Complex, Complex> Overlap(PureState state, double squeezing, double reach)
    {
        if (squeezing == 0)
        {
            return alpha => state.CoherentOverlap(alpha);
        }

        // Past a turning point by this much, a wavefunction is below 1e-13.
        const double Tail = 8;
        double stretch = Math.Exp(squeezing), radius = Math.Sqrt((2 * state.Levels[0]) - 1) + Tail;
        var centre = Math.Sqrt(2) * state.Offsets[0];

        // The sum is exact if the step resolves the highest momentum of the product.
        double highestMomentum = Math.Abs(centre.Imaginary) + radius + (stretch * ((Math.Sqrt(2) * reach) + Tail));
        double step = 2 * Math.PI / highestMomentum;
        var samples = Enumerable.Range(0, (int)(2 * radius / step) + 2)
            .Select(index => centre.Real - radius + (index * step))
            .Select(x => (X: x, Value: step * Math.Sqrt(stretch) * state.Wavefunction(x)))
            .ToList();
        return alpha =>
        {
            var coherent = PureState.Coherent(alpha);
            return samples.Select(at => Complex.Conjugate(coherent.Wavefunction(stretch * at.X)) * at.Value)
                .Aggregate(Complex.Add);
        };
    }
}
