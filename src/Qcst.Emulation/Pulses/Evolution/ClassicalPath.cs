using System.Runtime.CompilerServices;
using Qcst.Circuits;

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
    public double Time { get; set; }

    public Complex Alpha { get; set; }

    public Complex Centre { get; set; }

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
        var (frequency, kerr) = spectrum;
        double damping = (noise.Down - noise.Up) / 2, relaxation = (noise.Down + noise.Up) / 2, strength = Math.Abs(kerr);
        double time = Time, angle = 0, phase = 0, decay = 0, strain = 0;
        Complex alpha = Alpha, centre = Centre, turn = 1;
        long change = 0;
        while (time < end && (residual is null || (strain < 1 && !residual.IsFull)))
        {
            long sample = (long)time;
            Complex force = drive?[sample] ?? Complex.Zero, push = centreDrive?[sample] ?? Complex.Zero;
            if (sample >= change)
            {
                change = Drives.NextChange(centreDrive, sample, Drives.NextChange(drive, sample, end));
            }

            double rate = Math.Abs(frequency) + relaxation + (6 * strength * (alpha.Norm() + (radius * radius))), h = change - time;
            bool whole = true;
            while (rate * h > accuracy.StepAngle || strength * h * Square(force.Norm() * h * h) > 100 * accuracy.StepError)
            {
                (h, whole) = (Math.Min(h / 2, accuracy.StepAngle / rate), false);
            }

            // A Runge–Kutta step. The integrals along it follow by Simpson's rule.
            Complex k1 = Velocity(alpha, force, damping), k2 = Velocity(alpha + (h / 2 * k1), force, damping);
            Complex k3 = Velocity(alpha + (h / 2 * k2), force, damping), k4 = Velocity(alpha + (h * k3), force, damping);
            Complex last = alpha + (h / 6 * (k1 + (2 * (k2 + k3)) + k4)), middle = (0.5 * (alpha + last)) + (h / 8 * (k1 - k4));
            double n0 = alpha.Norm(), n1 = middle.Norm(), n2 = last.Norm();
            double advance = h * (frequency + (kerr / 3 * (n0 + (4 * n1) + n2)));
            phase += h / 6 * ((kerr / 2 * ((n0 * n0) + (4 * n1 * n1) + (n2 * n2))) - (force * Complex.Conjugate(alpha + (4 * middle) + last)).Real);
            var move = new Complex(h / 2 * push.Imaginary, -h / 2 * push.Real);
            if (residual is not null)
            {
                Complex halfway = turn * SmallTurn(h * ((frequency / 2) + (kerr / 12 * ((5 * n0) + (8 * n1) - n2)))), after = turn * SmallTurn(advance);
                Complex d0 = alpha - centre, d1 = middle - centre - move, d2 = last - centre - (2 * move);
                residual.Add(h, alpha * turn, middle * halfway, last * after, d0 * turn, d1 * halfway, d2 * after);
                decay += h * ((relaxation / 6 * (d0.Norm() + (4 * d1.Norm()) + d2.Norm())) + (noise.Up / 2));
                phase += h * damping / 3 * ((d0 * Complex.Conjugate(alpha)) + (4 * d1 * Complex.Conjugate(middle)) + (d2 * Complex.Conjugate(last))).Imaginary;
                strain += h * ((6 * strength * (n1 + (3 * radius * Math.Sqrt(n1)))) + (40 * relaxation));
                turn = after;
            }

            (alpha, centre, angle, time) = (last, centre + (2 * move), angle + advance, whole ? change : time + h);
        }

        (Time, Alpha, Centre, Angle, Factor) = (time, alpha, centre, angle, Math.Exp(-decay) * Phasor.Of(phase));
    }

    private static double Square(double x) => x * x;

    /// <summary>e^{ix} for |x| below about 0.1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex SmallTurn(double x)
    {
        double s = x * x;
        return new Complex(1 + (s * (-0.5 + (s * ((1.0 / 24) - (s * (1.0 / 720)))))), x + (x * s * ((s * (1.0 / 120)) - (1.0 / 6))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Complex Velocity(Complex alpha, Complex force, double damping)
    {
        double rate = spectrum.Frequency + (spectrum.Kerr * alpha.Norm());
        return new Complex(
            (rate * alpha.Imaginary) + (force.Imaginary - (damping * alpha.Real)),
            (-rate * alpha.Real) - (force.Real + (damping * alpha.Imaginary)));
    }
}
