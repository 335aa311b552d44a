namespace Qcst.Formats;

/// <summary>
/// Writes the timed part of one sequencer's shot. A phase known in advance is set outright with set_ph, so a skipped pulse loses
/// nothing. What bits add is accumulated apart by set_ph_delta.
/// </summary>
internal sealed class Q1Shot(ExportPlan plan, ShotPlan shot, Lane lane, IReadOnlyDictionary<string, int> addresses)
{
    private const int NoBitSet = 1;
    private const int AllBitsSet = 2;

    private readonly List<string> body = [];
    private readonly LaneCursor cursor = new(-plan.Lab.Lead);
    private readonly ImmutableArray<string> randomBits = Q1Dither.RandomBits(plan);
    private (string? Gain, long? Phase) applied;
    private bool conditional;
    private bool updatePending = true;

    public Lane Lane => lane;

    public Q1Dither Dither { get; } = new(plan);

    public List<string> Drive()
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
                    Gap(gap);
                    break;
            }
        }

        return Finish();
    }

    /// <param name="acquired">The bits that this sequencer reads, in the order of its acquisitions.</param>
    /// <param name="playsTones">Whether it also plays the pulse of every readout on the line.</param>
    public List<string> Readout(List<string> acquired, bool playsTones)
    {
        long flight = lane.Line.Readout!.Flight;
        foreach (var read in lane.Steps.Cast<ReadStep>())
        {
            if (playsTones)
            {
                WaitUntil(read.Time);
                SetGain($"{Gain(lane.Line.Scale)}");
                body.Add($"play 0,1,{cursor.AdvanceTo(read.Time + flight)}");
            }

            if (acquired.IndexOf(read.Bit) is >= 0 and var index)
            {
                WaitUntil(read.Time + flight);
                body.Add($"acquire {index},R1,{cursor.AdvanceTo(read.End)}");
            }
        }

        return Finish();
    }

    private static long Gain(double fraction) => (long)Math.Round(fraction / StackLimits.DacStep);

    /// <summary>run.py finds the comment that names a hook, and plays the hook's samples in place of the next update.</summary>
    private void Gap(GapStep gap)
    {
        WaitUntil(gap.Time);
        Condition(0, 0);
        body.AddRange([$"# Here {gap.Note}.", $"set_ph {Q1Phase.Steps(gap.Turns)}"]);
        if (gap.Slot is { } slot)
        {
            body.Add($"# hook gate {plan.Gates.IndexOf(slot.Name)} {slot.Length}");
        }
        else if (gap.Time < 0 && shot.Schedule.PreparedAt is null)
        {
            body.Add($"# hook prepare 0 {plan.Lab.Lead}");
        }

        (applied, updatePending) = (default, true);
        WaitUntil(gap.End);
    }

    private void Play(ToneStep tone)
    {
        var measured = tone.Conditions.Where(test => addresses.ContainsKey(test.Bit)).ToList();
        var random = tone.Conditions.Except(measured).ToList();
        if (tone.Time < cursor.Now || measured.DistinctBy(test => test.IsSet).Count() > 1 || random.Exists(test => !test.IsSet))
        {
            throw plan.Limits.Refusal(
                $"{lane.Label} chooses between pulses at {plan.Lab.Time(tone.Time)}, or needs some bits to be 0 and others 1",
                "A sequencer can only skip a pulse, so export to QUA or OpenPulse, or use another construction.");
        }

        WaitUntil(tone.Time);
        int triggers = measured.Aggregate(0, (mask, test) => mask | (1 << (addresses[test.Bit] - 1)));
        Condition(triggers, tone.Length, measured.TrueForAll(test => test.IsSet) ? AllBitsSet : NoBitSet);
        int coins = random.Aggregate(0, (mask, test) => mask | (1 << randomBits.IndexOf(test.Bit)));
        SetGain(Dither.Operand([(coins, Gain(tone.Gain))]));
        if (applied.Phase != Q1Phase.Steps(tone.Turns))
        {
            applied.Phase = Q1Phase.Steps(tone.Turns);
            body.Add($"set_ph {applied.Phase}");
        }

        body.Add($"play {2 * tone.Shape},{(2 * tone.Shape) + 1},{cursor.AdvanceTo(tone.End)}");
        updatePending = false;

        // What was set for a pulse that may have been skipped cannot be relied on.
        applied = conditional ? default : applied;
    }

    private void SetGain(string gain)
    {
        if (applied.Gain != gain)
        {
            applied.Gain = gain;
            body.Add($"set_awg_gain {gain},{gain}");
        }
    }

    /// <summary>One update for each product of measured bits, the newest last, ending just as the phase is needed.</summary>
    private void Feed(FeedStep feed)
    {
        long slot = (long)plan.Limits.PhaseArithmeticNs;
        var products = Q1Phase.Products(feed.Phase, addresses, randomBits)
            .OrderBy(product => BitsOf(product.Triggers).Select(shot.ReadyAt).Append(long.MinValue).Max()).ToList();
        if (products.Count == 0)
        {
            return;
        }

        // A reset or a gap's phase that is still to be applied must not share an update that may be skipped.
        shot.RequireSilence(lane, feed, (products.Count * slot) + (updatePending ? plan.Limits.MinWait : 0));
        long time = feed.Time - (products.Count * slot);

        // Silence too short to wait out goes into the first update.
        long spare = time - feed.Since < plan.Limits.MinWait ? time - feed.Since : 0;
        WaitUntil(time - spare);
        foreach (var (mask, terms) in products)
        {
            BitsOf(mask).ForEach(bit => shot.RequireReady(lane, bit, time - spare));
            time += slot;
            long length = cursor.AdvanceTo(time);
            Condition(mask, length);
            body.AddRange([$"set_ph_delta {Dither.Operand(terms)}", $"upd_param {length}"]);
            spare = 0;
        }
    }

    private List<string> BitsOf(int mask) =>
        [.. addresses.Where(bit => (mask >> (bit.Value - 1) & 1) == 1).Select(bit => bit.Key)];

    /// <summary>Makes the next timed instruction depend on the masked triggers, and last as long when it is skipped.</summary>
    private void Condition(int mask, long length, int test = AllBitsSet)
    {
        if (mask != 0 || conditional)
        {
            body.Add(mask == 0 ? "set_cond 0,0,0,4" : $"set_cond 1,{mask},{test},{length}");
        }

        conditional = mask != 0;
    }

    private void WaitUntil(long time)
    {
        foreach (long part in plan.WaitParts(cursor.AdvanceTo(time), Q1Writer.LongestWaitNs))
        {
            Condition(0, 0);
            body.Add($"{(updatePending ? "upd_param" : "wait")} {part}");
            updatePending = false;
        }
    }

    private List<string> Finish()
    {
        WaitUntil(shot.End);
        Condition(0, 0);
        return body;
    }
}
