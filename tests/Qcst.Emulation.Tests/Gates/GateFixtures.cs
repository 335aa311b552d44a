namespace Qcst.Emulation.Tests;

/// <summary>Circuits built by hand, and ways to compare results.</summary>
internal static class GateFixtures
{
    public static readonly Complex I = Complex.ImaginaryOne;

    /// <summary>Two modes, entangled, displaced and without symmetry.</summary>
    public static PureState Entangled { get; } =
        new([2, 3], [0.5, 0.2 * I, 0.1, -0.3, 0.6, 0.4 + (0.2 * I)], [0.2 - (0.1 * I), 0.15 * I]);

    public static CircuitBuilder Apply(
        this CircuitBuilder builder, Gate gate, Qubit[] qubits, Mode[] modes, params double[] arguments) =>
        builder.Add(new Operation(gate, [.. qubits], [.. modes], [.. arguments]));

    public static Circuit OnModes(int modes, Action<CircuitBuilder, Mode[]> body)
    {
        var builder = new CircuitBuilder();
        body(builder, [.. Enumerable.Range(0, modes).Select(k => builder.AddMode($"a{k}"))]);
        return builder.Build();
    }

    public static Circuit OnQubitAndMode(Action<CircuitBuilder, Qubit, Mode> body) =>
        OnModes(1, (builder, modes) => body(builder, builder.AddQubit("q"), modes[0]));

    public static PureState Number(int n) => PureState.FromFock([.. new Complex[n], 1]);

    public static int Signed(int value, int size) => value < size / 2 ? value : value - size;

    public static Complex[] Window(string name, int bits, double spacing)
    {
        int size = 1 << bits;
        double[] values = [.. Enumerable.Range(0, size).Select(j => name switch
        {
            "gaussian" => Math.Exp(-Math.Pow((j - ((size - 1) / 2.0)) * spacing, 2) / 2),
            "sine" => Math.Sin(Math.PI * (j + 1) / (size + 1)),
            _ => 1,
        })];
        double norm = Math.Sqrt(values.Sum(value => value * value));
        return [.. values.Select(value => new Complex(value / norm, 0))];
    }

    /// <summary>The first half of the transform, after which the registers hold the real and the imaginary part.</summary>
    public static CircuitBuilder Analyse(
        this CircuitBuilder builder, Register re, Register im, Mode mode, double spacing, string window = "gaussian")
    {
        var amplitudes = Window(window, re.Qubits.Length, spacing);
        return builder.Prepare(re, amplitudes).Prepare(im, amplitudes)
            .Acd(re, mode, I * spacing / 2).Acd(im, mode, -spacing).Acd(re, mode, I * spacing / 2).InverseQft(re).InverseQft(im);
    }

    /// <summary>Reads a register and reports its signed value.</summary>
    public static void Read(this CircuitBuilder builder, Register register, string name)
    {
        int size = 1 << register.Qubits.Length;
        var terms = register.Qubits.Select((qubit, k) => new Term(builder.Measure(qubit, $"{name}{k}").Name, 1 << k));
        builder.Output(name, new Formula { Linear = [.. terms], Wrap = size });
    }

    public static Circuit Husimi(int bits, double spacing, string window = "gaussian") => OnModes(1, (builder, modes) =>
    {
        Register re = builder.AddRegister("j", bits), im = builder.AddRegister("k", bits);
        builder.Analyse(re, im, modes[0], spacing, window).Read(re, "re");
        builder.Read(im, "im");
    });

    public static Circuit Transfer(int bits, double spacing) => OnModes(1, (builder, modes) =>
    {
        Register re = builder.AddRegister("j", bits), im = builder.AddRegister("k", bits);
        int size = 1 << bits;
        double step = Math.PI / (size * spacing);
        builder.Analyse(re, im, modes[0], spacing);
        for (int k = 0; k < bits; k++)
        {
            double angle = Math.PI * (size - 1) * Signed(1 << k, size) / size;
            builder.Phase(re.Qubits[k], angle).Phase(im.Qubits[k], angle);
        }

        builder.AcdStar(re, modes[0], -step / 2).AcdStar(im, modes[0], -I * step).AcdStar(re, modes[0], -step / 2);
    });

    /// <summary>Two modes sampled one after the other, on the same registers or on four.</summary>
    public static Circuit TwoModeHusimi(int bits, double spacing, bool reuse, double mixing = 0) => OnModes(2, (builder, modes) =>
    {
        Register[] registers = [.. Enumerable.Range(0, reuse ? 2 : 4).Select(k => builder.AddRegister($"r{k}", bits))];
        if (mixing != 0)
        {
            builder.BeamSplitter(modes[0], modes[1], mixing, 0.4);
        }

        builder.Analyse(registers[0], registers[1], modes[0], spacing);
        if (reuse)
        {
            ReadBoth(0, "a");
            registers.SelectMany(register => register.Qubits).ToList().ForEach(qubit => builder.Reset(qubit));
        }

        builder.Analyse(registers[^2], registers[^1], modes[1], spacing);
        if (!reuse)
        {
            ReadBoth(0, "a");
        }

        ReadBoth(registers.Length - 2, "b");

        void ReadBoth(int first, string name)
        {
            builder.Read(registers[first], $"{name}_re");
            builder.Read(registers[first + 1], $"{name}_im");
        }
    });

    /// <summary>Dithered adaptive rounds on one qubit: equal weak ones on q, then halving ones on p.</summary>
    public static Circuit Rounds(int dither, int weak, int sharp, double largest, int cells = 64) =>
        OnQubitAndMode((builder, qubit, mode) =>
        {
            var random = new Random(5);
            var first = Axis("u", weak, _ => 0.18 * I);
            builder.Output("x", new Formula { Table = Table(first, () => random.Next(cells)) });
            var second = Axis("v", sharp, round => Math.ScaleB(largest, -round));
            builder.Output(
                "y", new Formula(
                    0.5)
                { Linear = [.. second.Select((bit, k) => new Term(bit, 1 << k))], Wrap = 1 << second.Count });

            LookupTable Table(List<string> bits, Func<double> entry) =>
                new([.. bits], [.. Enumerable.Range(0, 1 << bits.Count).Select(_ => entry())]);

            List<string> Axis(string name, int rounds, Func<int, Complex> alpha)
            {
                List<string> bits = [.. Enumerable.Range(0, dither).Select(k => builder.AddRandomBit($"{name}_dither{k}").Name)];
                for (int round = 0; round < rounds; round++)
                {
                    builder.H(qubit).Cd(qubit, mode, alpha(round))
                        .Phase(qubit, new Formula { Table = Table(bits, () => 6 * random.NextDouble()) }).H(qubit);
                    var bit = builder.Measure(qubit, $"{name}{round}");
                    builder.If(bit, body => body.X(qubit));
                    bits.Add(bit.Name);
                }

                return bits;
            }
        });

    /// <summary>The transform with oscillator ancillas, which are modes 0 and 1.</summary>
    public static Circuit OscillatorTransform(bool measured)
    {
        var builder = new CircuitBuilder();
        Mode one = builder.AddAncilla("one"), two = builder.AddAncilla("two"), mode = builder.AddMode("a");
        double root = Math.Sqrt(2);
        builder.Sum(1 / root, one.Q, mode.Q).Sum(root, two.Q, mode.P).Sum(1 / root, one.Q, mode.Q)
            .Sum(0.5 / root, one.P, mode.P).Sum(-1 / root, two.P, mode.Q).Sum(0.5 / root, one.P, mode.P);
        if (measured)
        {
            builder.Measure(one.P, "x");
            builder.Measure(two.P, "y");
        }

        return builder.Build();
    }

    public static double Mean(this Distribution distribution, Func<ImmutableArray<double>, double> value) =>
        distribution.Outcomes.Sum(outcome => outcome.Probability * value(outcome.Values));

    public static double Variance(this Distribution distribution, int output = 0) =>
        distribution.Mean(values => values[output] * values[output]) - Math.Pow(distribution.Mean(values => values[output]), 2);

    public static double At(this Distribution distribution, params double[] wanted) =>
        distribution.Mean(values => values.Zip(wanted).All(pair => Math.Abs(pair.First - pair.Second) < 1e-6) ? 1 : 0);

    /// <summary>The largest difference in any outcome's probability.</summary>
    public static double Gap(this Distribution first, Distribution second)
    {
        var tally = new OutcomeTally<double>((a, b) => a + b);
        first.Outcomes.ToList().ForEach(outcome => tally.Add(outcome.Values.AsSpan(), outcome.Probability));
        second.Outcomes.ToList().ForEach(outcome => tally.Add(outcome.Values.AsSpan(), -outcome.Probability));
        return tally.Entries.Max(entry => Math.Abs(entry.Total));
    }

    public static Distribution Frequencies(this IEnumerable<Shot> shots)
    {
        var tally = new OutcomeTally<double>((a, b) => a + b);
        var all = shots.ToList();
        all.ForEach(shot => tally.Add(shot.Values.AsSpan(), 1.0 / all.Count));
        return new Distribution([], [.. tally.Entries.Select(entry => new Outcome(entry.Values, entry.Total))]);
    }
}
