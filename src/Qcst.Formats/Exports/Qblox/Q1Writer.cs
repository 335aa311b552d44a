namespace Qcst.Formats;

/// <summary>The Q1ASM of one sequencer, and how many instructions it holds.</summary>
internal sealed record Q1Program(string Text, int Instructions);

/// <summary>
/// Writes one sequencer's Q1ASM. A phase known in advance is set outright with set_ph, so a skipped pulse loses nothing.
/// What bits add is accumulated apart by set_ph_delta. R0 counts the shots left and R1 is the bin.
/// </summary>
internal sealed class Q1Writer(ExportPlan plan, Lane lane, IReadOnlyDictionary<string, int> addresses)
{
    private const int LongestWaitNs = 65_532;
    private const int AllBitsSet = 2;

    /// <summary>The time between shots that the loop itself may need, beside the random bits' arithmetic.</summary>
    private const int LoopOverheadNs = 200;

    private readonly List<string> body = [];
    private readonly LaneCursor cursor = new(-plan.Lab.Lead);
    private readonly Q1Dither dither = new(plan);
    private bool conditional;
    private bool updatePending = true;

    public Q1Program Drive()
    {
        foreach (var step in lane.Steps)
        {
            switch (step)
            {
                case ToneStep tone:
                    Play(tone);
                    break;
                case FeedStep feed:
                    Feed(feed);
                    break;
                case GapStep gap:
                    WaitUntil(gap.Time);
                    body.AddRange([$"# Here {gap.Note}.", $"set_ph {Q1Phase.Steps(gap.Turns)}"]);
                    updatePending = true;
                    WaitUntil(gap.End);
                    break;
            }
        }

        return Program();
    }

    public Q1Program Readout(List<ReadStep> acquired, bool playsTones)
    {
        long flight = lane.Line.Readout!.Flight;
        foreach (var read in lane.Steps.Cast<ReadStep>())
        {
            if (playsTones)
            {
                WaitUntil(read.Time);
                body.Add($"set_awg_gain {Gain(lane.Line.Scale)},{Gain(lane.Line.Scale)}");
                body.Add($"play 0,1,{cursor.AdvanceTo(read.Time + flight)}");
            }

            if (acquired.IndexOf(read) is >= 0 and var index)
            {
                WaitUntil(read.Time + flight);
                body.Add($"acquire {index},R1,{cursor.AdvanceTo(read.End)}");
            }
        }

        return Program();
    }

    private static long Gain(double fraction) => (long)Math.Round(fraction / StackLimits.DacStep);

    private void Play(ToneStep tone)
    {
        WaitUntil(tone.Time);
        int random = tone.Condition is null ? -1 : plan.Schedule.RandomBits.IndexOf(tone.Condition);
        Condition(tone.Condition is null || random >= 0 ? 0 : 1 << (addresses[tone.Condition] - 1), tone.Length);
        string gain = dither.Operand([(random < 0 ? 0 : 1 << random, Gain(tone.Gain))]);
        body.AddRange([$"set_awg_gain {gain},{gain}", $"set_ph {Q1Phase.Steps(tone.Turns)}"]);
        body.Add($"play {2 * tone.Shape},{(2 * tone.Shape) + 1},{cursor.AdvanceTo(tone.End)}");
        updatePending = false;
    }

    /// <summary>One update for each product of measured bits, the newest last, ending just as the phase is needed.</summary>
    private void Feed(FeedStep feed)
    {
        long slot = (long)plan.Limits.PhaseArithmeticNs;
        var products = Q1Phase.Products(feed.Phase, addresses, plan.Schedule.RandomBits);
        if (products.Count == 0)
        {
            return;
        }

        // A reset or a gap's phase that is still to be applied must not share an update that may be skipped.
        plan.RequireSilence(lane, feed, (products.Count * slot) + (updatePending ? plan.Limits.MinWait : 0));
        long time = feed.Time - (products.Count * slot);
        // Silence too short to wait out goes into the first update.
        long spare = time - feed.Since < plan.Limits.MinWait ? time - feed.Since : 0;
        WaitUntil(time - spare);
        foreach (var (mask, terms) in products)
        {
            foreach (var (bit, _) in addresses.Where(entry => (mask >> (entry.Value - 1) & 1) == 1))
            {
                plan.RequireReady(lane, bit, time - spare);
            }

            time += slot;
            long length = cursor.AdvanceTo(time);
            Condition(mask, length);
            body.AddRange([$"set_ph_delta {dither.Operand(terms)}", $"upd_param {length}"]);
            spare = 0;
        }
    }

    /// <summary>
    /// Makes the next timed instruction depend on all the masked triggers, and last as long when it is skipped.
    /// </summary>
    private void Condition(int mask, long length)
    {
        if (mask != 0 || conditional)
        {
            body.Add(mask == 0 ? "set_cond 0,0,0,4" : $"set_cond 1,{mask},{AllBitsSet},{length}");
        }

        conditional = mask != 0;
    }

    private void WaitUntil(long time)
    {
        foreach (long part in plan.WaitParts(cursor.AdvanceTo(time), LongestWaitNs))
        {
            Condition(0, 0);
            body.Add($"{(updatePending ? "upd_param" : "wait")} {part}");
            updatePending = false;
        }
    }

    private Q1Program Program()
    {
        WaitUntil(plan.End);
        Condition(0, 0);
        long busy = dither.LongestNs + LoopOverheadNs;
        if (busy > plan.Lab.Rest)
        {
            throw plan.Limits.Refusal(
                $"{lane.Label} needs up to {busy} ns between shots for its random phases",
                "Raise lab.shot_wait_us.");
        }

        // The counters are cleared late in the wait, after any trigger from the last shot has arrived.
        const int ClearNs = 8;
        string[] lines =
        [
            .. plan.Heading.Select(line => $"# {line}"),
            $"move {plan.Lab.Shots},R0", "move 0,R1", .. dither.Seeding, "set_latch_en 1,4", "wait_sync 4",
            "shot:",
            .. plan.WaitParts(plan.Lab.Rest - ClearNs, LongestWaitNs).Select(part => $"wait {part}"),
            $"latch_rst {ClearNs}",
            .. dither.Lines,
            "reset_ph",
            .. body,
            "add R1,1,R1", "loop R0,@shot", "stop",
        ];
        string text =
            string.Concat(lines.Select(line => line.EndsWith(':') || line.StartsWith('#') ? $"{line}\n" : $"    {line}\n"));
        return new Q1Program(text, lines.Count(line => !line.EndsWith(':') && !line.StartsWith('#')));
    }
}
