using System.Runtime.CompilerServices;
using Qcst.Devices;

namespace Qcst.Emulation;

/// <summary>What one channel plays during a stretch, in one branch.</summary>
/// <param name="Channel">The channel.</param>
/// <param name="Samples">ε for each sample of the stretch.</param>
/// <param name="Shape">Its first tone. A qubit's channel has no other.</param>
/// <param name="Phase">That tone's phase, with the frame's.</param>
internal sealed record Drive(ChannelRates Channel, Complex[] Samples, ToneShape Shape, double Phase)
{
    /// <summary>What multiplies a mode drive in a pattern of the qubits: 1 − 2k for a longitudinal one.</summary>
    public int Sign(Pattern pattern) => Channel.Kind == ChannelKind.Longitudinal ? 1 - (2 * pattern[Channel.Qubit]) : 1;

    /// <summary>Whether a controlled phase acts on a pattern.</summary>
    public bool Selects(Pattern pattern) => pattern[Channel.Qubit] == 1 && pattern[Channel.OtherQubit] == 1;
}

/// <summary>The drives of one stretch in one branch, by what they act on.</summary>
internal sealed class Drives
{
    public Drives(DeviceRates device, Stretch stretch, Controller controller)
    {
        (Device, Length) = (device, stretch.Length);
        (QubitShifts, ModeShifts) = (new double[device.Qubits.Length], new double[device.Modes.Length]);
        foreach (var (mode, photons) in controller.Held)
        {
            AddShifts(mode, photons);
        }

        foreach (var (shape, phase, condition, delay) in stretch.Tones)
        {
            if (condition.Holds(controller.Bits))
            {
                var channel = device.Channels[shape.Channel];
                var list = channel.Mode >= 0 ? OnModes : channel.Kind == ChannelKind.Qubit ? OnQubits : OnPairs;
                double total = phase + controller.Phases[shape.Channel];
                if (list.Find(other => other.Shape.Channel == shape.Channel) is not { } drive)
                {
                    list.Add(drive = new Drive(channel, new Complex[Length], shape, total));
                }

                shape.Write(drive.Samples.AsSpan(delay), channel, total);
                DrivenQubits |= list == OnQubits ? 1UL << channel.Qubit : 0;
            }
        }
    }

    private Drives(Drives all) =>
        (Device, Length, QubitShifts, ModeShifts, OnQubits, DrivenQubits) =
            (all.Device, all.Length, all.QubitShifts, all.ModeShifts, all.OnQubits, all.DrivenQubits);

    public DeviceRates Device { get; }

    public long Length { get; }

    /// <summary>For each qubit, a detuning that this branch alone has, in radians per sample.</summary>
    public double[] QubitShifts { get; }

    /// <summary>The same for each mode.</summary>
    public double[] ModeShifts { get; }

    public List<Drive> OnQubits { get; } = [];

    /// <summary>Plain and longitudinal drives.</summary>
    public List<Drive> OnModes { get; } = [];

    /// <summary>Controlled phases.</summary>
    public List<Drive> OnPairs { get; } = [];

    /// <summary>A bit for each qubit whose level may change.</summary>
    public ulong DrivenQubits { get; }

    /// <summary>The qubits' drives alone.</summary>
    public Drives WithoutModes() => new(this);

    public bool DrivesMode(int mode) => OnModes.Exists(drive => drive.Channel.Mode == mode);

    public bool DrivesQubit(int qubit) => ((DrivenQubits >> qubit) & 1) != 0;

    /// <summary>
    /// The first sample after <paramref name="from"/> at which one of some drives changes, or <paramref name="to"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long NextChange(ReadOnlySpan<Drive> drives, long from, long to)
    {
        foreach (var drive in drives)
        {
            long end = from + 1;
            while (end < to && drive.Samples[end] == drive.Samples[from])
            {
                end++;
            }

            to = end;
        }

        return to;
    }

    /// <summary>
    /// Draws one history of a mode's frequency jitter. A turn of the mode commutes with everything but its drives, so it is put
    /// on them as phase noise. Returns the angle by which the mode must then be turned back.
    /// </summary>
    public double Jitter(int mode, ShotRandom random)
    {
        double variance = Device.Modes[mode].Noise.Dephasing;

        // Kicks of ±√3 σ, each a sixth of the time, have a Gaussian's moments up to the fifth.
        var drives = OnModes.FindAll(drive => drive.Channel.Mode == mode).ConvertAll(drive => drive.Samples).ToArray();
        double kick = Math.Sqrt(3 * variance);
        var (sin, cos) = Math.SinCos(kick);
        LeanComplex turn = Complex.One;
        ReadOnlySpan<LeanComplex> turns = [new(cos, -sin), turn, turn, turn, turn, new(cos, sin)];
        for (int sample = 0; sample < Length; sample++)
        {
            turn *= turns[(int)(6 * random.NextDouble())];
            foreach (var samples in drives)
            {
                samples[sample] = turn * (LeanComplex)samples[sample];
            }
        }

        return Math.Atan2(turn.Im, turn.Re);
    }

    private void AddShifts(int heldMode, int photons)
    {
        foreach (var (qubit, shift) in Device.Modes[heldMode].Couplings)
        {
            QubitShifts[qubit] += shift.Energy(photons);
        }

        foreach (var (first, second, kerr) in Device.CrossKerr.Where(pair => pair.First == heldMode || pair.Second == heldMode))
        {
            ModeShifts[first + second - heldMode] += kerr * photons;
        }
    }
}
