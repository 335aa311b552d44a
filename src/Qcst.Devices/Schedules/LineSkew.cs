using Qcst.Circuits;

namespace Qcst.Devices;

/// <summary>Moves each line's instructions by the difference between a device's delay and the compiled one.</summary>
internal static class LineSkew
{
    public static Schedule Apply(Schedule schedule, Target compiledFor, Target device)
    {
        var lags = compiledFor.Channels.ToDictionary(
            line => line.Name, line => (device.ChannelNamed(line.Name)!.DelayNs - line.DelayNs) / device.Timing.SampleNs);
        if (lags.Values.All(lag => lag == 0))
        {
            return schedule;
        }

        // A readout takes far longer than any skew, so its projection keeps its place among its qubit's pulses.
        double LagOf(Instruction instruction) => lags.GetValueOrDefault(instruction switch
        {
            Play play => play.Channel,
            ShiftPhase shift => shift.Channel,
            Measure measure => compiledFor.QubitDrive(compiledFor.QubitIndex(measure.Qubit))?.Name ?? "",
            Slot slot => compiledFor.ModeDrive(compiledFor.ModeIndex(slot.Modes[0]))?.Name ?? "",
            _ => "",
        });

        var waveforms = schedule.Waveforms.ToBuilder();
        List<Instruction> moved = [];
        foreach (var instruction in schedule.Instructions)
        {
            double lag = LagOf(instruction), whole = Math.Round(lag);
            var later = instruction with { Time = instruction.Time + (long)whole };
            if (later is Play play && lag != whole)
            {
                string name = $"{play.Waveform}\n{play.Channel}";
                waveforms[name] = waveforms.GetValueOrDefault(name) is { IsDefault: false } known
                    ? known
                    : Slid(waveforms[play.Waveform], lag - whole);
                later = play with { Waveform = name };
            }

            moved.Add(later);
        }

        long early = Math.Max(0, -moved.Select(instruction => instruction.Time).DefaultIfEmpty().Min());
        long End(Instruction step) => step.Time + (step is Play play ? waveforms[play.Waveform].Length : 0);
        return InOrder(
            schedule with
            {
                Duration = early + moved.Select(End).Append(schedule.Duration).Max(),
                Waveforms = waveforms.ToImmutable(),
                Instructions = [.. moved.OrderBy(step => step.Time).Select(step => step with { Time = step.Time + early })],
            },
            device);
    }

    /// <summary>
    /// The mean of the signal over each sample, once it is late by up to half a sample either way. What would spill over the end
    /// stays in the last sample, which keeps the area and the length.
    /// </summary>
    private static ImmutableArray<Complex> Slid(ImmutableArray<Complex> samples, double lag)
    {
        var slid = new Complex[samples.Length];
        for (int k = 0; k < slid.Length; k++)
        {
            slid[k] += (1 - Math.Abs(lag)) * samples[k];
            slid[Math.Clamp(k + Math.Sign(lag), 0, slid.Length - 1)] += Math.Abs(lag) * samples[k];
        }

        return [.. slid];
    }

    private static Schedule InOrder(Schedule schedule, Target device)
    {
        var written = schedule.RandomBits.ToHashSet();
        foreach (var instruction in schedule.Instructions)
        {
            var read = (instruction as Play)?.Conditions.Select(test => test.Bit) ?? (instruction as ShiftPhase)?.Phase.Variables;
            if (read?.FirstOrDefault(bit => !written.Contains(bit)) is { } early)
            {
                throw new QcstException(
                    $"the device's delays would make a line use bit {Quoted.Text(early)} before it is measured",
                    "Give the compiled target delay_ns figures nearer to the device's.")
                {
                    File = device.File,
                };
            }

            written.UnionWith(instruction is Measure measure ? [measure.Bit] : []);
        }

        return schedule;
    }
}
