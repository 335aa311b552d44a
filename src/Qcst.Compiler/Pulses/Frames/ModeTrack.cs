using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>A dispersive coupling, with rates in radians a sample.</summary>
internal sealed record TrackedCoupling(QubitTrack Qubit, ModeTrack Mode, double BareChi, double ChiPrime)
{
    /// <summary>
    /// How much faster the mode turns when the qubit is excited, at the photon number that it is thought to hold.
    /// </summary>
    public double Chi => BareChi + (ChiPrime * Mode.Photons);
}

/// <summary>
/// How a mode of the device differs from the circuit's: device = exp(−iΦn) · <see cref="Squeeze"/> · circuit.
/// A drive whose frame phase is Φ therefore displaces in the circuit's axes.
/// </summary>
internal sealed class ModeTrack(Target target, int index, LinearMap squeeze)
{
    private readonly Dictionary<string, PhaseSum> unissued = target.Channels
        .Where(channel => channel.Mode == target.Modes[index].Name)
        .ToDictionary(channel => channel.Name, _ => PhaseSum.Zero);

    private long clock;
    private double circuitRotation;
    private Complex centre;
    private Complex lastSplit;
    private double spread;

    public int Index => index;

    public Channel? Drive { get; } = target.ModeDrive(index);

    public double Kerr { get; } = target.Timing.Rate(target.Modes[index].KerrHz);

    public double MaxPhotons { get; } = target.Modes[index].MaxPhotons ?? double.PositiveInfinity;

    public List<TrackedCoupling> Couplings { get; } = [];

    /// <summary>The modes that share a cross-Kerr term with this one, and its rate.</summary>
    public List<(ModeTrack Mode, double CrossKerr)> Neighbours { get; } = [];

    public Footprint Footprint { get; private set; } = new(0, 0);

    /// <summary>When the mode's last gate ends.</summary>
    public long Free { get; set; }

    /// <summary>What the Kerr terms of earlier pulses have left. Later displacements are bent to match it.</summary>
    public LinearMap Squeeze { get; private set; } = squeeze;

    /// <summary>The squeeze to start from, so that the same gates would end with none.</summary>
    public LinearMap CancellingSqueeze => Squeeze.Turned(circuitRotation).Inverse;

    /// <summary>
    /// A guess at the mean photon number, from the start and the circuit's displacements. It sets second-order corrections.
    /// </summary>
    public double Photons => Math.Min(centre.Norm() + spread, MaxPhotons);

    /// <summary>The rate at which its own photons and its neighbours' turn the mode.</summary>
    public double KerrRate => (Kerr * Photons) + Neighbours.Sum(neighbour => neighbour.CrossKerr * neighbour.Mode.Photons);

    /// <summary>
    /// The rate at which the mode turns with every coupled qubit half excited. The qubits account for the rest.
    /// </summary>
    public double MeanRate => KerrRate + Couplings.Sum(coupling => coupling.Chi / 2);

    /// <summary>Takes the mode to hold its input now, whatever went before.</summary>
    public void Hold(ModeStart input) =>
        (centre, spread, Footprint) = (input.Expected, 0, new Footprint(input.Centre, input.Radius));

    /// <summary>The part of Φ that a channel has not yet been told.</summary>
    public PhaseSum Unissued(Channel channel) => unissued[channel.Name];

    /// <summary>Hands over <see cref="Unissued"/>, which the caller must shift the channel by.</summary>
    public PhaseSum Issue(Channel channel)
    {
        var phase = unissued[channel.Name];
        unissued[channel.Name] = PhaseSum.Zero;
        return phase;
    }

    /// <summary>Records that the device's mode has undergone exp(−i·angle·n).</summary>
    public void Drift(PhaseSum angle)
    {
        foreach (string channel in unissued.Keys.ToList())
        {
            unissued[channel] += angle;
        }
    }

    public void Advance(long time, double? rate = null)
    {
        Drift((rate ?? MeanRate) * (time - clock));
        clock = time;
    }

    /// <summary>Takes the mode to hold a new state about the origin, from some time on.</summary>
    /// <param name="time">When it is free.</param>
    /// <param name="photons">Its mean photon number.</param>
    /// <param name="guess">What <see cref="Photons"/> is to be.</param>
    public void Refill(long time, double photons, double guess) =>
        (Free, centre, spread, Footprint) = (time, 0, guess, new Footprint(0, Math.Sqrt(photons)));

    /// <summary>Applies the circuit's exp(−iθn) by moving the frames.</summary>
    public void Rotate(double theta, string? condition)
    {
        Drift(PhaseSum.When(condition, -theta));
        Footprint.Rotate(theta, condition is not null);
        if (condition is null)
        {
            (Squeeze, circuitRotation) = (Squeeze.Turned(-theta), circuitRotation + theta);
            (centre, lastSplit) = (centre * Phasor.Of(-theta), lastSplit * Phasor.Of(-theta));
        }
    }

    /// <summary>
    /// Records a map that the device's mode has undergone. If it is conditional, only its rotation can be followed.
    /// </summary>
    public void Distort(LinearMap map, string? condition)
    {
        var total = condition is null ? map * Squeeze : map;
        Drift(PhaseSum.When(condition, -total.U.Phase));
        if (condition is null)
        {
            Squeeze = LinearMap.Rotation(total.U.Phase) * total;
        }
    }

    /// <summary>
    /// Updates <see cref="Photons"/>. Conditional displacements along one axis are taken to add like a random walk. One along
    /// another axis may be undoing them, so it discounts what went before.
    /// </summary>
    public void Count(Operation displacement)
    {
        var alpha = displacement.Reach();
        Footprint.Add(displacement);
        if (displacement.Gate == Gate.Displace)
        {
            centre += displacement.Condition is null ? alpha : alpha / 2;
        }
        else
        {
            spread = (spread * Math.Pow(Math.Cos(alpha.Phase - lastSplit.Phase), 2)) + alpha.Norm();
            lastSplit = alpha;
        }
    }
}
