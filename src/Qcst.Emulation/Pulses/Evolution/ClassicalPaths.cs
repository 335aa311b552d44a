using System.Runtime.CompilerServices;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>What fixes the classical motion of a mode, and so is shared by all the rows that follow one path.</summary>
/// <param name="Spectrum">The mode's Hamiltonian without its drives.</param>
/// <param name="Signs">The levels of the qubits whose longitudinal drives sound.</param>
/// <param name="Start">α at the start.</param>
internal readonly record struct PathKey(Spectrum Spectrum, Pattern Signs, Complex Start);

/// <summary>
/// The classical motion of a mode for several patterns of the qubits, one in each vector lane. Each defines a frame
/// Factor · D(α) e^{−iθn}, in which the drive and the rotation are gone. What is left is small: Kerr terms, and the damping of a
/// trajectory that has not jumped.
/// </summary>
internal sealed unsafe class ClassicalPaths
{
    private const int Width = Simd.MostLanes;

    // The rows of the table of lanes. After them come the signs of each drive.
    private const int Frequencies = 0, Kerrs = Width, Alphas = 2 * Width, Angles = 4 * Width, Phases = 5 * Width,
        Decays = 6 * Width, Signs = 7 * Width;

    private readonly double[] lanes;
    private readonly Drive[] drives;
    private readonly JumpRates noise;
    private readonly Accuracy accuracy;
    private readonly double fastest, strongestKerr;

    public ClassicalPaths(ReadOnlySpan<PathKey> keys, Drive[] drives, JumpRates noise, Accuracy accuracy)
    {
        (this.drives, this.noise, this.accuracy, lanes) = (drives, noise, accuracy, new double[Signs + (Width * drives.Length)]);
        for (int lane = 0; lane < keys.Length; lane++)
        {
            var ((frequency, kerr), signs, start) = keys[lane];
            (lanes[Frequencies + lane], lanes[Kerrs + lane]) = (frequency, kerr);
            (lanes[Alphas + lane], lanes[Alphas + Width + lane]) = (start.Real, start.Imaginary);
            (fastest, strongestKerr) = (Math.Max(fastest, Math.Abs(frequency)), Math.Max(strongestKerr, Math.Abs(kerr)));
            for (int drive = 0; drive < drives.Length; drive++)
            {
                lanes[Signs + (Width * drive) + lane] = drives[drive].Sign(signs);
            }
        }
    }

    public required double Time { get; set; }

    /// <summary>The point about which jumps are taken. It follows the plain drives.</summary>
    public required Complex Centre { get; set; }

    public Complex Alpha(int lane) => new(lanes[Alphas + lane], lanes[Alphas + Width + lane]);

    /// <summary>θ, over the last leg.</summary>
    public double Angle(int lane) => lanes[Angles + lane];

    /// <summary>The phase and damping, over the last leg.</summary>
    public Complex Factor(int lane) => Math.Exp(-lanes[Decays + lane]) * Phasor.Of(lanes[Phases + lane]);

    /// <summary>
    /// Follows the paths towards a time, for as long as the residual terms leave the states near their present radius.
    /// </summary>
    /// <param name="end">Where to stop at the latest, in samples.</param>
    /// <param name="radius">The largest radius of a state in its frame.</param>
    /// <param name="residual">
    /// Gathers the residual terms. Null if there are none, and the leg then always reaches the end.
    /// </param>
    public void Leg(long end, double radius, ResidualSteps? residual)
    {
        lanes.AsSpan(Angles..Signs).Clear();
        fixed (double* table = lanes)
        {
            var kernel = new Kernel(this, table, end, radius, residual);
            Simd.Run(ref kernel);
        }
    }

    private readonly struct Kernel(
        ClassicalPaths paths, double* table, long end, double radius, ResidualSteps? residual) : ISimdKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            var motion = new Motion<T>(table, paths.noise);
            double relaxation = (paths.noise.Down + paths.noise.Up) / 2, strain = 0;
            for (long change = 0; paths.Time < end && strain < 1 && residual?.IsFull != true;)
            {
                long sample = (long)paths.Time;
                change = sample < change ? change : Drives.NextChange(paths.drives, sample, end);
                var force = Force<T>(sample, out LeanComplex push);

                // In a step a path may turn only a little, and move too little for its Kerr phase to outrun Simpson's rule.
                T photons = motion.Last.Norm(), power = force.Norm();
                double bend = 6 * paths.strongestKerr * (Math.Sqrt((photons * photons).Sum()) + (radius * radius));
                double rate = paths.fastest + relaxation + bend, rush = paths.strongestKerr * (power * power).Sum(),
                    h = change - paths.Time;
                while (rate * h > paths.accuracy.StepAngle || rush * h * h * h * h * h > 100 * paths.accuracy.StepError)
                {
                    h = Math.Min(h / 2, paths.accuracy.StepAngle / rate);
                }

                LeanComplex before = paths.Centre, after = before + new LeanComplex(h * push.Im, -h * push.Re);
                motion.Move(h, force);
                if (residual is not null)
                {
                    motion.Gather(h, before, after, residual.Add(h));
                    strain += h * (bend + (40 * relaxation));
                }

                paths.Centre = after;
                paths.Time = h == change - paths.Time ? change : paths.Time + h;
            }

            motion.Last.Store(table + Alphas, table + Alphas + Width);
        }

        /// <summary>ε for each path, and the part of it that comes from plain drives.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private ComplexLanes<T> Force<T>(long sample, out LeanComplex plain)
            where T : struct, ILanes<T>
        {
            ComplexLanes<T> force = default;
            plain = default;
            double* signs = table + Signs;
            foreach (var drive in paths.drives)
            {
                var value = drive.Samples[sample];
                force += ComplexLanes<T>.All(value) * T.Load(signs);
                plain = drive.Channel.Qubit < 0 ? plain + (LeanComplex)value : plain;
                signs += Width;
            }

            return force;
        }
    }

    /// <summary>The latest step: α at its start, middle and end, and e^{iθ} at its end.</summary>
    private struct Motion<T>(double* table, JumpRates noise)
        where T : struct, ILanes<T>
    {
        public ComplexLanes<T> Last = ComplexLanes<T>.Load(table + Alphas, table + Alphas + Width);

        private readonly T frequency = T.Load(table + Frequencies), kerr = T.Load(table + Kerrs),
            damping = T.All((noise.Down - noise.Up) / 2);
        private ComplexLanes<T> first, middle, turn = ComplexLanes<T>.All(1);
        private T halfAdvance, advance;

        /// <summary>A Runge–Kutta step. The integrals along it follow by Simpson's rule.</summary>
        [MethodImpl(Simd.Kernel)]
        public void Move(double h, in ComplexLanes<T> force)
        {
            T whole = T.All(h), half = T.All(h / 2), sixth = T.All(h * (1.0 / 6)), four = T.All(4);
            ComplexLanes<T> start = Last, k1 = Velocity(start, force), k2 = Velocity(start + (k1 * half), force);
            ComplexLanes<T> k3 = Velocity(start + (k2 * half), force), k4 = Velocity(start + (k3 * whole), force);
            ComplexLanes<T> stop = start + ((k1 + k2 + k2 + k3 + k3 + k4) * sixth),
                between = ((start + stop) * T.All(0.5)) + ((k1 - k4) * T.All(h / 8));
            T n0 = start.Norm(), n1 = between.Norm(), n2 = stop.Norm(), bend = kerr * sixth;
            advance = T.MultiplyAdd(bend + bend, n0 + (four * n1) + n2, whole * frequency);
            halfAdvance = T.MultiplyAdd(bend, (T.All(2.5) * n0) + (four * n1) - (T.All(0.5) * n2), half * frequency);
            Accumulate(Angles, advance);
            Accumulate(Phases, (T.All(0.5) * bend * ((n0 * n0) + (four * n1 * n1) + (n2 * n2)))
                - (sixth * (start + (between * four) + stop).TimesConjugate(force).Re));
            first = start;
            middle = between;
            Last = stop;
        }

        /// <summary>
        /// Writes the step as a node, in the turning frame. The centre moves from one point to another meanwhile.
        /// </summary>
        [MethodImpl(Simd.Kernel)]
        public void Gather(double h, LeanComplex before, LeanComplex after, double* node)
        {
            ComplexLanes<T> atStart = turn, atMiddle = atStart * SmallTurn(halfAdvance), atEnd = atStart * SmallTurn(advance);
            ComplexLanes<T> b0 = first * atStart, b1 = middle * atMiddle, b2 = Last * atEnd;
            ResidualSteps.Write(node, ResidualSteps.Part.Linear, h, b0, b1, b2);
            ResidualSteps.Write(node, ResidualSteps.Part.Square, h, b0 * b0, b1 * b1, b2 * b2);
            turn = atEnd;
            if (noise.Down + noise.Up > 0)
            {
                GatherDamping(h, before, after, node, atStart, atMiddle);
            }
        }

        /// <summary>e^{ix} for |x| below about 0.1.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static ComplexLanes<T> SmallTurn(T x)
        {
            T s = x * x;
            return new(
                T.MultiplyAdd(s, T.MultiplyAdd(s, T.MultiplyAdd(s, T.All(-1.0 / 720), T.All(1.0 / 24)), T.All(-0.5)), T.All(1)),
                T.MultiplyAdd(x * s, T.MultiplyAdd(s, T.All(1.0 / 120), T.All(-1.0 / 6)), x));
        }

        [MethodImpl(Simd.Kernel)]
        private readonly void GatherDamping(
            double h, LeanComplex before, LeanComplex after, double* node,
            in ComplexLanes<T> atStart, in ComplexLanes<T> atMiddle)
        {
            ComplexLanes<T> d0 = first - ComplexLanes<T>.All(before), d1 = middle - ComplexLanes<T>.All(0.5 * (before + after)),
                d2 = Last - ComplexLanes<T>.All(after);
            T four = T.All(4);
            ResidualSteps.Write(node, ResidualSteps.Part.Distance, h, d0 * atStart, d1 * atMiddle, d2 * turn);
            Accumulate(Decays, T.MultiplyAdd(T.All(h * (1.0 / 12) * (noise.Down + noise.Up)),
                d0.Norm() + (four * d1.Norm()) + d2.Norm(), T.All(h / 2 * noise.Up)));
            Accumulate(Phases, T.All(h * (1.0 / 3)) * damping
                * (d0.TimesConjugate(first).Im + (four * d1.TimesConjugate(middle).Im) + d2.TimesConjugate(Last).Im));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly void Accumulate(int row, T amount) => (T.Load(table + row) + amount).Store(table + row);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly ComplexLanes<T> Velocity(ComplexLanes<T> alpha, in ComplexLanes<T> force)
        {
            T rate = T.MultiplyAdd(kerr, alpha.Norm(), frequency);
            return new(
                T.MultiplyAdd(rate, alpha.Im, T.MultiplySubtract(damping, alpha.Re, force.Im)),
                T.MultiplySubtract(rate, alpha.Re, T.MultiplySubtract(damping, alpha.Im, T.All(0) - force.Re)));
        }
    }
}
