using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>
/// One qubit and one mode of few photons, both driven for a long time, as optimised pulses have them. In the plain Fock basis
/// the generator is constant through each sample, so its exponential is summed as a series, with no splitting. Whenever weight
/// nears the last level, it adds levels and goes back.
/// </summary>
/// <param name="drives">What sounds.</param>
/// <param name="qubit">The qubit's drive.</param>
/// <param name="mode">The mode's drive.</param>
internal sealed class DimPair(Drives drives, Drive qubit, Drive mode)
{
    /// <summary>Past this many photons a frame that moves with the drive needs far fewer levels.</summary>
    public const double MostPhotons = 64;

    /// <summary>Briefer overlaps come from skew between the lines, and have a cheaper method.</summary>
    public const int ShortestStretch = 33;

    private const int SamplesInALeg = 16, EdgeLevels = 2;
    private const double LargestExponent = 5;

    private readonly QubitRates qubitRates = drives.Device.Qubits[qubit.Channel.Qubit];
    private readonly ModeRates modeRates = drives.Device.Modes[mode.Channel.Mode];

    public int Mode => mode.Channel.Mode;

    /// <summary>Null unless one qubit and one mode are all that is driven, and the mode's drive alone leaves it dim.</summary>
    public static DimPair? For(Drives drives)
    {
        var moved = Complex.Zero;
        return drives is { OnPairs: [], OnQubits: [var qubit], OnModes: [{ Channel.Qubit: < 0 } mode] }
            && drives.Length >= ShortestStretch
            && Array.TrueForAll(mode.Samples, sample => (moved += sample).Magnitude < Math.Sqrt(MostPhotons))
            ? new(drives, qubit, mode)
            : null;
    }

    /// <summary>Evolves some columns of weight 1 in all, each ordered by the qubit's level and then by photons.</summary>
    /// <param name="data">The columns.</param>
    /// <param name="levels">The mode's levels in them.</param>
    /// <param name="patterns">The pattern of all the qubits at each level of the driven one.</param>
    /// <param name="damping">A further rate at which every amplitude decays.</param>
    /// <param name="samples">The part of the stretch.</param>
    /// <param name="accuracy">The weight allowed in the last levels, and the error of a step.</param>
    public (Complex[] Data, int Levels, double Edge) Evolve(
        Complex[] data, int levels, Pattern[] patterns, double damping, (long From, long To) samples, Accuracy accuracy)
    {
        var state = new Block(data, levels, Simd.Padded(levels + EdgeLevels));
        var (generator, before, edge) = (GeneratorFor(state, patterns, damping), state.Values.ToArray(), 0.0);
        for (long from = samples.From; from < samples.To;)
        {
            long to = Math.Min(samples.To, from + SamplesInALeg);
            state.Values.CopyTo(before, 0);
            var leg = new Leg(generator, state, qubit.Samples.AsSpan((int)from..(int)to), mode.Samples.AsSpan((int)from..(int)to))
            {
                Negligible = accuracy.StepError * accuracy.StepError,
            };
            Simd.Run(ref leg);
            if (state.EdgeWeight() is var weight && weight > accuracy.Tail)
            {
                before.CopyTo(state.Values, 0);
                state = new Block(state.ToColumns(), state.Levels, state.Levels + Simd.MostLanes);
                (generator, before) = (GeneratorFor(state, patterns, damping), new double[state.Values.Length]);
                continue;
            }

            (from, edge) = (to, Math.Max(edge, weight));
        }

        return (state.ToColumns(), state.Levels, edge);
    }

    /// <summary>−iH − ½ΣL†L without the drives, and the ladder operators. The mode's dephasing is on its drive.</summary>
    private Generator GeneratorFor(Block state, Pattern[] patterns, double damping)
    {
        int levels = state.Levels, size = patterns.Length * levels;
        var generator =
            new Generator(patterns.Length, new double[size], new double[size], new double[levels], new double[levels]);
        for (int place = 0; place < size; place++)
        {
            var (k, n) = Math.DivRem(place, levels);
            var spectrum = modeRates.SpectrumFor(patterns[k]) + new Spectrum(drives.ModeShifts[Mode], 0);
            generator.Energies[place] = qubitRates.Energy(k) + (k * drives.QubitShifts[qubit.Channel.Qubit]) + spectrum.Energy(n);
            generator.Decays[place] =
                damping + ((qubitRates.JumpRate(k) + (n * modeRates.Noise.Down) + ((n + 1) * modeRates.Noise.Up)) / 2);
            (generator.Raising[n], generator.Lowering[n]) = (Math.Sqrt(n), Math.Sqrt((n + 1) % levels));
        }

        return generator;
    }

    /// <summary>The zeros at the ends of the ladder operators' rows keep the neighbouring rows out.</summary>
    private sealed record Generator(int QubitLevels, double[] Energies, double[] Decays, double[] Raising, double[] Lowering)
    {
        public double Bound { get => field > 0 ? field : field = Energies.Zip(Decays, double.Hypot).Max(); }
    }

    /// <summary>The real parts of all the rows and then the imaginary parts, with a margin on each side.</summary>
    private sealed class Block
    {
        public const int Margin = Simd.MostLanes;

        public Block(Complex[] columns, int levels, int widened)
        {
            (Levels, Size) = (widened, columns.Length / levels * widened);
            Circuits.MemoryBudget.Require(4 * 16.0 * Size, "the state of the qubits and modes", RowState.Remedy);
            (Values, Terms) = (new double[2 * (Size + Margin)], new double[4 * (Size + Margin)]);
            foreach (var (index, amplitude) in columns.Index())
            {
                int place = Margin + (index / levels * widened) + (index % levels);
                (Values[place], Values[place + Size]) = (amplitude.Real, amplitude.Imaginary);
            }
        }

        public int Levels { get; }

        public int Size { get; }

        public double[] Values { get; }

        /// <summary>Room for two terms of a series.</summary>
        public double[] Terms { get; }

        public Complex[] ToColumns() =>
            [.. Enumerable.Range(Margin, Size).Select(at => new Complex(Values[at], Values[at + Size]))];

        public double EdgeWeight()
        {
            double weight = 0;
            for (int end = Margin + Levels; end <= Margin + (2 * Size); end += Levels)
            {
                foreach (double part in Values.AsSpan(end - EdgeLevels, EdgeLevels))
                {
                    weight += part * part;
                }
            }

            return weight;
        }
    }

    private readonly unsafe ref struct Leg(Generator generator, Block state, Span<Complex> onQubit, Span<Complex> onMode)
        : ISimdKernel
    {
        private readonly Span<Complex> qubitDrive = onQubit, modeDrive = onMode;

        /// <summary>The squared norm of the error allowed in a step.</summary>
        public double Negligible { get; init; }

        [MethodImpl(Simd.Kernel)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            fixed (double* values = &state.Values[Block.Margin], terms = &state.Terms[Block.Margin])
            {
                for (int sample = 0; sample < qubitDrive.Length; sample++)
                {
                    var (half, push) = (qubitDrive[sample] / 2, modeDrive[sample]);
                    double bound = generator.Bound + (2 * Size(half)) + (2 * Math.Sqrt(state.Levels) * Size(push));
                    double pieces = Math.Ceiling(bound / LargestExponent);
                    for (int piece = 0; piece < pieces; piece++)
                    {
                        // The sum cannot also be the first term, as each place needs its neighbours unchanged.
                        double* term = terms, next = terms + (state.Terms.Length / 2);
                        new Span<double>(values, 2 * state.Size).CopyTo(new Span<double>(term, 2 * state.Size));
                        for (int order = 1; ; order++)
                        {
                            double norm = Add<T>(term, next, values, 1 / (order * pieces), half, push);
                            double ratio = bound / pieces / (order + 1);
                            if (!(norm * ratio * ratio > Negligible))
                            {
                                break;
                            }

                            double* spent = term;
                            term = next;
                            next = spent;
                        }
                    }
                }
            }
        }

        private static double Size(Complex value) => Math.Abs(value.Real) + Math.Abs(value.Imaginary);

        /// <summary>Sets next = scale · G · term, and adds it to the sum. H has w b† + εa† and their conjugates.</summary>
        /// <returns>Its squared norm.</returns>
        [MethodImpl(Simd.Kernel)]
        private double Add<T>(double* term, double* next, double* sum, double scale, Complex w, Complex push)
            where T : struct, ILanes<T>
        {
            int levels = state.Levels, size = state.Size, top = generator.QubitLevels - 1;
            T pushRe = T.All(push.Real), pushIm = T.All(push.Imaginary), factor = T.All(scale), norm = T.All(0);
            fixed (double* energies = generator.Energies, decays = generator.Decays)
            fixed (double* raising = generator.Raising, lowering = generator.Lowering)
            {
                for (int row = 0, k = 0; row < size; row += levels, k = k == top ? 0 : k + 1)
                {
                    // A level that is not there is stood in for by this one, with no coupling.
                    int under = k > 0 ? -levels : 0, over = k < top ? levels : 0;
                    double rise = Math.Sqrt(k), fall = k < top ? Math.Sqrt(k + 1) : 0;
                    T riseRe = T.All(rise * w.Real), riseIm = T.All(rise * w.Imaginary);
                    T fallRe = T.All(fall * w.Real), fallIm = T.All(fall * w.Imaginary);
                    for (int n = 0; n < levels; n += T.Count)
                    {
                        double* re = term + row + n, im = re + size;
                        T up = T.Load(raising + n), down = T.Load(lowering + n), energy = T.Load(energies + (k * levels) + n);
                        T upRe = up * T.Load(re - 1), upIm = up * T.Load(im - 1);
                        T downRe = down * T.Load(re + 1), downIm = down * T.Load(im + 1);
                        T ownRe = T.Load(re), ownIm = T.Load(im), decay = T.Load(decays + (k * levels) + n);
                        T underRe = T.Load(re + under), underIm = T.Load(im + under);
                        T overRe = T.Load(re + over), overIm = T.Load(im + over);

                        T hRe = T.MultiplySubtract(pushIm, upIm - downIm, T.MultiplyAdd(pushRe, upRe + downRe, energy * ownRe))
                            + T.MultiplySubtract(riseIm, underIm, riseRe * underRe)
                            + T.MultiplyAdd(fallRe, overRe, fallIm * overIm);
                        T hIm = T.MultiplyAdd(pushIm, upRe - downRe, T.MultiplyAdd(pushRe, upIm + downIm, energy * ownIm))
                            + T.MultiplyAdd(riseIm, underRe, riseRe * underIm)
                            + T.MultiplySubtract(fallIm, overRe, fallRe * overIm);
                        T newRe = factor * T.MultiplySubtract(decay, ownRe, hIm);
                        T newIm = T.All(-scale) * T.MultiplyAdd(decay, ownIm, hRe);
                        newRe.Store(next + row + n);
                        newIm.Store(next + size + row + n);
                        (T.Load(sum + row + n) + newRe).Store(sum + row + n);
                        (T.Load(sum + size + row + n) + newIm).Store(sum + size + row + n);
                        norm += T.MultiplyAdd(newRe, newRe, newIm * newIm);
                    }
                }
            }

            return norm.Sum();
        }
    }
}
