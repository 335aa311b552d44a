using Qcst.Circuits;

namespace Qcst.Devices;

/// <summary>
/// Checks plays against max_photons. A schedule does not say where its gates begin, so a play is refused only when it
/// overfills the mode both from empty and from where the channel's earlier plays left it.
/// </summary>
internal sealed class PhotonLimit(Schedule schedule, Target target)
{
    // The integral ignores the turn of the mode under χ, which moves an echoed pulse's peak by a few percent.
    private const double Allowance = 1.05;

    private readonly Dictionary<string, Complex> reached = [];

    public string? Fault(Play play, Channel channel)
    {
        if (channel.Mode is null || target.Modes[target.ModeIndex(channel.Mode)].MaxPhotons is not { } limit)
        {
            return null;
        }

        double period = target.Timing.SampleNs * 1e-9;
        double turn = 2 * Math.PI * schedule.DetuningsHz.GetValueOrDefault(channel.Name) * period;
        var scale = 2 * Math.PI * channel.FullScaleHz * period * play.Amplitude * Phasor.Of(play.Phase);
        Complex start = reached.GetValueOrDefault(channel.Name), moved = 0;
        double fromEmpty = 0, fromStart = 0;
        var samples = schedule.Waveforms[play.Waveform];
        for (int k = 0; k < samples.Length; k++)
        {
            moved += scale * samples[k] * Phasor.Of(turn * k);
            (fromEmpty, fromStart) = (Math.Max(fromEmpty, moved.Norm()), Math.Max(fromStart, (start + moved).Norm()));
        }

        reached[channel.Name] = start + moved;
        return Math.Min(fromEmpty, fromStart) > Allowance * limit
            ? FormattableString.Invariant(
                $"it puts {fromEmpty:F0} photons into {Quoted.Text(channel.Mode)}, whose max_photons is {limit}")
            : null;
    }
}
