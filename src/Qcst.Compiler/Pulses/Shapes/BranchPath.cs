using System.Runtime.CompilerServices;
using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Follows the vacuum through drives and H = ωn + κ n(n−1)/2, to second order about its classical path.
/// The evolution so far is e^{i·Phase} D(Alpha) · Map.
/// </summary>
/// <param name="margin">What the mode may hold besides, for <see cref="PeakPhotons"/>.</param>
internal sealed class BranchPath(Margin margin)
{
    public Complex Alpha { get; private set; }

    public double Phase { get; private set; }

    public LinearMap Map { get; private set; } = LinearMap.Identity;

    public double PeakPhotons { get; private set; }

    /// <summary>∫ |α|² dt, in photons times samples.</summary>
    public double PhotonTime { get; private set; }

    /// <summary>ω, in radians a sample.</summary>
    public double Rate { get; set; }

    /// <summary>κ, in radians a sample.</summary>
    public double Kerr { get; set; }

    // Wait and Drive are optimised from the first call: a compilation is over before the runtime would get round to it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Wait(double samples)
    {
        double photons = Alpha.Norm(), shear = Kerr * samples;
        var turn = Phasor.Of((-Rate * samples) - (shear * photons));
        Map = new LinearMap(turn * new Complex(1, -shear * photons), turn * new Complex(0, -shear) * Alpha * Alpha) * Map;
        Phase += shear * photons * photons / 2;
        PhotonTime += photons * samples;
        Alpha *= turn;
    }

    /// <summary>Plays a pulse that, alone, would displace by <paramref name="total"/>.</summary>
    /// <param name="total">The displacement.</param>
    /// <param name="shares">Each sample's part of it, taken to act at the sample's middle.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Drive(Complex total, double[] shares)
    {
        for (int sample = 0; sample < shares.Length; sample++)
        {
            Wait(sample == 0 ? 0.5 : 1);
            var kick = total * shares[sample];
            Phase += (kick * Complex.Conjugate(Alpha)).Imaginary;
            Alpha += kick;

            // What the mode held at the start has turned with it.
            var unturned = Alpha * Complex.Conjugate(Map.U) / Math.Sqrt(Map.U.Norm());
            PeakPhotons = Math.Max(PeakPhotons, margin.PhotonsAt(unturned));
        }

        Wait(0.5);
    }
}
