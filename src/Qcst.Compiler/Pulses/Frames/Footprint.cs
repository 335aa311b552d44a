using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>How far a mode's state may lie from the origin, before an ECD takes it further.</summary>
/// <param name="Along">The most that its centre may have along the ECD's own displacement.</param>
/// <param name="Across">The same at right angles, which is the way that the ECD's pulses go out.</param>
/// <param name="Radius">The state's own size about that centre.</param>
internal readonly record struct Margin(double Along, double Across, double Radius)
{
    /// <summary>The most photons once the pulses have displaced the mode, given in axes in which the ECD's own is real.</summary>
    public double PhotonsAt(Complex alpha)
    {
        double reach = Math.Sqrt(new Complex(Math.Abs(alpha.Real) + Along, Math.Abs(alpha.Imaginary) + Across).Norm()) + Radius;
        return reach * reach;
    }
}

/// <summary>
/// Where in phase space a mode can be, on the worst branch of a shot. This is what max_photons is held against.
/// </summary>
internal sealed class Footprint(Complex centre, double radius)
{
    /// <summary>Margins are rounded up to this, so that like gates share a solution.</summary>
    private const double Step = 1.0 / 16;

    /// <summary>Kicks that interfere count as a random walk, this many deviations out.</summary>
    private const double Deviations = 2;

    /// <summary>
    /// Such kicks often undo each other, as in a transfer, so they claim at most this share of the allowed radius.
    /// </summary>
    private const double MostInterfering = 0.25;

    /// <summary>Kicks that a bit decides: some branch has each with either sign.</summary>
    private readonly List<Complex> recorded = [];

    private readonly List<Complex> interfering = [];
    private bool lastIsUnread;

    /// <summary>
    /// The photons on the branch that lies furthest out along a direction, leaving out the kicks that interfere.
    /// </summary>
    public double Photons(double direction) =>
        new Complex(Recorded(direction), Recorded(direction + (Math.PI / 2))).Norm() + (radius * radius);

    public Margin For(double direction, double maxPhotons)
    {
        double Extent(double angle)
        {
            double[] parts = [.. interfering.Select(kick => Math.Abs(Projected(kick, angle)))];
            double walk = Math.Min(parts.Sum(), Deviations * Math.Sqrt(parts.Sum(part => part * part)));
            return RoundedUp(Recorded(angle) + Math.Min(walk, MostInterfering * Math.Sqrt(maxPhotons)));
        }

        // Measuring can leave the state anywhere within its wavefunction, which is wider than √n by the vacuum's own width.
        double size = radius + (recorded.Count > 0 ? Math.Sqrt(0.5) : 0);
        return double.IsFinite(maxPhotons) ? new(Extent(direction), Extent(direction + (Math.PI / 2)), size) : default;
    }

    public void Add(Operation displacement)
    {
        var alpha = displacement.Reach();
        if (displacement.Gate != Gate.Displace)
        {
            interfering.Add(alpha);
            lastIsUnread = true;
        }
        else if (displacement.Condition is null)
        {
            centre += alpha;
        }
        else
        {
            centre += alpha / 2;
            recorded.Add(alpha / 2);
        }
    }

    /// <summary>A measurement is taken to read the qubit of the last kick.</summary>
    public void Read()
    {
        if (lastIsUnread)
        {
            recorded.Add(interfering[^1]);
            interfering.RemoveAt(interfering.Count - 1);
            lastIsUnread = false;
        }
    }

    /// <summary>Follows exp(−iθn). If that depends on a bit, the centre is known only by its distance.</summary>
    public void Rotate(double theta, bool isConditional)
    {
        if (isConditional)
        {
            (centre, radius) = (0, radius + centre.Magnitude + recorded.Sum(kick => kick.Magnitude));
            recorded.Clear();
            return;
        }

        var turn = Phasor.Of(-theta);
        centre *= turn;
        foreach (var kicks in new[] { recorded, interfering })
        {
            for (int k = 0; k < kicks.Count; k++)
            {
                kicks[k] *= turn;
            }
        }
    }

    private static double Projected(Complex alpha, double angle) => (alpha * Phasor.Of(-angle)).Real;

    private static double RoundedUp(double extent) => Step * Math.Ceiling((extent / Step) - 1e-6);

    private double Recorded(double angle) =>
        Math.Abs(Projected(centre, angle)) + recorded.Sum(kick => Math.Abs(Projected(kick, angle)));
}
