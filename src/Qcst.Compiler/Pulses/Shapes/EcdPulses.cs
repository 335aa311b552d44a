using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>All that an echoed conditional displacement depends on. Rates are in radians a sample.</summary>
/// <param name="Reach">|β|/2. The branch that starts in |0⟩ moves along the positive real axis.</param>
/// <param name="Detuning">How fast the mode turns with the qubit in |0⟩.</param>
/// <param name="Chi">How much faster it turns with the qubit in |1⟩.</param>
/// <param name="Kerr">K.</param>
/// <param name="ChiPrime">χ′.</param>
/// <param name="Exposure">The qubit's <see cref="QubitTrack.Exposure"/> at the start.</param>
/// <param name="Gap">The samples left for the echo.</param>
/// <param name="Margin">What the mode may already hold.</param>
internal sealed record EcdRequest(
    double Reach,
    double Detuning,
    double Chi,
    double Kerr,
    double ChiPrime,
    double Exposure,
    int Gap,
    Margin Margin);

/// <summary>Four displacements round an echo: out, wait, back, flip, out the other way, wait, back.</summary>
internal sealed class EcdPulses
{
    private readonly EcdRequest request;
    private readonly int wait;
    private readonly double[] shares;

    /// <summary>Solves for the displacements with these lengths. <see cref="IsSolved"/> tells whether that worked.</summary>
    public EcdPulses(EcdRequest request, Envelope envelope, int wait)
    {
        (this.request, Envelope, this.wait) = (request, envelope, wait);
        shares = [.. envelope.Heights().Select(height => height / envelope.Area)];
        int pulse = envelope.Length;
        Starts = [0, pulse + wait, EchoStart + request.Gap, EchoStart + request.Gap + pulse + wait];

        // To first order each half parts the branches by χ·α₀ for each sample that the mode is out, at right angles to α₀.
        var outward = new Complex(0, -request.Reach / (request.Chi * (pulse + wait)));
        Complex[] guess = [outward * Carrier(0), -outward * Carrier(1), -outward * Carrier(2), outward * Carrier(3)];
        var (parameters, cost) =
            PulseFit.Minimise(p => Misses(PulseFit.Pairs(p)), PulseFit.Flatten(guess), goal: 1e-14, mostSteps: 20);
        (Kicks, IsSolved) = (PulseFit.Pairs(parameters), cost < 1e-10);

        var (zero, one) = (Follow(Kicks, 0).Path, Follow(Kicks, 1).Path);
        (QubitPhase, Map) = (one.Phase - zero.Phase, LinearMap.Mean(zero.Map, one.Map));
        PeakPhotons = Math.Max(zero.PeakPhotons, one.PeakPhotons);
        PhotonTime = (zero.PhotonTime + one.PhotonTime) / 2;
    }

    public Envelope Envelope { get; }

    public ImmutableArray<int> Starts { get; }

    /// <summary>What each pulse would displace by if the mode stood still.</summary>
    public Complex[] Kicks { get; }

    public bool IsSolved { get; }

    /// <summary>The phase that the branch starting in |1⟩ gains over the other.</summary>
    public double QubitPhase { get; }

    /// <summary>The rotation and squeeze that follow the displacement.</summary>
    public LinearMap Map { get; }

    public double PeakPhotons { get; }

    /// <summary>The photons that the pulses add, summed over the samples. A cross-Kerr term turns another mode by it.</summary>
    public double PhotonTime { get; }

    public int EchoStart => (2 * Envelope.Length) + wait;

    public int Length => (2 * EchoStart) + request.Gap;

    /// <summary>The phase on |1⟩ of another qubit that is coupled to the mode, and whose χ/2 is part of the detuning.</summary>
    public double SpectatorPhase(double chi, double chiPrime) => Enumerable.Range(0, 2).Average(level =>
        Follow(Kicks, level, chi / 2, chiPrime).Path.Phase - Follow(Kicks, level, -chi / 2).Path.Phase);

    /// <summary>How far the mode has turned, midway between its two rates, by the middle of a pulse.</summary>
    private Complex Carrier(int pulse) =>
        Phasor.Of(-(request.Detuning + (request.Chi / 2)) * (Starts[pulse] + (Envelope.Length / 2.0)));

    /// <summary>
    /// Both branches must arrive, lie either side of the origin at the echo, and go equally far out in each half.
    /// </summary>
    private double[] Misses(Complex[] kicks)
    {
        var (zero, one) = (Follow(kicks, 0), Follow(kicks, 1));
        var arrival = LinearMap.Mean(zero.Path.Map, one.Path.Map) * (Complex)request.Reach;
        var lead = Phasor.Of(request.Chi * request.Exposure / 2);
        return PulseFit.Flatten(
            zero.Path.Alpha - (arrival * lead),
            one.Path.Alpha + (arrival / lead),
            zero.AtEcho + one.AtEcho,
            (kicks[0] / Carrier(0)) + (kicks[2] / Carrier(2)));
    }

    private (BranchPath Path, Complex AtEcho) Follow(Complex[] kicks, int level, double extraRate = 0, double extraKerr = 0)
    {
        var path = new BranchPath(request.Margin);
        Excursion(0, level);
        path.Wait(request.Gap / 2.0);
        var atEcho = path.Alpha;
        Enter(1 - level);
        path.Wait(request.Gap / 2.0);
        Excursion(2, 1 - level);
        return (path, atEcho);

        void Enter(int k) =>
            (path.Rate, path.Kerr) =
                (request.Detuning + (k * request.Chi) + extraRate, request.Kerr + (k * request.ChiPrime) + extraKerr);

        void Excursion(int first, int k)
        {
            Enter(k);
            path.Drive(kicks[first], shares);
            path.Wait(wait);
            path.Drive(kicks[first + 1], shares);
        }
    }
}
