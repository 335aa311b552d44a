namespace Qcst.Compiler.Tests;

/// <summary>Short ways to write and count the circuits in the gate passes' tests.</summary>
internal static class Sketch
{
    public static Circuit Of(int qubits, Action<CircuitBuilder, ImmutableArray<Qubit>, Mode> write)
    {
        var builder = new CircuitBuilder();
        write(builder, builder.AddRegister("r", qubits).Qubits, builder.AddMode("m"));
        return builder.Build();
    }

    /// <summary>The two-register transform up to its inverse QFTs, and then either measurements or the last three ACDs.</summary>
    public static Circuit Transform(int bits, double spacing, bool measured)
    {
        var builder = new CircuitBuilder();
        var (mode, first, second) = (builder.AddMode("m"), builder.AddRegister("a", bits), builder.AddRegister("b", bits));
        var (half, step) = (new Complex(0, spacing / 2), Math.PI / ((1 << bits) * spacing));
        builder.Prepare(first, Gaussian(bits, spacing)).Prepare(second, Gaussian(bits, spacing))
            .Acd(first, mode, half).Acd(second, mode, -spacing).Acd(first, mode, half).InverseQft(first).InverseQft(second);
        if (!measured)
        {
            return builder.AcdStar(first, mode, -step / 2).AcdStar(second, mode, new Complex(0, -step))
                .AcdStar(first, mode, -step / 2).Build();
        }

        foreach (var qubit in first.Qubits.AddRange(second.Qubits))
        {
            builder.Measure(qubit, $"c{qubit.Index}");
        }

        return builder.Build().ForItsOutputs();
    }

    public static Circuit ForItsOutputs(this Circuit circuit) => circuit with { OnlyOutputsMatter = true };

    public static Complex[] Gaussian(int bits, double spacing) =>
        State(bits, j => Math.Exp(-Math.Pow((j - (((1 << bits) - 1) / 2.0)) * spacing, 2) / 2));

    public static Complex[] State(int bits, Func<int, Complex> amplitude)
    {
        Complex[] state = [.. Enumerable.Range(0, 1 << bits).Select(amplitude)];
        double norm = Math.Sqrt(state.Sum(c => c.Norm()));
        return [.. state.Select(c => c / norm)];
    }

    public static int Count(this Circuit circuit, Gate gate) => circuit.Operations.Count(op => op.Gate == gate);

    public static Gate[] Gates(this Circuit circuit) => [.. circuit.Operations.Select(op => op.Gate)];
}
