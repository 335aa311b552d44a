namespace Qcst.Circuits;

/// <summary>
/// What a program's centre means: a mode is displaced from there to the origin before it is read, and the outputs are shifted
/// back. The lattice then need only span the state's own width, and the cavity stays nearly empty.
/// </summary>
internal static class Centring
{
    /// <summary>How many entries a centre has. A calibration has none, since its 'expected' does that job.</summary>
    public static int Places(QcstProgram program) =>
        program.Circuit is { } circuit ? Readings(circuit).Count()
        : program.Definition is { Yields: Yield.QSamples or Yield.QuadratureSamples, UnderTest: null } ? program.Modes
        : 0;

    /// <summary>The program's centre of each mode, which is the origin unless it says otherwise.</summary>
    public static Complex[] OfModes(QcstProgram program) => program.Centre.IsEmpty ? new Complex[program.Modes] : [.. program.Centre];

    /// <summary>The quadrature readings of a circuit's real modes, in order.</summary>
    public static IEnumerable<Operation> Readings(Circuit circuit) => circuit.Operations.Where(op => Pointers.Needs(circuit, op));

    /// <summary>A user's circuit with each of those readings centred. The protocols centre their own.</summary>
    public static Circuit Applied(QcstProgram program, Circuit source)
    {
        if (program.Circuit is null || program.Centre.IsEmpty)
        {
            return source;
        }

        var centres = Readings(source).Zip(program.Centre).Where(pair => pair.Second != 0)
            .ToDictionary(pair => pair.First.Result!, pair => (Reading: pair.First, Alpha: pair.Second));
        var shifted = centres.ToDictionary(
            centre => centre.Key,
            centre => Formula.Of(new Reading(centre.Key)) with { Constant = Along(centre.Value.Alpha, centre.Value.Reading.Arguments[0]) });
        IEnumerable<Operation> Centred(Operation op) => op.Result is not null && centres.TryGetValue(op.Result, out var centre)
            ? [Operation.Displacing(Gate.Displace, [], op.Modes[0], -centre.Alpha) with { Place = op.Place }, new(Gate.Barrier, [], [], []), op]
            : [op];
        return source with
        {
            Operations = [.. source.Operations.SelectMany(Centred)],
            Outputs = [.. source.Outputs.Select(output => Substitution.Apply(output, shifted))],
        };
    }

    /// <summary>The mean of q cos φ + p sin φ in a state with this ⟨a⟩.</summary>
    public static double Along(Complex alpha, double angle) => Math.Sqrt(2) * (alpha * Phasor.Of(-angle)).Real;
}
