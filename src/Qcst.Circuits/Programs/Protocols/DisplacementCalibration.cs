namespace Qcst.Circuits;

/// <inheritdoc cref="Protocol.CalibrateDisplacement"/>
internal sealed class DisplacementCalibration : ProtocolDefinition
{
    public override Protocol Protocol => Protocol.CalibrateDisplacement;

    public override Yield Yields => Yield.DisplacementSamples;

    public override ImmutableArray<string> Keys => ["dither", "gate", "deviation", "slot_ns"];

    public override TestedGate UnderTest { get; } = new(Gate.Displace, ["alpha"]);

    /// <summary>The ideal density of one output, at some distance from the true value.</summary>
    public static double Response(QcstProgram program, double miss)
    {
        double deviation = program.Calibration!.Deviation;
        return program.Window == Window.Gaussian
            ? Math.Exp(-miss * miss / (2 * deviation * deviation)) / (Math.Sqrt(2 * Math.PI) * deviation)
            : WindowResponse(program, miss);
    }

    /// <summary>
    /// The same for the window itself, which repeats every π/λ. Only the Gaussian one has an oscillator to stand in for.
    /// </summary>
    public static double WindowResponse(QcstProgram program, double miss)
    {
        var plan = RegisterPlans.Main(program);
        double spacing = program.Spacing!.Value;
        var sum = plan.Window.Amplitudes(plan.Bits, plan.Spacing)
            .Select((c, j) => c * Phasor.Of(2 * spacing * miss * j))
            .Aggregate(Complex.Add);
        return sum.Norm() * spacing / Math.PI;
    }

    public override ProgramFault? Fault(QcstProgram program) => UnderTest.Fault(program, needsProbe: false);

    public override Circuit Source(QcstProgram program) => Loop(program, onLattice: true);

    public override Circuit Ideal(QcstProgram program) => Loop(program, onLattice: false);

    /// <summary>The SUM gates carry the gain, and the program's spacing is that of the LCD itself.</summary>
    public override double AncillaStep(QcstProgram program) => Math.Sqrt(8) * program.Calibration!.Deviation;

    public override Func<ImmutableArray<double>, double> Density(QcstProgram program, InputState seen)
    {
        var truth = program.Calibration!.Actual;
        return point => Response(program, point[0] - truth[0]) * Response(program, point[1] - truth[1]);
    }

    /// <summary>
    /// Reads a displacement from the phase of a loop in phase space. With <paramref name="onLattice"/> the loop is the paper's
    /// LCD, D(q₁ − i q₂) scaled, and otherwise its oscillator circuit. The two give the same outputs.
    /// </summary>
    private Circuit Loop(QcstProgram program, bool onLattice)
    {
        var builder = new CircuitBuilder();
        var mode = builder.AddMode("cavity");
        var (first, second) = (builder.AddAncilla(onLattice ? "im" : "re"), builder.AddAncilla(onLattice ? "re" : "im"));
        var (outer, inner, sign) = onLattice ? (mode.P, mode.Q, -1) : (mode.Q, mode.P, 1);
        double gain = sign / (2 * program.Calibration!.Deviation);
        builder.Sandwich((gain, first.Q, outer), (gain, second.Q, inner));
        builder.Add(UnderTest.Slot(program));
        builder.Sandwich((-gain, first.Q, outer), (-gain, second.Q, inner));
        var (re, im) = onLattice ? (second, first) : (first, second);
        return builder
            .Output("re", Formula.Of(builder.Measure(re.P, "re"), -1 / (Math.Sqrt(2) * gain)))
            .Output("im", Formula.Of(builder.Measure(im.P, "im"), -1 / (Math.Sqrt(2) * gain)))
            .Build();
    }
}
