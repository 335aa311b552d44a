using Qcst.Devices;

namespace Qcst.Emulation;

/// <summary>The rates, per sample, of an element's Lindblad operators: lowering, raising and its number operator.</summary>
internal readonly record struct JumpRates(double Down, double Up, double Dephasing)
{
    /// <summary>Whether the element exchanges energy with its surroundings.</summary>
    public bool Relaxes => Down + Up > 0;

    public bool Any => Down + Up + Dephasing > 0;
}

/// <summary>A qubit in radians per sample. The errors are the chances of misreading |0⟩ and an excited level.</summary>
internal sealed record QubitRates(int Levels, double Anharmonicity, JumpRates Noise, double Error0, double Error1)
{
    /// <summary>The standard deviation of its detuning from shot to shot.</summary>
    public double Drift { get; init; }

    /// <summary>What its readout does to the modes.</summary>
    public ReadoutKick[] Kicks { get; init; } = [];

    public double Energy(int level) => level == 2 ? Anharmonicity : 0;

    /// <summary>The rate of all jumps from a level.</summary>
    public double JumpRate(int level) => level == 0 ? Noise.Up : (level * Noise.Down) + (level * level * Noise.Dephasing);

    /// <summary>
    /// Whether decay can carry more than 1e-7 of coherence from levels 1 and 2 to levels 0 and 1, given the populations.
    /// </summary>
    public bool DecaysInterfere(Func<int, double> population) =>
        Levels == 3 && Noise.Down * Math.Sqrt(Math.Abs(population(1) * population(2))) > 1e-7 * Math.Abs(Anharmonicity);
}

/// <summary>A readout turns a mode by exp(−iφn). φ has a mean for each result and a standard deviation.</summary>
internal readonly record struct ReadoutKick(int Mode, double Ground, double Excited, double Blur);

/// <summary>The diagonal Hamiltonian Frequency · n + Kerr · n(n−1)/2 of a mode, in radians per sample.</summary>
internal readonly record struct Spectrum(double Frequency, double Kerr)
{
    public static Spectrum operator +(Spectrum a, Spectrum b) => new(a.Frequency + b.Frequency, a.Kerr + b.Kerr);

    public static Spectrum operator *(double factor, Spectrum a) => new(factor * a.Frequency, factor * a.Kerr);

    public double Energy(int level) => level * (Frequency + (Kerr * (level - 1) / 2));

    /// <summary>The mean energy of a coherent state.</summary>
    public double ClassicalEnergy(double photons) => photons * (Frequency + (Kerr * photons / 2));
}

/// <summary>A mode in radians per sample, with the shift that each excitation of a coupled qubit gives it.</summary>
internal sealed record ModeRates(string Name, double Kerr, JumpRates Noise, (int Qubit, Spectrum Shift)[] Couplings)
{
    /// <summary>The standard deviation of its detuning from shot to shot.</summary>
    public double Drift { get; init; }

    public Spectrum SpectrumFor(Pattern pattern)
    {
        var spectrum = new Spectrum(0, Kerr);
        foreach (var (qubit, shift) in Couplings)
        {
            spectrum += pattern[qubit] * shift;
        }

        return spectrum;
    }
}

/// <summary>A channel in radians per sample. An element that it does not name is −1.</summary>
internal sealed record ChannelRates(ChannelKind Kind, int Qubit, int OtherQubit, int Mode, double FullScale, double Detuning);

/// <summary>A target's Hamiltonian and noise, with the sample as the unit of time and indexes for names.</summary>
internal sealed class DeviceRates
{
    public DeviceRates(Target target, Schedule schedule, NoiseSources noise)
    {
        double radians = 2e-9 * Math.PI * target.Timing.SampleNs, microseconds = 1e-3 * target.Timing.SampleNs;
        double On(NoiseSources source) => noise.HasFlag(source) ? 1 : 0;

        // Down and up are set so that energy relaxes in T1 towards the thermal population. `bunching` is +1 for a mode, −1 for a
        // qubit.
        JumpRates Rates(Coherence coherence, int bunching, double down, double up, double white)
        {
            double relaxation = microseconds / coherence.T1Us ?? 0, thermal = coherence.ThermalPopulation;
            return new(down * relaxation * (1 + (bunching * thermal)), up * relaxation * thermal, 2 * microseconds * white);
        }

        ReadoutKick[] Kicks(Readout? readout) => readout is null ? [] :
        [
            .. from mode in target.Modes.Index()
               let turn = readout.ModePhases.GetValueOrDefault(mode.Item.Name)
               let blur = On(NoiseSources.ReadoutBlur) * readout.ModeBlur.GetValueOrDefault(mode.Item.Name)
               where turn != default || blur > 0
               select new ReadoutKick(mode.Index, turn.Ground, turn.Excited, blur),
        ];

        Qubits = [.. target.Qubits.Select(qubit => new QubitRates(
            qubit.AnharmonicityHz is null ? 2 : 3,
            radians * qubit.AnharmonicityHz ?? 0,
            Rates(
                qubit.Coherence,
                -1,
                On(NoiseSources.QubitDecay),
                On(NoiseSources.QubitHeating),
                On(NoiseSources.QubitDephasing) * Dephasing.OfQubit(qubit).White),
            On(NoiseSources.ReadoutError) * qubit.Readout?.Error0 ?? 0,
            On(NoiseSources.ReadoutError) * qubit.Readout?.Error1 ?? 0)
        {
            Drift = On(NoiseSources.QubitDrift) * radians * qubit.DriftHz,
            Kicks = Kicks(qubit.Readout),
        })];
        Modes = [.. target.Modes.Select(mode => new ModeRates(
            mode.Name,
            radians * mode.KerrHz,
            Rates(
                mode.Coherence,
                +1,
                On(NoiseSources.PhotonLoss),
                On(NoiseSources.ModeHeating),
                On(NoiseSources.ModeDephasing) * Dephasing.OfMode(target, mode).White),
            [.. target.Dispersive
                .Where(coupling => coupling.Mode == mode.Name && (coupling.ChiHz != 0 || coupling.ChiPrimeHz != 0))
                .Select(coupling =>
                (target.QubitIndex(coupling.Qubit), radians * new Spectrum(coupling.ChiHz, coupling.ChiPrimeHz)))])
        {
            Drift = On(NoiseSources.ModeDrift) * radians * mode.DriftHz,
        })];
        CrossKerr = [.. target.CrossKerr.Where(pair => pair.KerrHz != 0)
            .Select(pair => (target.ModeIndex(pair.First), target.ModeIndex(pair.Second), radians * pair.KerrHz))];
        CrossedModes = [.. CrossKerr.SelectMany(pair => new[] { pair.First, pair.Second }).Distinct()];
        Channels = [.. target.Channels.Select(channel => new ChannelRates(
            channel.Kind,
            channel.Qubits.Length > 0 ? target.QubitIndex(channel.Qubits[0]) : -1,
            channel.Qubits.Length > 1 ? target.QubitIndex(channel.Qubits[1]) : -1,
            channel.Mode is null ? -1 : target.ModeIndex(channel.Mode),
            radians * channel.FullScaleHz,
            radians * schedule.DetuningsHz.GetValueOrDefault(channel.Name)))];
        QubitFrames =
            [.. Qubits.Select((_, qubit) => Array.FindIndex(Channels, c => c.Kind == ChannelKind.Qubit && c.Qubit == qubit))];
        ModeFrames = [.. Modes.Select((_, mode) => target.ModeDrive(mode) is { } drive
            ? target.Channels.IndexOf(drive)
            : Array.FindIndex(Channels, channel => channel.Mode == mode))];
        CoupledModes = [.. Qubits.Select((_, qubit) => Modes
            .SelectMany((mode, index) => mode.Couplings.Where(c => c.Qubit == qubit).Select(c => (index, c.Shift))).ToArray())];
        Drifts = Qubits.Any(qubit => qubit.Drift > 0) || Modes.Any(mode => mode.Drift > 0);
        Jitters = Drifts || Modes.Any(mode => mode.Noise.Dephasing > 0) || Qubits.Any(q => q.Kicks.Any(kick => kick.Blur > 0));
        Decoheres = Jitters || Qubits.Any(qubit => qubit.Noise.Any) || Modes.Any(mode => mode.Noise.Any);
    }

    public QubitRates[] Qubits { get; }

    public ModeRates[] Modes { get; }

    public ChannelRates[] Channels { get; }

    /// <summary>The terms Kerr · n₁ n₂.</summary>
    public (int First, int Second, double Kerr)[] CrossKerr { get; }

    /// <summary>The modes that have such a term.</summary>
    public int[] CrossedModes { get; }

    /// <summary>For each qubit, the modes that it shifts.</summary>
    public (int Mode, Spectrum Shift)[][] CoupledModes { get; }

    /// <summary>For each qubit, the channel in whose frame it is held, or −1.</summary>
    public int[] QubitFrames { get; }

    /// <summary>For each mode, the channel in whose frame it is held, or −1.</summary>
    public int[] ModeFrames { get; }

    /// <summary>Whether there is noise other than readout error.</summary>
    public bool Decoheres { get; }

    /// <summary>Whether an element is turned at random, which makes every trajectory differ.</summary>
    public bool Jitters { get; }

    /// <summary>Whether an element's frequency differs from shot to shot.</summary>
    public bool Drifts { get; }

    /// <summary>The channel whose frame holds the element that a channel drives, or −1 for a controlled phase.</summary>
    public int FrameOf(int channel) => Channels[channel] switch
    {
        { Kind: ChannelKind.ControlledPhase } => -1,
        { Kind: ChannelKind.Qubit, Qubit: var qubit } => QubitFrames[qubit],
        { Mode: var mode } => ModeFrames[mode],
    };

    /// <summary>The angle that detuning has added to a frame by some time.</summary>
    public double Drift(int frame, long time) => frame < 0 ? 0 : Channels[frame].Detuning * time;
}
