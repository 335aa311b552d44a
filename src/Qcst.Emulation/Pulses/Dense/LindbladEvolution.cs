using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>The master equation on a <see cref="JointSystem"/>, for a density matrix held column by column.</summary>
internal sealed class LindbladEvolution(JointSystem system, Accuracy accuracy) : DenseEvolution(system, accuracy)
{
    private readonly List<BandMatrix> jumps = [];
    private BandMatrix generator = new(0);
    private (int Mode, BandMatrix Operator)[] jitters = [];

    protected override double Bound => (2 * generator.Bound) + jumps.Select(jump => jump.Bound).Sum(bound => bound * bound);

    protected override void Prepare(long sample, Complex[] centres)
    {
        if (generator.Size != Dimension)
        {
            generator = new BandMatrix(Dimension);
            MakeJumps();
        }

        generator.Clear();
        System.AddGenerator(generator, Levels, sample, centres);
        foreach (var (mode, jitter) in jitters)
        {
            // The number operator in the displaced frame is n + ca† + c*a, apart from a constant that changes nothing.
            var (c, rate) = (centres[mode], System.Drives.Device.Modes[mode].Noise.Dephasing);
            var square =
                ModeOperator.Hermitian(c, c * c, 2 * c) with { Constant = c.Norm(), Number = 1 + (2 * c.Norm()), Quartic = 1 };
            jitter.Clear();
            System.AddOnMode(jitter, Levels, mode, Math.Sqrt(rate) * (ModeOperator.Hermitian(c) with { Number = 1 }));
            System.AddOnMode(generator, Levels, mode, -rate / 2 * square);
        }
    }

    /// <summary>dρ/dt = M + M†, with M = ρG† + ½ΣLρL†.</summary>
    protected override void Apply(Complex[] state, Complex[] slope)
    {
        generator.ApplyAdjointOnRight(state, slope);
        jumps.ForEach(jump => jump.AddSandwich(0.5, state, slope));
        AddAdjoint(slope, Dimension);
    }

    protected override double[] Populations(int mode) => DensityState.Populations(Data, Dimension, Levels, mode);

    protected override int[] Axes(int[] levels) => DensityState.Axes(System.Patterns.Length, levels);

    /// <summary>An element is one vector, so that conjugating it is one exclusive or.</summary>
    [MethodImpl(Simd.Kernel)]
    private static void AddAdjoint(Complex[] matrix, int size)
    {
        var elements = MemoryMarshal.Cast<Complex, Vector128<double>>(matrix.AsSpan());
        var imaginarySign = Vector128.Create(0.0, -0.0);
        for (int column = 0; column < size; column++)
        {
            var above = elements.Slice(column * size, column + 1);
            for (int row = 0, mirror = column; row < above.Length; row++, mirror += size)
            {
                var sum = above[row] + (elements[mirror] ^ imaginarySign);
                above[row] = sum;
                elements[mirror] = sum ^ imaginarySign;
            }
        }
    }

    private void MakeJumps()
    {
        var device = System.Drives.Device;
        jitters = [.. System.Modes.Where(mode => device.Modes[mode].Noise.Dephasing > 0)
            .Select(mode => (mode, new BandMatrix(Dimension)))];
        jumps.Clear();
        jumps.AddRange(jitters.Select(jitter => jitter.Operator));
        BandMatrix Jump()
        {
            jumps.Add(new BandMatrix(Dimension));
            return jumps[^1];
        }

        foreach (int qubit in System.Qubits)
        {
            // An unresolved transmon is held without its anharmonicity,
            // at which the two decays' interference turns and averages out.
            var noise = device.Qubits[qubit].Noise;
            BandMatrix lower = Jump(), upper = System.Resolves(qubit) ? lower : Jump();
            System.AddLadder(lower, Levels, qubit, -1, level => level == 1 ? Math.Sqrt(noise.Down) : 0);
            System.AddLadder(upper, Levels, qubit, -1, level => level == 2 ? Math.Sqrt(2 * noise.Down) : 0);
            System.AddLadder(Jump(), Levels, qubit, +1, level => level == 0 ? Math.Sqrt(noise.Up) : 0);
            System.AddLadder(Jump(), Levels, qubit, 0, level => level * Math.Sqrt(noise.Dephasing));
        }

        foreach (int mode in System.Modes)
        {
            System.AddOnMode(Jump(), Levels, mode, new ModeOperator(Lower: Math.Sqrt(device.Modes[mode].Noise.Down)));
            System.AddOnMode(Jump(), Levels, mode, new ModeOperator(Raise: Math.Sqrt(device.Modes[mode].Noise.Up)));
        }
    }
}
