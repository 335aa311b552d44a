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
    private readonly double exactHz;
    private readonly double oscillatorHz;
    private readonly List<Burst> bursts = [];
    private BitPhase pending = new();
    private double turns;

    public LanePlanner(Schedule schedule, Timing timing, LabSetup lab, LabLine line)
    {
        (this.schedule, this.timing, this.lab, this.line) = (schedule, timing, lab, line);
        exactHz = line.OscillatorHz(schedule.DetuningsHz.GetValueOrDefault(line.Name));
        oscillatorHz = lab.Limits.IsInstrument ? Math.Round(exactHz) : exactHz;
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
        AddGap(-lab.Lead, lab.Lead, $"the input state is to be prepared in the next {lab.Time(lab.Lead)}");
        foreach (var instruction in instructions)
        {
            switch (instruction)
            {
                case ShiftPhase shift:
                    turns = BitPhase.Reduce(turns + pending.Add(shift.Phase, line.Sign, lab.Limits));
                    break;
                case Play play:
                    AddPlay(play);
                    break;
                case Slot slot:
                    AddGap(
                        slot.Time,
                        slot.Length,
                        $"SLOT {ExportText.Comment(slot.Name)}: the gate under test takes the next {lab.Time(slot.Length)}");
                    break;
            }
        }

        if (keepFinalFrame)
        {
            long end = timing.OnGrid(
                Math.Max(schedule.Duration, bursts[^1].End) + timing.MinWait + timing.Samples(Cost(pending)));
            AddGap(end, 0, "the schedule has ended, and this is its final frame");
        }

        var library = new ShapeLibrary();
        ImmutableArray<LaneStep> steps = [.. Steps(library)];
        return new Lane(line, oscillatorHz, library.Shapes, steps);
    }

    private double Cost(BitPhase phase) =>
        (phase.Linear.Count() * timing.PhaseArithmeticNs) + (phase.Tables.Count * timing.LookupNs);

    private void AddGap(long time, long length, string note)
    {
        if (time % timing.Granularity != 0 || length % timing.Granularity != 0)
        {
            throw OffGrid(time);
        }

        Add(new Burst(time, pending) { Length = length, Note = note, Turns = turns });
    }

    private void AddPlay(Play play)
    {
        var waveform = schedule.Waveforms[play.Waveform];
        var factor = Complex.FromPolarCoordinates(play.Amplitude * line.Scale, (line.Sign * play.Phase) + (Math.Tau * turns));
        long start = play.Time - (play.Time % timing.Granularity);
        var burst = new Burst(start, pending) { Condition = play.Condition };
        if (bursts[^1] is { Note: null } last && start < last.End && last.Condition == play.Condition && !pending.Bits.Any())
        {
            burst = last;
        }
        else
        {
            Add(burst);
        }

        burst.Samples.AddRange(new Complex[play.Time - burst.Start - burst.Samples.Count]);
        burst.Samples.AddRange(waveform.Select(sample => factor * (line.Sign > 0 ? sample : Complex.Conjugate(sample))));
        burst.Length = timing.OnGrid(Math.Max(burst.Samples.Count, timing.MinPulse));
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
        string place = $"{Quoted.Text(line.Name)} at {lab.Time(time)}";
        return lab.Limits.Refusal(
            $"{place} does not fit the grid of {lab.Time(timing.Granularity)} and shortest pulse", ExportPlan.Recompile);
    }

    private IEnumerable<LaneStep> Steps(ShapeLibrary library)
    {
        var cutter = new WaveformCutter(timing);
        long free = -lab.Lead;
        foreach (var burst in bursts)
        {
            if (burst.Phase.Bits.Any())
            {
                yield return new FeedStep(burst.Start, free, burst.Phase);
            }

            if (burst.Note is { } note)
            {
                yield return burst.Length == 0 || burst.Length >= timing.MinWait
                    ? new GapStep(burst.Start, burst.Length, Frame(burst.Turns, burst.Start), note)
                    : throw lab.Limits.Refusal(
                        $"the gap at {lab.Time(burst.Start)} is below the shortest wait", ExportPlan.Recompile);
            }

            Complex[] samples = burst.Note is null ? [.. burst.Samples, .. new Complex[burst.Length - burst.Samples.Count]] : [];
            foreach (var (offset, length) in cutter.Cut(samples))
            {
                var (shape, factor) = library.Store(samples[offset..(offset + length)]);
                double phase = Frame(factor.Phase / Math.Tau, burst.Start + offset + (length / 2.0));
                yield return new ToneStep(burst.Start + offset, length, shape, factor.Magnitude, phase, burst.Condition);
            }

            free = burst.End;
        }
    }

    /// <summary>Makes up for the oscillator's run before time 0, and for the rounding of its frequency since.</summary>
    private double Frame(double phase, double time) =>
        BitPhase.Reduce(phase - lab.Turns(oscillatorHz, lab.Lead) + lab.Turns(exactHz - oscillatorHz, time));

    /// <summary>Samples under one condition, or with a note a gap, and the phase that bits add just before.</summary>
    private sealed record Burst(long Start, BitPhase Phase)
    {
        public List<Complex> Samples { get; } = [];

        public long Length { get; set; }

        public long End => Start + Length;

        public string? Condition { get; init; }

        public string? Note { get; init; }

        public double Turns { get; init; }
    }
}
