namespace Qcst.Circuits;

/// <summary>
/// Tomography that reads one bit a shot at each of some points of phase space. A program is a scan over its points, and the
/// circuit is that of its first setting.
/// </summary>
internal abstract class PointProtocol : ProtocolDefinition
{
    // The weight that a state may have above the levels that its points are chosen for.
    private const double FaintTail = 1e-3;

    private const double FurthestPoint = 50;

    public override Yield Yields => Yield.CircuitResults;

    public override ImmutableArray<string> Keys => ["max_fock", "points"];

    public override bool SpendsSpareError => false;

    /// <summary>Whether each point takes two settings, for a real and an imaginary part.</summary>
    public virtual bool HasParts => false;

    /// <summary>The name of its one bit and output.</summary>
    protected abstract string Bit { get; }

    /// <summary>The Fock levels that the program's state may fill.</summary>
    public static int LevelsOf(QcstProgram program) => program.MaxFock + 1 ?? FockLevels.Holding(program.Input!, FaintTail);

    public override bool NeedsRegisters(QcstProgram program) => false;

    public override ProgramFault? Fault(QcstProgram program) => InputFault(program) ?? program switch
    {
        { Modes: > 1 } => new("input", "this protocol reads one mode", "Give a state of one mode."),
        _ when SizeKey(program) is { } key => new(key, "this protocol reads one bit, and has no register to size", "Remove it."),
        _ when program.Scan.Any(axis => axis.Key == ScanKey.Part && axis.Values.Any(part => part is not (0 or 1))) =>
            new("scan", "a part is 0 for the real one or 1 for the imaginary one", "Give [0], [1] or [0, 1]."),
        _ => PointsFault(program),
    };

    /// <summary>The same program, with its points and parts chosen if it has left them open.</summary>
    public QcstProgram Filled(QcstProgram program) => program with
    {
        Points = program.Points.IsEmpty ? PointsFor(LevelsOf(program)) : program.Points,
        Scan = HasParts && program.Scan.IsEmpty ? [new ScanAxis(ScanKey.Part, [0, 1])] : program.Scan,
    };

    public (Complex Point, bool Imaginary) FirstSetting(QcstProgram program)
    {
        var filled = Filled(program);
        return (filled.Points[0], filled.Scan is [{ Values: [1, ..] }]);
    }

    public override Circuit Source(QcstProgram program)
    {
        var builder = new CircuitBuilder();
        var (mode, qubit) = (builder.AddMode("cavity"), builder.AddQubit("probe"));
        var (point, imaginary) = FirstSetting(program);
        Couple(builder, qubit, mode, point, imaginary);
        builder.Measure(qubit, Bit);
        return builder.Build();
    }

    public override Distribution Probabilities(QcstProgram program, InputState input)
    {
        var (point, imaginary) = FirstSetting(program);
        double mean = input.Components.Sum(part => part.Weight * Mean(part.State, point, imaginary));
        return new([Bit], [new Outcome([0], (1 + mean) / 2), new Outcome([1], (1 - mean) / 2)]);
    }

    /// <summary>Σ conj(ψ_m) ⟨m|D(β)|n⟩ sign(n) ψ_n, over the amplitudes that a state has about its offset.</summary>
    protected static Complex Sandwich(PureState state, Complex beta, Func<int, double> sign)
    {
        var (amplitudes, levels) = (state.Amplitudes, state.Amplitudes.Length);
        var matrix = Fock.Displacement(beta, levels, levels);
        Complex sum = 0;
        for (int m = 0; m < levels; m++)
        {
            for (int n = 0; n < levels; n++)
            {
                sum += Complex.Conjugate(amplitudes[m]) * matrix[(m * levels) + n] * sign(n) * amplitudes[n];
            }
        }

        return sum;
    }

    protected abstract ImmutableArray<Complex> PointsFor(int levels);

    /// <summary>Takes the qubit from |0⟩ to a state whose ⟨Z⟩ is <see cref="Mean"/>.</summary>
    protected abstract void Couple(CircuitBuilder builder, Qubit qubit, Mode mode, Complex point, bool imaginary);

    /// <summary>What is measured, from −1 to 1, in closed form.</summary>
    protected abstract double Mean(PureState state, Complex point, bool imaginary);

    private static string? SizeKey(QcstProgram program) =>
        program.Bits is not null ? "bits"
        : program.Spacing is not null ? "spacing"
        : program.Window is not null ? "window"
        : null;

    private ProgramFault? PointsFault(QcstProgram program)
    {
        const int Most = ProgramSettings.MostSettings;
        var points = program.Points;
        if (points.IsEmpty)
        {
            int levels = LevelsOf(program);
            return TomographyPoints.Settings(levels) < Most
                ? null
                : new(
                    program.MaxFock is null ? "input" : "max_fock",
                    $"a state on {levels} levels takes more settings than the limit of {Most}",
                    "Give 'points' of your own, or a lower 'max_fock'.");
        }

        int settings = points.Length * (Filled(program).Scan is [var parts, ..] ? parts.Values.Length : 1);
        string? cause =
            settings > Most ? $"the points take {settings} settings, and the limit is {Most}"
            : !points.All(point => point.Magnitude <= FurthestPoint) ? $"a point is further than {FurthestPoint} from the origin"
            : points.Distinct().Count() < points.Length ? "a point is listed twice"
            : null;
        return cause is null ? null : new("points", cause, "Remove some, or leave the choice of 'points' to the compiler.");
    }
}
