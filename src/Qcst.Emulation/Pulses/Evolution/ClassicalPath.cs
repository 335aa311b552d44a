using System.Runtime.CompilerServices;
using Qcst.Circuits;
using static Qcst.Emulation.LeanComplex;

namespace Qcst.Emulation;

/// <summary>
/// The classical motion of a mode for one pattern of the qubits. It defines the frame Factor · D(α) e^{−iθn}, in which the drive
/// and the rotation are gone. What is left is small: Kerr terms, and the damping of a trajectory that has not jumped.
/// </summary>
/// <param name="spectrum">The mode's Hamiltonian without its drive.</param>
/// <param name="noise">Its loss and heating.</param>
/// <param name="drive">ε for each sample, or null for none.</param>
/// <param name="centreDrive">The part of that which moves the point about which jumps are taken.</param>
/// <param name="accuracy">Sets the step.</param>
internal sealed class ClassicalPath(Spectrum spectrum, JumpRates noise, Complex[]? drive, Complex[]? centreDrive, Accuracy accuracy)
{
    private readonly double frequency = spectrum.Frequency, kerr = spectrum.Kerr;
    private readonly double damping = (noise.Down - noise.Up) / 2, relaxation = (noise.Down + noise.Up) / 2;

    // α at the start, middle and end of the latest step, and e^{iθ} at its end.
    private LeanComplex first, middle, last, turn, centre;
    private double phase, decay;

    public double Time { get; set; }

    public Complex Alpha { get => last; set => last = value; }

    public Complex Centre { get => centre; set => centre = value; }

    /// <summary>θ, over the last leg.</summary>
    public double Angle { get; private set; }

    /// <summary>The phase and damping, over the last leg.</summary>
    public Complex Factor { get; private set; }

    /// <summary>
    /// Follows the path towards a time, for as long as the residual terms leave the state near its present radius in phase space.
    /// </summary>
    /// <param name="end">Where to stop at the latest, in samples.</param>
    /// <param name="radius">The state's radius in the frame.</param>
    /// <param name="residual">Gathers the residual terms. Null if there are none, and the leg then always reaches the end.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Leg(long end, double radius, ResidualSteps? residual)
    {
        (Angle, phase, decay, turn) = (0, 0, 0, new LeanComplex(1, 0));
        double strain = 0;
        for (long change = 0; Time < end && strain < 1 && residual?.IsFull != true;)
        {
            long sample = (long)Time;
            change = sample < change ? change : Drives.NextChange(centreDrive, sample, Drives.NextChange(drive, sample, end));
            LeanComplex force = drive?[sample] ?? Complex.Zero, push = centreDrive?[sample] ?? Complex.Zero;
            double h = StepWithin(change - Time, force, radius);
            Move(h, force);
            if (residual is not null)
            {
                Gather(h, new LeanComplex(h / 2 * push.Im, -h / 2 * push.Re), residual);
                strain += h * ((6 * Math.Abs(kerr) * (Norm(middle) + (3 * radius * Math.Sqrt(Norm(middle))))) + (40 * relaxation));
            }

            centre += new LeanComplex(h * push.Im, -h * push.Re);
            Time = h == change - Time ? change : Time + h;
        }

        Factor = Math.Exp(-decay) * Phasor.Of(phase);
    }

    /// <summary>e^{ix} for |x| below about 0.1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static LeanComplex SmallTurn(double x)
    {
        double s = x * x;
        return new(1 + (s * (-0.5 + (s * ((1.0 / 24) - (s * (1.0 / 720)))))), x + (x * s * ((s * (1.0 / 120)) - (1.0 / 6))));
    }

    /// <summary>A step in which the path turns little, and the drive moves it too little for the Kerr phase to outrun Simpson's rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double StepWithin(double h, LeanComplex force, double radius)
    {
        double strength = Math.Abs(kerr), rate = Math.Abs(frequency) + relaxation + (6 * strength * (Norm(last) + (radius * radius)));
        while (rate * h > accuracy.StepAngle || strength * Norm(force) * Norm(force) * h * h * h * h * h > 100 * accuracy.StepError)
        {
            h = Math.Min(h / 2, accuracy.StepAngle / rate);
        }

        return h;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LeanComplex Velocity(LeanComplex alpha, LeanComplex force)
    {
        double rate = double.MultiplyAddEstimate(kerr, Norm(alpha), frequency);
        return new(
            double.MultiplyAddEstimate(rate, alpha.Im, force.Im - (damping * alpha.Re)),
            double.MultiplyAddEstimate(-rate, alpha.Re, -force.Re - (damping * alpha.Im)));
    }

    /// <summary>A Runge–Kutta step. The integrals along it follow by Simpson's rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(double h, LeanComplex force)
    {
        LeanComplex start = last, k1 = Velocity(start, force), k2 = Velocity(start + (h / 2 * k1), force);
        LeanComplex k3 = Velocity(start + (h / 2 * k2), force), k4 = Velocity(start + (h * k3), force);
        double sixth = h * (1.0 / 6);
        LeanComplex end = start + (sixth * (k1 + (2 * (k2 + k3)) + k4)), half = (0.5 * (start + end)) + (h / 8 * (k1 - k4));
        double n0 = Norm(start), n1 = Norm(half), n2 = Norm(end);
        Angle += (h * frequency) + (2 * sixth * kerr * (n0 + (4 * n1) + n2));
        phase += sixth * ((kerr / 2 * ((n0 * n0) + (4 * n1 * n1) + (n2 * n2))) - Dot(force, start + (4 * half) + end).Re);
        first = start;
        middle = half;
        last = end;
    }

    /// <summary>Hands on the latest step in the turning frame. The centre moves by <paramref name="shift"/> in each half of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(double h, LeanComplex shift, ResidualSteps residual)
    {
        double n0 = Norm(first), n1 = Norm(middle), n2 = Norm(last), sixth = h * (1.0 / 6);
        var halfway = turn * SmallTurn((h / 2 * frequency) + (sixth / 2 * kerr * ((5 * n0) + (8 * n1) - n2)));
        var after = turn * SmallTurn((h * frequency) + (2 * sixth * kerr * (n0 + (4 * n1) + n2)));
        residual.Add(h, first * turn, middle * halfway, last * after);
        if (relaxation > 0)
        {
            LeanComplex d0 = first - centre, d1 = middle - centre - shift, d2 = last - centre - (2 * shift);
            residual.AddDistance(h, d0 * turn, d1 * halfway, d2 * after);
            decay += (sixth * relaxation * (Norm(d0) + (4 * Norm(d1)) + Norm(d2))) + (h * (relaxation - damping) / 2);
            phase += 2 * sixth * damping * (Dot(first, d0).Im + (4 * Dot(middle, d1).Im) + Dot(last, d2).Im);
        }

        turn = after;
    }
}
