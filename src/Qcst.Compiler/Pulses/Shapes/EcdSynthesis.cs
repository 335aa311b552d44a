using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>
/// Finds the shortest echoed conditional displacement within a mode's photon limit, full scale and timing grid.
/// </summary>
internal sealed class EcdSynthesis(Target target)
{
    private const int MostAttempts = 60;

    /// <summary>The most samples for which the mode may be out in each half.</summary>
    private const int LongestOutTime = 16 * Envelope.Longest;

    /// <summary>
    /// The Kerr terms squeeze in proportion to how far out the mode goes. Past this, a slower gate is the better one.
    /// </summary>
    private const double MostSqueeze = 0.04;

    private readonly Dictionary<(int Mode, EcdRequest Request), EcdPulses> solved = [];

    /// <exception cref="QcstException">The device cannot make it.</exception>
    public EcdPulses Solve(TrackedCoupling coupling, EcdRequest request)
    {
        // Rounding lets gates that differ only in direction share a solution.
        request = request with { Reach = Math.Round(request.Reach, 11), Exposure = Math.Round(request.Exposure, 6) };
        if (!solved.TryGetValue((coupling.Mode.Index, request), out var pulses))
        {
            solved[(coupling.Mode.Index, request)] = pulses = Search(coupling, request);
        }

        return pulses;
    }

    private EcdPulses Search(TrackedCoupling coupling, EcdRequest request)
    {
        var mode = coupling.Mode;
        double strength = Math.Abs(target.Timing.Rate(mode.Drive!.FullScaleHz));
        double room = Room(mode, request);
        var (envelope, outTime) = Estimate(mode, request, strength, room);
        EcdPulses? playable = null;
        for (int attempt = 0; attempt < MostAttempts && outTime < LongestOutTime; attempt++)
        {
            long wait = target.Timing.OnGrid((long)Math.Max(0, Math.Ceiling(outTime) - envelope.Length));
            wait = wait == 0 ? 0 : Math.Max(wait, target.Timing.OnGrid(target.Timing.MinWait));
            var pulses = new EcdPulses(request, envelope, (int)wait);

            // The factor by which the mode goes too far out, which is about how much longer it must stay out instead.
            double excess = 1.25;
            if (pulses.IsSolved)
            {
                double signal = pulses.Kicks.Max(kick => kick.Magnitude) / (strength * envelope.Area);
                double squeeze = pulses.Map.V.Magnitude;
                double overshoot = Math.Sqrt(pulses.PeakPhotons) - Math.Sqrt(mode.MaxPhotons);
                excess = Math.Max(double.IsFinite(room) ? 1 + (overshoot / room) : 0, signal);
                if (excess <= 1 && (playable is null || squeeze <= playable.Map.V.Magnitude))
                {
                    playable = pulses;
                }

                excess = Math.Max(excess, squeeze / MostSqueeze);
            }

            outTime = (envelope.Length + wait) * Math.Min(excess, 1.5);

            // Past half a turn between the branches, a longer wait brings them together again.
            if (excess <= 1 || Math.Abs(request.Chi) * outTime > Math.PI)
            {
                break;
            }
        }

        return playable ?? throw Refusal(coupling, request, tooSlow: outTime >= LongestOutTime, strength * envelope.Area);
    }

    /// <summary>About how far out the pulses may take the mode, beside what it holds and the gate's own displacement.</summary>
    /// <exception cref="QcstException">Those leave no room.</exception>
    private double Room(ModeTrack mode, EcdRequest request)
    {
        var (along, across, radius) = request.Margin;
        double allowed = Math.Max(0, Math.Sqrt(mode.MaxPhotons) - radius), held = request.Margin.PhotonsAt(request.Reach);
        return held <= mode.MaxPhotons
            ? Math.Sqrt((allowed * allowed) - (along * along)) - across
            : throw NativeCheck.TooBright(target, mode.Index, held);
    }

    /// <summary>
    /// The pulse that gives the shortest gate, and a slight underestimate of how long the mode must be out in each half.
    /// </summary>
    private (Envelope Envelope, double OutTime) Estimate(ModeTrack mode, EcdRequest request, double strength, double room)
    {
        var options = new List<(Envelope Envelope, double OutTime)>();
        var envelope = Envelope.For(target, mode.Drive!);
        while (true)
        {
            double radius = Math.Min(room, strength * envelope.Area);
            double chi = Math.Abs(request.Chi) + Math.Max(0, Math.Sign(request.Chi) * request.ChiPrime * radius * radius);
            double outTime = request.Reach / (chi * radius);
            options.Add((envelope, outTime));

            // A longer pulse gains nothing once the photon limit binds or no wait is left.
            if (radius < strength * envelope.Area || outTime <= envelope.Length || envelope.Length > Envelope.Longest / 64)
            {
                return options.MinBy(option => option.Envelope.Length + Math.Max(option.Envelope.Length, option.OutTime));
            }

            envelope = Envelope.For(target, mode.Drive!, envelope.Area * 1.05);
        }
    }

    private QcstException Refusal(TrackedCoupling coupling, EcdRequest request, bool tooSlow, double fullScaleKick)
    {
        var mode = coupling.Mode;
        int entry = target.Dispersive.IndexOf(target.Coupling(coupling.Qubit.Index, mode.Index)!);
        bool tooFast = Math.Abs(request.Chi) * Envelope.For(target, mode.Drive!).Length > Math.PI;
        string field = tooSlow || tooFast ? $"dispersive[{entry}].chi_hz"
            : fullScaleKick * fullScaleKick < mode.MaxPhotons ? target.FieldOf(mode.Drive!, "full_scale_hz")
            : $"modes[{mode.Index}].max_photons";
        string name = Quoted.Text(target.Modes[mode.Index].Name);
        return target.Refusal(
            field,
            $"mode {name} cannot make an echoed conditional displacement of |β| = {2 * request.Reach:G4}",
            "Use smaller displacements (fewer bits or a smaller spacing), or check that figure and its unit.");
    }
}
