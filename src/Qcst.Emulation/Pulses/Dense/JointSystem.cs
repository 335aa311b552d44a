using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// Some qubits and modes as one dense space, with the general Hamiltonian on it. Each mode has one displaced frame, which moves
/// with its plain drive. An index is pattern · (amplitudes of the modes) + the modes' index.
/// </summary>
/// <param name="drives">What sounds.</param>
/// <param name="qubits">The qubits, the first varying fastest among the patterns.</param>
/// <param name="modes">The modes that evolve. The others only add to the dimension.</param>
/// <param name="pairs">The controlled phases to include.</param>
/// <param name="others">The levels of the remaining qubits.</param>
/// <param name="resolved">A bit for each qubit whose energies are in the generator. The driven ones must be.</param>
internal sealed class JointSystem(Drives drives, int[] qubits, int[] modes, List<Drive> pairs, Pattern others, ulong resolved)
{
    private static readonly Complex MinusI = new(0, -1);

    private readonly DeviceRates device = drives.Device;

    public Drives Drives => drives;

    public int[] Qubits => qubits;

    public int[] Modes => modes;

    public Pattern[] Patterns { get; } = PatternsOf(drives.Device, qubits, others);

    public static Pattern[] PatternsOf(DeviceRates device, int[] qubits, Pattern others) => qubits.Aggregate(
        new[] { others },
        (patterns, qubit) =>
        [.. Enumerable.Range(0, device.Qubits[qubit].Levels).SelectMany(level => patterns.Select(p => p.With(qubit, level)))]);

    public bool Resolves(int qubit) => ((resolved >> qubit) & 1) != 0;

    /// <summary>The velocity of each mode's frame during a sample.</summary>
    public Complex[] Velocities(long sample)
    {
        var velocities = new Complex[device.Modes.Length];
        foreach (var drive in drives.OnModes.Where(drive => drive.Channel.Qubit < 0 && modes.Contains(drive.Channel.Mode)))
        {
            velocities[drive.Channel.Mode] += MinusI * drive.Samples[sample];
        }

        return velocities;
    }

    /// <summary>
    /// The energy that the frames' photons give a pattern through its unresolved qubits. It is large and commutes with the rest,
    /// so <see cref="AddGenerator"/> leaves it out, together with those qubits' own energies.
    /// </summary>
    public double FrameEnergy(Pattern pattern, Complex[] centres) =>
        modes.Sum(mode => device.Modes[mode].SpectrumFor(pattern.Without(resolved)).ClassicalEnergy(centres[mode].Norm()));

    /// <summary>Adds −iH − ½ΣL†L, for every Lindblad operator but the modes' dephasing.</summary>
    public void AddGenerator(BandMatrix matrix, int[] levels, long sample, Complex[] centres)
    {
        for (int index = 0; index < Patterns.Length; index++)
        {
            var pattern = Patterns[index];
            Complex constant = 0;
            foreach (int qubit in qubits)
            {
                var rates = device.Qubits[qubit];
                double energy = (Resolves(qubit) ? rates.Energy(pattern[qubit]) : 0)
                    + (pattern[qubit] * drives.QubitShifts[qubit]);
                constant -= new Complex(rates.JumpRate(pattern[qubit]) / 2, energy);
            }

            foreach (var pair in pairs)
            {
                constant += pair.Selects(pattern) ? MinusI * pair.Samples[sample].Real : 0;
            }

            AddOnQubits(matrix, levels, index, index, constant);
            foreach (int mode in modes)
            {
                AddOnMode(matrix, levels, index, mode, ModeGenerator(mode, pattern, sample, centres[mode]));
            }
        }

        var crossed = device.CrossKerr.Where(pair => modes.Contains(pair.First) && modes.Contains(pair.Second));
        foreach (var (first, second, kerr) in crossed)
        {
            AddProduct(matrix, levels, (first, MinusI * kerr * Photons(centres[first])), (second, Photons(centres[second])));
        }

        foreach (var drive in drives.OnQubits.Where(drive => qubits.Contains(drive.Channel.Qubit)))
        {
            AddLadder(matrix, levels, drive.Channel.Qubit, +1, level =>
                MinusI * drive.Samples[sample] * Math.Sqrt(level + 1) / 2);
            AddLadder(matrix, levels, drive.Channel.Qubit, -1, level =>
                MinusI * Complex.Conjugate(drive.Samples[sample]) * Math.Sqrt(level) / 2);
        }
    }

    /// <summary>Adds Σ element(k) |k + step⟩⟨k| on a qubit.</summary>
    public void AddLadder(BandMatrix matrix, int[] levels, int qubit, int step, Func<int, Complex> element)
    {
        int stride = qubits.TakeWhile(other => other != qubit)
            .Aggregate(1, (product, other) => product * device.Qubits[other].Levels);
        for (int index = 0; index < Patterns.Length; index++)
        {
            int level = Patterns[index][qubit];
            if (level + step >= 0 && level + step < device.Qubits[qubit].Levels)
            {
                AddOnQubits(matrix, levels, index + (step * stride), index, element(level));
            }
        }
    }

    /// <summary>Adds an operator on a mode, whatever the qubits hold.</summary>
    public void AddOnMode(BandMatrix matrix, int[] levels, int mode, in ModeOperator op)
    {
        for (int index = 0; index < Patterns.Length; index++)
        {
            AddOnMode(matrix, levels, index, mode, op);
        }
    }

    private static ModeOperator Photons(Complex centre) =>
        ModeOperator.Hermitian(centre) with { Number = 1, Constant = centre.Norm() };

    /// <summary>Adds the product of two operators that each move a mode of their own by one level at most.</summary>
    private static void AddProduct(BandMatrix matrix, int[] levels, (int Mode, ModeOperator Op) a, (int Mode, ModeOperator Op) b)
    {
        Complex[] Elements(int mode, ModeOperator op, int shift) => [.. Enumerable.Range(0, levels[mode])
            .Select(level => level + shift < 0 || level + shift >= levels[mode] ? 0 : op.Element(level, shift))];
        int strideA = FockBlock.SizeOf(levels.AsSpan(a.Mode + 1)), strideB = FockBlock.SizeOf(levels.AsSpan(b.Mode + 1));
        for (int shifts = 0; shifts < 9; shifts++)
        {
            int shiftA = (shifts / 3) - 1, shiftB = (shifts % 3) - 1;
            Complex[] ofA = Elements(a.Mode, a.Op, shiftA), ofB = Elements(b.Mode, b.Op, shiftB);
            var diagonal = matrix.Diagonal((shiftA * strideA) + (shiftB * strideB), 0, matrix.Size);
            for (int index = 0; index < diagonal.Length; index++)
            {
                diagonal[index] += ofA[index / strideA % ofA.Length] * ofB[index / strideB % ofB.Length];
            }
        }
    }

    private static void AddOnQubits(BandMatrix matrix, int[] levels, int to, int from, Complex element)
    {
        if (element != 0)
        {
            int size = FockBlock.SizeOf(levels);
            foreach (ref var value in matrix.Diagonal((from - to) * size, to * size, (to + 1) * size).AsSpan(to * size, size))
            {
                value += element;
            }
        }
    }

    private static void AddOnMode(BandMatrix matrix, int[] levels, int pattern, int mode, in ModeOperator op)
    {
        int size = FockBlock.SizeOf(levels), stride = FockBlock.SizeOf(levels.AsSpan(mode + 1)), count = levels[mode];
        for (int shift = -2; shift <= 2; shift++)
        {
            if (op.Element(2, shift) == 0 && op.Element(3, shift) == 0 && op.Element(4, shift) == 0)
            {
                continue;
            }

            var diagonal = matrix.Diagonal(shift * stride, pattern * size, (pattern + 1) * size).AsSpan(pattern * size, size);
            for (int level = Math.Max(0, -shift); level < Math.Min(count, count - shift); level++)
            {
                var element = op.Element(level, shift);
                for (int start = level * stride; start < size; start += stride * count)
                {
                    foreach (ref var value in diagonal.Slice(start, stride))
                    {
                        value += element;
                    }
                }
            }
        }
    }

    private ModeOperator ModeGenerator(int mode, Pattern pattern, long sample, Complex centre)
    {
        var (rates, noise) = (device.Modes[mode], device.Modes[mode].Noise);
        Complex force = 0;
        foreach (var drive in drives.OnModes)
        {
            force += drive.Channel.Mode == mode && drive.Channel.Qubit >= 0 ? drive.Sign(pattern) * drive.Samples[sample] : 0;
        }

        var spectrum = rates.SpectrumFor(pattern) + new Spectrum(drives.ModeShifts[mode], 0);
        double energy = (spectrum + (-1 * rates.SpectrumFor(pattern.Without(resolved)))).ClassicalEnergy(centre.Norm())
            + (2 * (force * Complex.Conjugate(centre)).Real);

        // With jumps taken about the centre, its own decay is a classical force.
        var pull = ModeOperator.Hermitian(force + (MinusI * (noise.Down - noise.Up) / 2 * centre)) with { Constant = energy };
        return (MinusI * (ModeOperator.Displaced(spectrum, centre) + pull))
            + new ModeOperator(-noise.Up / 2, -(noise.Down + noise.Up) / 2);
    }
}
