using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>The amplitude of each mode at one time, in the frame of its drive.</summary>
internal readonly record struct PathPoint(double Ns, Complex[] Alphas);

/// <summary>
/// Follows the modes' mean amplitudes through a valid schedule, classically, along one history of the qubits. A π pulse flips
/// its qubit. A pulse that makes a superposition leaves it in the level that the history prefers. Random bits are 0.
/// </summary>
internal sealed class BranchWalk
{
    // A pulse that moves less population than this, or leaves less behind, does not split the history.
    private const double Unsplit = 0.02;
    private const int IdlePoints = 2000;

    private readonly CompiledFolder folder;
    private readonly DeviceRates device;
    private readonly int preferred;
    private readonly long from;
    private readonly int[] levels;
    private readonly double[] frames;
    private readonly Complex[] alphas;
    private readonly Dictionary<string, double> bits = [];
    private readonly List<(long Start, ChannelRates Channel, Complex[] Drive)> tones = [];
    private readonly List<PathPoint> path = [];
    private long now;

    private BranchWalk(CompiledFolder folder, int preferred, long from)
    {
        (this.folder, this.preferred, this.from) = (folder, preferred, from);
        device = new DeviceRates(folder.Target, folder.Schedule, NoiseSources.None);
        (levels, frames) = (new int[device.Qubits.Length], new double[device.Channels.Length]);
        var input = folder.Program.StartsEmpty ? null : folder.Program.Input;
        alphas = [.. device.Modes.Select((_, mode) => mode < input?.Modes ? input.MeanAmplitude(mode) : 0)];
    }

    /// <summary>The path of one history. The times are the same for every history.</summary>
    /// <param name="folder">What is played.</param>
    /// <param name="preferred">The level that a superposition is taken to be.</param>
    /// <param name="from">Before this sample, that level is 0.</param>
    /// <param name="until">The sample to stop at, if not the last.</param>
    public static List<PathPoint> Follow(CompiledFolder folder, int preferred, long from = 0, long? until = null)
    {
        var walk = new BranchWalk(folder, preferred, from);
        long end = until ?? folder.Schedule.Duration;
        walk.Record();
        foreach (var instruction in folder.Schedule.Instructions.TakeWhile(step => step.Time <= end))
        {
            walk.AdvanceTo(instruction.Time);
            walk.Apply(instruction);
        }

        walk.AdvanceTo(end);
        walk.Record();
        return walk.path;
    }

    private Complex Frame(int mode) =>
        device.ModeFrames[mode] is >= 0 and int frame ? Phasor.Of(frames[frame] + device.Drift(frame, now)) : 1;

    private int IndexOf(string channel) => folder.Target.Channels.IndexOf(folder.Target.ChannelNamed(channel)!);

    private void Record() =>
        path.Add(new(now * folder.Target.Timing.SampleNs, [.. alphas.Select((alpha, mode) => alpha * Frame(mode))]));

    private void Apply(Instruction instruction)
    {
        switch (instruction)
        {
            case Play play when device.Channels[IndexOf(play.Channel)] is { Kind: not ChannelKind.ControlledPhase } channel:
                bool plays = play.Conditions.All(needed => needed.IsSet == (bits.GetValueOrDefault(needed.Bit) != 0));
                double scale = plays ? channel.FullScale * play.Amplitude : 0;
                double phase = play.Phase + frames[IndexOf(play.Channel)];
                tones.Add((now, channel, [.. folder.Schedule.Waveforms[play.Waveform]
                    .Select((sample, k) =>
                        scale * Complex.Conjugate(sample * Phasor.Of(phase + (channel.Detuning * (now + k + 0.5)))))]));
                break;
            case ShiftPhase shift:
                frames[IndexOf(shift.Channel)] += shift.Phase.Evaluate(name => bits.GetValueOrDefault(name));
                break;
            case Measure measure:
                bits[measure.Bit] = levels[folder.Target.QubitIndex(measure.Qubit)];
                break;
            case Slot slot when folder.Program.Slots().GetValueOrDefault(slot.Name) is { } gate
                && gate.Modes.Length == slot.Modes.Length:
                Fill(gate, [.. slot.Modes.Select(folder.Target.ModeIndex)]);
                break;
        }
    }

    /// <summary>Moves the modes as the gate under test moves coherent states.</summary>
    private void Fill(Operation gate, int[] modes)
    {
        var builder = new CircuitBuilder();
        builder.Add(gate with { Slot = null, Modes = [.. modes.Select(mode => builder.AddMode($"mode{mode}"))] });
        var before = modes.Select(mode => PureState.Coherent(alphas[mode] * Frame(mode)))
            .Aggregate((left, right) => left.Beside(right));
        var final = GateEmulator.FinalState(builder.Build(), before).ToJointState();
        InputState after = new PureState(final.ModeLevels, final.Amplitudes, final.Offsets);
        foreach (var (place, mode) in modes.Index())
        {
            alphas[mode] = after.MeanAmplitude(place) / Frame(mode);
        }

        Record();
    }

    private void AdvanceTo(long time)
    {
        while (now < time)
        {
            tones.RemoveAll(tone => tone.Start + tone.Drive.Length <= now);
            long step = tones.Count > 0 ? 1 : Math.Min(time - now, 1 + (folder.Schedule.Duration / IdlePoints));
            Turn(step / 2.0);
            tones.ForEach(tone => Drive(tone.Channel, tone.Drive, now - tone.Start));
            Turn(step / 2.0);
            now += step;
            Record();
        }
    }

    private void Turn(double samples)
    {
        foreach (var (index, mode) in device.Modes.Index())
        {
            var spectrum = mode.Couplings.Aggregate(
                new Spectrum(0, mode.Kerr), (sum, coupling) => sum + (levels[coupling.Qubit] * coupling.Shift));
            alphas[index] *= Phasor.Of(-samples * (spectrum.Frequency + (spectrum.Kerr * alphas[index].Norm())));
        }
    }

    private void Drive(ChannelRates channel, Complex[] drive, long sample)
    {
        if (channel.Kind != ChannelKind.Qubit)
        {
            int sign = channel.Kind == ChannelKind.Longitudinal ? 1 - (2 * levels[channel.Qubit]) : 1;
            alphas[channel.Mode] -= sign * Complex.ImaginaryOne * drive[sample];
        }
        else if (sample == drive.Length / 2 && Transferred(drive) is > Unsplit and var moved)
        {
            int chosen = now < from ? 0 : preferred;
            levels[channel.Qubit] = moved > 1 - Unsplit ? 1 - levels[channel.Qubit] : chosen;
        }
    }

    /// <summary>The population that a pulse moves between two levels.</summary>
    private static double Transferred(Complex[] drive)
    {
        Complex ground = 1, excited = 0;
        foreach (var rate in drive)
        {
            var (sin, cos) = Math.SinCos(rate.Magnitude / 2);
            var across = Complex.FromPolarCoordinates(sin, rate.Phase - (Math.PI / 2));
            (ground, excited) = ((cos * ground) - (Complex.Conjugate(across) * excited), (across * ground) + (cos * excited));
        }

        return excited.Norm();
    }
}
