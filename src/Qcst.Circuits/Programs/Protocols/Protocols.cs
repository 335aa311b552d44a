namespace Qcst.Circuits;

/// <summary>The paper's circuits, with oscillator ancillas and SUM gates.</summary>
public static class Protocols
{
    private static readonly double Root2 = Math.Sqrt(2);

    /// <summary>
    /// The coherent state transform. Each mode's state moves into two ancillas, with amplitude ⟨α|S(r)†|ψ⟩ at momenta
    /// (2 Re α, 2 Im α), and the mode is left in S(r)|0⟩.
    /// </summary>
    public static Circuit Transfer(int modes = 1, double squeezing = 0)
    {
        var builder = new CircuitBuilder();
        foreach (var (mode, suffix) in AddModes(builder, modes))
        {
            var (re, im) = Couple(builder, mode, suffix, squeezing);
            double stretch = Math.Exp(squeezing);
            builder.Sandwich((1 / (Root2 * stretch), re.P, mode.P), (-stretch / Root2, im.P, mode.Q));
        }

        return builder.Build();
    }

    /// <summary>Samples the joint Q function of the modes, as the outputs re and im, or re_1, im_1, re_2 and so on.</summary>
    public static Circuit Husimi(int modes = 1, double squeezing = 0)
    {
        var builder = new CircuitBuilder();
        foreach (var (mode, suffix) in AddModes(builder, modes))
        {
            SampleTogether(builder, mode, suffix, squeezing, centre: 0);
        }

        return builder.Build();
    }

    /// <summary>
    /// Copies x = q cos φ + p sin φ onto an ancilla's momentum and reads it, as the output x. An ancilla in vacuum adds
    /// 1/4 to the variance; the wide windows that the compiler gives this ancilla make the reading sharp.
    /// </summary>
    public static Circuit Quadrature(double angle = 0) => Quadrature(angle, centre: 0);

    /// <summary>The same, after the mode has been moved from a centre to the origin.</summary>
    internal static Circuit Quadrature(double angle, Complex centre)
    {
        var builder = new CircuitBuilder();
        var (mode, pointer) = (builder.AddMode("cavity"), builder.AddAncilla("x"));
        if (centre != 0)
        {
            builder.Displace(mode, -centre).Barrier();
        }

        builder.Sum(Root2, pointer.Q, new Quadrature(mode, angle));
        Report(builder, "x", pointer, 1 / Root2, centre == 0 ? 0 : Centring.Along(centre, angle));
        return builder.Build();
    }

    /// <summary>
    /// Husimi sampling, after the gate under test if there is one, in the form that the program's construction needs.
    /// </summary>
    internal static Circuit Sampling(QcstProgram program) =>
        Sampling(program, program.SamplesInTurn ? SampleInTurn : SampleTogether);

    /// <summary>
    /// Exact Husimi sampling. For one mode in a pure state it is the paper's circuit. Otherwise it is an equivalent with one
    /// ancilla a mode, because every further oscillator multiplies the emulator's work by the size of a grid.
    /// </summary>
    internal static Circuit IdealSampling(QcstProgram program) =>
        Sampling(program, program.Input is { Modes: > 1 } or { Components.Length: > 1 } ? SampleSharply : SampleTogether);

    /// <summary>Takes the input to the state whose plain Q function the program samples, less the expected centres.</summary>
    internal static Circuit BeforeSampling(QcstProgram program)
    {
        var builder = new CircuitBuilder();
        foreach (var (mode, _) in AddProbe(builder, program).Where(_ => program.Squeezing != 0))
        {
            builder.Squeeze(mode, -program.Squeezing);
        }

        return builder.Build();
    }

    private static Circuit Sampling(QcstProgram program, Action<CircuitBuilder, Mode, string, double, Complex> sample)
    {
        var builder = new CircuitBuilder();
        foreach (var ((mode, suffix), centre) in AddProbe(builder, program).Zip(program.Definition.ExpectedCentres(program)))
        {
            sample(builder, mode, suffix, program.Squeezing, centre);
        }

        return builder.Build();
    }

    private static List<(Mode Mode, string Suffix)> AddModes(CircuitBuilder builder, int modes)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(modes);
        return
        [
            .. Enumerable
                .Range(1, modes)
                .Select(k => modes == 1 ? "" : $"_{k}")
                .Select(suffix => (builder.AddMode("cavity" + suffix), suffix)),
        ];
    }

    /// <summary>
    /// Any gate under test, then each mode brought back near the origin so that a bright state needs no wider register.
    /// </summary>
    private static List<(Mode Mode, string Suffix)> AddProbe(CircuitBuilder builder, QcstProgram program)
    {
        var modes = AddModes(builder, program.Modes);
        if (program.Calibration is not null)
        {
            builder.Add(program.Definition.UnderTest!.Slot(program));
        }

        if (program.Calibration is not null || !program.Centre.IsEmpty)
        {
            foreach (var ((mode, _), centre) in modes.Zip(program.Definition.StartingCentres(program)))
            {
                builder.Displace(mode, -centre);
            }

            // A bright mode detunes a qubit that is coupled to it, so no qubit may start before the probe is back.
            builder.Barrier();
        }

        return modes;
    }

    /// <summary>Half of one SUM gate on each side of another, which is the exponential of the sum of their generators.</summary>
    internal static void Sandwich(
        this CircuitBuilder builder,
        (double Strength, Quadrature X, Quadrature Y) outer,
        (double Strength, Quadrature X, Quadrature Y) inner) =>
        builder
            .Sum(outer.Strength / 2, outer.X, outer.Y)
            .Sum(inner.Strength, inner.X, inner.Y)
            .Sum(outer.Strength / 2, outer.X, outer.Y);

    private static (Mode Re, Mode Im) Couple(CircuitBuilder builder, Mode mode, string suffix, double squeezing)
    {
        var (re, im) = (builder.AddAncilla("re" + suffix), builder.AddAncilla("im" + suffix));
        double stretch = Math.Exp(squeezing);
        builder.Sandwich((Root2 * stretch, re.Q, mode.Q), (Root2 / stretch, im.Q, mode.P));
        return (re, im);
    }

    private static void SampleTogether(CircuitBuilder builder, Mode mode, string suffix, double squeezing, Complex centre)
    {
        var (re, im) = Couple(builder, mode, suffix, squeezing);
        Report(builder, "re" + suffix, re, 0.5, centre.Real);
        Report(builder, "im" + suffix, im, 0.5, centre.Imaginary);
    }

    /// <summary>A weak reading of q, then a reading of p by an ancilla with a wide window.</summary>
    private static void SampleInTurn(CircuitBuilder builder, Mode mode, string suffix, double squeezing, Complex centre)
    {
        ReadWeakly(builder, mode, suffix, squeezing, centre);
        var im = builder.AddAncilla("im" + suffix);
        Report(builder.Sum(Root2 * Math.Exp(-squeezing), im.Q, mode.P), "im" + suffix, im, 0.5, centre.Imaginary);
    }

    /// <summary>The limit of <see cref="SampleInTurn"/> for an infinitely wide window.</summary>
    private static void SampleSharply(CircuitBuilder builder, Mode mode, string suffix, double squeezing, Complex centre)
    {
        ReadWeakly(builder, mode, suffix, squeezing, centre);
        Report(builder, "im" + suffix, mode, Math.Exp(-squeezing) / Root2, centre.Imaginary);
    }

    /// <summary>A reading of q whose own noise, and whose kick to p, are just what Q has on each axis.</summary>
    private static void ReadWeakly(CircuitBuilder builder, Mode mode, string suffix, double squeezing, Complex centre)
    {
        var re = builder.AddAncilla("re" + suffix);
        Report(builder.Sum(Math.Exp(squeezing), re.Q, mode.Q), "re" + suffix, re, 1 / Root2, centre.Real);
    }

    private static void Report(CircuitBuilder builder, string name, Mode read, double scale, double centre) =>
        builder.Output(name, Formula.Of(builder.Measure(read.P, name), scale) with { Constant = centre });
}
