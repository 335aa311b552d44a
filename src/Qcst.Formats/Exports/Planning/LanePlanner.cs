using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>
/// Turns one channel's instructions into a lane. A play that is off the grid, too short, or followed by too short a wait is
/// padded with zeros, so that no sample moves in time. This is the one place where a mixer's handedness is applied.
/// </summary>
internal sealed class LanePlanner
{
    private readonly Schedule schedule;
    private readonly Timing timing;
    private readonly LabSetup lab;
    private readonly LabLine line;
    private readonly ShapeLibrary library;
    private readonly long shift;
    private readonly double detuningHz;
    private readonly double oscillatorHz;
    private readonly List<Burst> bursts = [];
    private BitPhase pending = new();
    private double turns;

    public LanePlanner(ExportPlan plan, Schedule schedule, LabLine line)
    {
        (this.schedule, this.line, timing, lab) = (schedule, line, plan.Timing, plan.Lab);
        (library, shift, detuningHz) =
            (plan.Library(line), plan.Delays.Of(line), schedule.DetuningsHz.GetValueOrDefault(line.Name));
        oscillatorHz = lab.Limits.IsInstrument ? Math.Round(line.OscillatorHz(detuningHz)) : line.OscillatorHz(detuningHz);
        if (Math.Abs(oscillatorHz) > lab.Limits.MostOscillatorHz)
        {
            throw lab.Limits.Refusal(
                $"{Quoted.Text(line.Name)} needs an intermediate frequency of {oscillatorHz} Hz, which is out of range",
                "Move its local oscillator nearer.");
        }
    }

    /// <summary>Plans the channel's plays and shifts, and the slots that it must leave open.</summary>
    public Lane Plan(IEnumerable<Instruction> instructions, bool keepFinalFrame)
    {
        if (lab.Lead > 0)
        {
            string next = $"the next {lab.Time(lab.Lead)}";
            AddGap(-lab.Lead, lab.Lead, schedule.PreparedAt is null
                ? $"the input state is to be prepared in {next}"
                : $"nothing may play in {next}: the schedule prepares its own state, from an empty cavity");
        }

        foreach (var instruction in instructions)
        {
            switch (instruction)
            {
                case ShiftPhase shifted:
                    turns = BitPhase.Reduce(turns + pending.Add(shifted.Phase, line.Sign, lab.Limits));
                    break;
                case Play play:
                    AddPlay(play);
                    break;
                case Slot slot:
                    string note =
                        $"SLOT {ExportText.Comment(slot.Name)}: the gate under test takes the next {lab.Time(slot.Length)}";
                    AddGap(slot.Time + shift, slot.Length, note, slot);
                    break;
            }
        }

        if (keepFinalFrame)
        {
            long last = Math.Max(schedule.Duration + shift, bursts.LastOrDefault()?.End ?? 0);
            long end = timing.OnGrid(last + timing.MinWait + timing.Samples(Cost(pending)));
            AddGap(end, 0, "the schedule has ended, and this is its final frame");
        }

        return new Lane(line, oscillatorHz, [.. Steps()]);
    }

    private double Cost(BitPhase phase) =>
        (phase.Linear.Count() * timing.PhaseArithmeticNs) + (phase.Tables.Count * timing.LookupNs);

    private void AddGap(long time, long length, string note, Slot? slot = null)
    {
        if (time % timing.Granularity != 0 || length % timing.Granularity != 0)
        {
            throw OffGrid(time);
        }

        var gap = new GapStep(time, length, Frame(turns, time), note) { Slot = slot };
        Add(new Burst(time, pending) { Length = length, Gap = gap });
    }

    private void AddPlay(Play play)
    {
        long time = play.Time + shift, start = time - (time % timing.Granularity);
        bool joins = bursts is [.., { Gap: null } last] && start < last.End && !pending.Bits.Any()
            && last.Voices.TrueForAll(voice => voice.Sounds(play) || voice.First.Excludes(play));
        if (!joins)
        {
            Add(new Burst(start, pending));
        }

        var burst = bursts[^1];
        if (!burst.Voices.Exists(voice => voice.Sounds(play)))
        {
            burst.Voices.Add(new Voice(play));
        }

        var samples = burst.Voices.First(voice => voice.Sounds(play)).Samples;
        var factor = Complex.FromPolarCoordinates(play.Amplitude * line.Scale, (line.Sign * play.Phase) + (Math.Tau * turns));
        samples.AddRange(new Complex[time - burst.Start - samples.Count]);
        samples.AddRange(
            schedule.Waveforms[play.Waveform].Select(sample => factor * (line.Sign > 0 ? sample : Complex.Conjugate(sample))));
        burst.Length = Math.Max(burst.Length, timing.OnGrid(Math.Max(samples.Count, timing.MinPulse)));
    }

    private void Add(Burst burst)
    {
        if (bursts is [.., var last] && burst.Start - last.End < timing.MinWait)
        {
            // A wait too short to play becomes zeros at the end of the burst before.
            last.Length = burst.Start >= last.End ? burst.Start - last.Start : throw OffGrid(burst.Start);
        }

        bursts.Add(burst);
        pending = new BitPhase();
    }

    private QcstException OffGrid(long time)
    {
        string place = $"{Quoted.Text(line.Name)} at {lab.Time(time - shift)}";
        return lab.Limits.Refusal(
            $"{place} does not fit the grid of {lab.Time(timing.Granularity)} and shortest pulse", ExportPlan.Recompile);
    }

    private IEnumerable<LaneStep> Steps()
    {
        long free = -lab.Lead;
        foreach (var burst in bursts)
        {
            if (burst.Phase.Bits.Any())
            {
                yield return new FeedStep(burst.Start, free, burst.Phase);
            }

            if (burst.Gap is { } gap)
            {
                yield return burst.Length == 0 || burst.Length >= timing.MinWait
                    ? gap with { Length = burst.Length }
                    : throw lab.Limits.Refusal(
                        $"the gap at {lab.Time(burst.Start)} is below the shortest wait", ExportPlan.Recompile);
            }

            foreach (var tone in burst.Voices.SelectMany(voice => Tones(burst, voice)))
            {
                yield return tone;
            }

            free = burst.End;
        }
    }

    /// <summary>Alternatives are left whole, so that they start and end together.</summary>
    private IEnumerable<ToneStep> Tones(Burst burst, Voice voice)
    {
        Complex[] samples = [.. voice.Samples, .. new Complex[burst.Length - voice.Samples.Count]];
        var pieces = burst.Voices.Count == 1 ? new WaveformCutter(timing).Cut(samples) : [(0, samples.Length)];
        foreach (var (offset, length) in pieces)
        {
            var (shape, factor) = library.Store(samples[offset..(offset + length)]);
            double phase = Frame(factor.Phase / Math.Tau, burst.Start + offset + (length / 2.0));
            yield return new ToneStep(burst.Start + offset, length, shape, factor.Magnitude, phase, voice.First.Conditions);
        }
    }

    /// <summary>
    /// Makes up for the oscillator's run before time 0, for the detuning's run while the line is held back, and for the rounding
    /// of the frequency.
    /// </summary>
    private double Frame(double phase, double time) => BitPhase.Reduce(
        phase
        - lab.Turns(oscillatorHz, lab.Lead)
        - lab.Turns(line.Sign * detuningHz, shift)
        + lab.Turns(line.OscillatorHz(detuningHz) - oscillatorHz, time));

    /// <summary>Alternative samples, or else a gap, and the phase that bits add just before.</summary>
    private sealed record Burst(long Start, BitPhase Phase)
    {
        public List<Voice> Voices { get; } = [];

        public GapStep? Gap { get; init; }

        public long Length { get; set; }

        public long End => Start + Length;
    }

    /// <summary>The samples of a burst that have the conditions of their first play.</summary>
    private sealed record Voice(Play First)
    {
        public List<Complex> Samples { get; } = [];

        public bool Sounds(Play play) => First.Conditions.ToHashSet().SetEquals(play.Conditions);
    }
}
