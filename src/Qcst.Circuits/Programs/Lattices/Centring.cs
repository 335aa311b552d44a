namespace Qcst.Circuits;

/// <summary>
/// What a program's centre means: a mode is displaced from there to the origin before it is read, and the outputs are shifted
/// back. The lattice then need only span the state's own width, and the cavity stays nearly empty.
/// </summary>
internal static class Centring
{
    private const string RegisterLabel = "centring";

    /// <summary>How many entries a centre has. A calibration has none, since its 'expected' does that job.</summary>
    public static int Places(QcstProgram program) =>
        program.Circuit is { } circuit ? Readings(circuit).Count()
        : program.Definition is { Yields: Yield.QSamples or Yield.QuadratureSamples, UnderTest: null } ? program.Modes
        : 0;

    /// <summary>The program's centre of each mode, which is the origin unless it says otherwise.</summary>
    public static Complex[] OfModes(QcstProgram program) =>
        program.Centre.IsEmpty ? new Complex[program.Modes] : [.. program.Centre];

    /// <summary>A circuit's quadrature readings, in order.</summary>
    public static IEnumerable<Operation> Readings(Circuit circuit) =>
        circuit.Operations.Where(op => op.Gate == Gate.MeasureQuadrature);

    /// <summary>
    /// Whether a displacement moves what an ancilla's register holds, along the quadrature that is read next. Any other
    /// displacement of an ancilla moves its lattice with it.
    /// </summary>
    public static bool MovesRegister(Operation op) => op is { Gate: Gate.Displace, Label: RegisterLabel };

    /// <summary>A user's circuit with each reading centred. The protocols centre their own.</summary>
    public static Circuit Applied(QcstProgram program, Circuit source)
    {
        if (program.Circuit is null || program.Centre.IsEmpty)
        {
            return source;
        }

        var centres = Readings(source).Zip(program.Centre).Where(pair => pair.Second != 0).ToList();
        var shifted = centres.ToDictionary(
            pair => pair.First.Result!,
            pair => Formula.Of(new Reading(pair.First.Result!)) with { Constant = Along(pair.Second, pair.First.Arguments[0]) });
        IEnumerable<Operation> Before(Operation op) =>
            centres.Where(pair => ReferenceEquals(pair.First, op)).SelectMany(pair => Moving(source, op, pair.Second));
        return source with
        {
            Operations = [.. source.Operations.SelectMany(op => Before(op).Append(op))],
            Outputs = [.. source.Outputs.Select(output => Substitution.Apply(output, shifted))],
        };
    }

    /// <summary>The mean of q cos φ + p sin φ in a state with this ⟨a⟩.</summary>
    public static double Along(Complex alpha, double angle) => Math.Sqrt(2) * (alpha * Phasor.Of(-angle)).Real;

    /// <summary>A bright mode detunes a qubit that is coupled to it, so none starts before a real mode has moved.</summary>
    private static Operation[] Moving(Circuit source, Operation reading, Complex centre)
    {
        Operation By(Complex alpha) =>
            Operation.Displacing(Gate.Displace, [], reading.Modes[0], alpha) with { Place = reading.Place };
        double angle = reading.Arguments[0];
        return Pointers.Needs(source, reading)
            ? [By(-centre), new(Gate.Barrier, [], [], [])]
            : [By(-Along(centre, angle) * Phasor.Of(angle) / Math.Sqrt(2)) with { Label = RegisterLabel }];
    }
}
