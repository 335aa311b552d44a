using Qcst.Circuits;

namespace Qcst.Devices;

/// <summary>Checks that a target can play a schedule, whoever wrote it.</summary>
internal sealed class ScheduleRules
{
    // Files carry rounded samples, so a peak of exactly 1 may read back a little above it.
    private const double FullScale = 1 + 1e-9;

    private readonly Schedule schedule;
    private readonly Target target;
    private readonly Dictionary<string, long> bitReady = [];
    private readonly Dictionary<string, long> channelFree = [];
    private readonly List<(Play Play, long End)> sounding = [];
    private readonly Dictionary<string, long> qubitPulsesEnd = [];
    private readonly Dictionary<string, long> readoutEnd = [];
    private readonly Dictionary<string, long> modePulsesEnd = [];
    private readonly Dictionary<string, long> slotEnd = [];
    private readonly Dictionary<string, double> peaks;
    private readonly PhotonLimit photons;

    private ScheduleRules(Schedule schedule, Target target)
    {
        (this.schedule, this.target, photons) = (schedule, target, new PhotonLimit(schedule, target));
        peaks = schedule.Waveforms.ToDictionary(
            wave => wave.Key,
            wave => wave.Value.Select(sample => sample.Magnitude).DefaultIfEmpty().Max());
    }

    private Timing Timing => target.Timing;

    /// <summary>Each broken rule, as "place: cause", in the order of the file.</summary>
    public static IEnumerable<string> Violations(Schedule schedule, Target target) => new ScheduleRules(schedule, target).Walk();

    /// <exception cref="QcstException">The first broken rule.</exception>
    public static void Require(Schedule schedule, Target target, string? file)
    {
        if (Violations(schedule, target).FirstOrDefault() is { } violation)
        {
            throw new QcstException(violation, "Correct the schedule, or give the target that it was made for.") { File = file };
        }
    }

    private IEnumerable<string> Walk()
    {
        foreach (string bit in schedule.RandomBits.Where(bit => !bitReady.TryAdd(bit, 0)))
        {
            yield return $"random_bits: {Quoted.Text(bit)} is listed twice";
        }

        foreach (string channel in schedule.DetuningsHz.Keys.Where(name => target.ChannelNamed(name) is null))
        {
            yield return $"frames: the target has no channel {Quoted.Text(channel)}";
        }

        for (int index = 0; index < schedule.Instructions.Length; index++)
        {
            var instruction = schedule.Instructions[index];
            string? fault = Check(instruction);
            if ((TimeFault(instruction, index == 0 ? 0 : schedule.Instructions[index - 1].Time) ?? fault) is { } cause)
            {
                yield return $"instructions[{index}] at t = {instruction.Time}: {cause}";
            }
        }

        foreach (var output in schedule.Outputs)
        {
            if (BitFault(output.Value.Variables, long.MaxValue) is { } fault)
            {
                yield return $"output {Quoted.Text(output.Name)}: {fault}";
            }
        }
    }

    private string? TimeFault(Instruction instruction, long previous) =>
        instruction.Time < previous ? $"it follows an instruction at t = {previous}, and instructions must be sorted by time"
        : instruction.Time % Timing.Granularity != 0 ? $"the start is not a multiple of timing.granularity, {Timing.Granularity}"
        : EndFault(instruction.Time);

    private string? Check(Instruction instruction) => instruction switch
    {
        Play play => Check(play),
        ShiftPhase shift => Check(shift),
        Measure measure => Check(measure),
        Slot slot => Check(slot),
        _ => "the instruction is of an unknown kind",
    };

    private string? Check(Play play)
    {
        if (target.ChannelNamed(play.Channel) is not { } channel)
        {
            return $"the target has no channel {Quoted.Text(play.Channel)}";
        }

        if (!schedule.Waveforms.TryGetValue(play.Waveform, out var samples))
        {
            return $"there is no waveform {Quoted.Text(play.Waveform)}";
        }

        long silence = play.Time - channelFree.GetValueOrDefault(channel.Name), end = play.Time + samples.Length;
        double peak = peaks[play.Waveform] * Math.Abs(play.Amplitude);
        sounding.RemoveAll(earlier => earlier.End <= play.Time);
        string? fault =
            sounding.Exists(earlier => earlier.Play.Channel == play.Channel && !earlier.Play.Excludes(play))
                ? $"it overlaps the previous play on {Quoted.Text(channel.Name)}"
            : silence > 0 && silence < Timing.MinWait
                ? $"the wait of {silence} samples before it is under timing.min_wait, {Timing.MinWait}"
            : !(peak <= FullScale) ? FormattableString.Invariant($"the signal reaches {peak:G6}, and full scale is 1")
            : LengthFault(samples.Length)
                ?? EndFault(end)
                ?? BitFault(play.Conditions.Select(test => test.Bit), play.Time)
                ?? BusyFault(readoutEnd, channel.Qubits, play.Time, "is being read out")
                ?? BusyFault(slotEnd, channel.Mode is null ? [] : [channel.Mode], play.Time, "is held by a slot")
                ?? photons.Fault(play, channel);
        sounding.Add((play, end));
        Extend(channelFree, [channel.Name], end);
        Extend(qubitPulsesEnd, channel.Qubits, end);
        Extend(modePulsesEnd, channel.Mode is null ? [] : [channel.Mode], end);
        return fault;
    }

    private string? Check(ShiftPhase shift)
    {
        if (target.ChannelNamed(shift.Channel) is null)
        {
            return $"the target has no channel {Quoted.Text(shift.Channel)}";
        }

        var phase = shift.Phase;
        long needed = Timing.Samples(
            (phase.Linear.Length * Timing.PhaseArithmeticNs) + (phase.Table is null ? 0 : Timing.LookupNs));
        return phase.Table?.Bits.Length > Timing.MaxLookupBits
            ? $"its table has {phase.Table.Bits.Length} bits, and timing.max_lookup_bits is {Timing.MaxLookupBits}"
            : needed > 0 && shift.Time - channelFree.GetValueOrDefault(shift.Channel) < needed
            ? $"the channel must be silent for {needed} samples beforehand, while the phase is computed"
            : BitFault(phase.Variables, shift.Time);
    }

    private string? Check(Measure measure)
    {
        var qubit = target.Qubits.FirstOrDefault(qubit => qubit.Name == measure.Qubit);
        double busyNs = qubit?.Readout?.DurationNs ?? 0;
        long end = measure.Time + Timing.Samples(busyNs);
        bool isNew = bitReady.TryAdd(measure.Bit, measure.Time + Timing.Samples(busyNs + Timing.FeedbackLatencyNs));
        string? fault =
            qubit is null ? $"the target has no qubit {Quoted.Text(measure.Qubit)}"
            : qubit.Readout is null ? $"qubit {Quoted.Text(qubit.Name)} has no readout"
            : !isNew ? $"bit {Quoted.Text(measure.Bit)} is written twice"
            : EndFault(end) ?? BusyFault(readoutEnd, [qubit.Name], measure.Time, "is being read out")
                ?? BusyFault(qubitPulsesEnd, [qubit.Name], measure.Time, "is being driven");
        Extend(readoutEnd, [measure.Qubit], end);
        return fault;
    }

    private string? Check(Slot slot)
    {
        string? fault = slot.Modes.FirstOrDefault(mode => target.ModeIndex(mode) < 0) is { } unknown
            ? $"the target has no mode {Quoted.Text(unknown)}"
            : LengthFault(slot.Length) ?? EndFault(slot.Time + slot.Length)
                ?? BusyFault(modePulsesEnd, slot.Modes, slot.Time, "is being driven")
                ?? BusyFault(slotEnd, slot.Modes, slot.Time, "is held by a slot");
        Extend(slotEnd, slot.Modes, slot.Time + slot.Length);
        return fault;
    }

    private string? LengthFault(long length) =>
        length < Math.Max(Timing.MinPulse, 1) ? $"its {length} samples are fewer than timing.min_pulse, {Timing.MinPulse}"
        : length % Timing.Granularity != 0
            ? $"its {length} samples are not a multiple of timing.granularity, {Timing.Granularity}"
        : null;

    private string? EndFault(long end) =>
        end > schedule.Duration ? $"it runs to {end}, past the duration of {schedule.Duration}" : null;

    private string? BitFault(IEnumerable<string> bits, long time) => bits
        .Select(bit => !bitReady.TryGetValue(bit, out long ready) ? $"it reads bit {Quoted.Text(bit)}, which nothing has written"
            : ready > time ? $"it reads bit {Quoted.Text(bit)}, which readout and feedback latency deliver at t = {ready}"
            : null)
        .FirstOrDefault(fault => fault is not null);

    private static string? BusyFault(Dictionary<string, long> busyUntil, ImmutableArray<string> names, long time, string doing) =>
        names.FirstOrDefault(name => busyUntil.GetValueOrDefault(name) > time) is { } busy
            ? $"{Quoted.Text(busy)} {doing} until t = {busyUntil[busy]}"
            : null;

    private static void Extend(Dictionary<string, long> busyUntil, ImmutableArray<string> names, long end)
    {
        foreach (string name in names)
        {
            busyUntil[name] = Math.Max(busyUntil.GetValueOrDefault(name), end);
        }
    }
}
