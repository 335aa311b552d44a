using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>Builds a <see cref="Chain"/> link by link, following the average of all the shots.</summary>
internal sealed class ChainBuilder
{
    /// <summary>The weight that each basis may leave out, without and with noise.</summary>
    private const double ExactLoss = 1e-11, NoisyLoss = 2e-5;

    // A link is cut short where its chance of a fault would pass one of these. A mode's are frequent only when it is bright, and
    // then each does little.
    private const double LikeliestQubitFault = 0.11, LikeliestModeFault = 0.3;

    // Past these a chain costs more than trajectories do.
    private const int MostLinks = 400, MostOverlap = 600, LargestStart = 160;
    private const double MostElements = 4e7, LongestTurn = 16;

    private const int LongIdle = 256;

    private readonly ChainOutline outline;
    private readonly Branching quiet;
    private readonly DeviceRates device;
    private readonly int mode;
    private readonly double loss;
    private readonly List<Link> links = [];
    private Sector[] sectors = [];

    // The measurement whose result the sectors stand for, if they are still apart.
    private QubitReading? sorted;

    private ChainBuilder(ChainOutline outline, Branching quiet)
    {
        (this.outline, this.quiet, device) = (outline, quiet, outline.Timeline.Device);
        mode = outline.Timeline.OutcomeSteps.SelectMany(outline.Timeline.ModesMovedBy).FirstOrDefault(-1);
        loss = outline.IsNoisy ? NoisyLoss : ExactLoss;
    }

    /// <summary>The chain for some inputs, or null if the schedule proves too large for one.</summary>
    /// <param name="outline">The schedule, with its noise. Drift is left out.</param>
    /// <param name="quiet">Its steps without noise.</param>
    /// <param name="inputs">States whose weights add up to 1. Their columns are the rows of the chain's start.</param>
    public static Chain? Build(ChainOutline outline, Branching quiet, IEnumerable<RowState> inputs)
    {
        var builder = new ChainBuilder(outline, quiet);
        try
        {
            return builder.Suits() ? builder.Run(inputs) : null;
        }
        catch (ChainTooLargeException)
        {
            return null;
        }
    }

    /// <summary>Errors count against the whole state, and must lie well below what the bases leave out.</summary>
    public static Accuracy AccuracyFor(double loss, double weight) =>
        new(
            Math.Min(2e-5 * loss / weight, 1e-7),
            Math.Min(0.03 * Math.Sqrt(loss / weight), 1e-3),
            loss < NoisyLoss ? 0.02 : 0.05);

    private bool Suits()
    {
        var steps = outline.Timeline.OutcomeSteps;
        long overlap = steps.OfType<Stretch>().Where(step => outline.DrivesQubit(step) && outline.MovesMode(step))
            .Sum(s => s.Length);
        return !device.Decoheres || (overlap <= MostOverlap && !(device.Jitters && steps.OfType<SlotFill>().Any()));
    }

    private Chain Run(IEnumerable<RowState> inputs)
    {
        var (basis, coefficients) = LevelBasis.Of([.. inputs.Select(state => (state, 1.0))], ExactLoss)!.Value;
        if (basis.Scales.Length > LargestStart)
        {
            throw new ChainTooLargeException();
        }

        sectors = [new Sector([basis with { Columns = basis.Columns with { Accuracy = AccuracyFor(loss, 1) } }, null, null])];
        var start = new Slab(coefficients.Sum(part => part.Rows), basis.Scales.Length);
        _ = coefficients.Aggregate(0, (row, part) =>
        {
            start.Place(part, row, 0);
            return row + part.Rows;
        });
        foreach (var (index, passage) in outline.Passages.Index())
        {
            for (var rest = passage; rest is not null;)
            {
                (var first, rest) = outline.IsNoisy ? Divided(rest) : (rest, null);
                Add(first, [.. rest is null ? [] : new[] { rest }, .. outline.Passages.Skip(index + 1)]);
            }
        }

        return new Chain(outline.Timeline, start, WithCoins());
    }

    private void Add(Passage passage, Passage[] later)
    {
        var untilReading = later.Take(1 + Array.FindIndex(later, next => next.Reading is not null));
        ulong stillRead = outline.BitsReadBy(untilReading.SelectMany(next => next.Parts).Select(part => part.Step));
        bool keeps = sorted is not null && ((stillRead >> sorted.Bit) & 1) != 0;
        double blur = links is [.., { Measured: > 0 }]
            ? sorted!.Kicks.Where(kick => kick.Mode == mode).Sum(kick => kick.Blur)
            : 0;
        var link = new LinkBuilder(outline, quiet, sectors, passage, loss)
        {
            Moved = (mode, Moments().Mean),
            Blur = blur * blur,
            Sign = links.Count(before => before.Measured > 0) % 2 == 0 ? 1 : -1,
            ChanceOf = ChanceOf,
            KeepsSectors = keeps,
        }.Build();
        links.Add(link);
        (sectors, sorted) = (link.To, passage.Reading ?? (keeps ? sorted : null));
        double elements = links.SelectMany(each => each.Transfers.Values).SelectMany(set => set)
            .Sum(transfer => transfer.Elements);
        if (links.Count > MostLinks || elements > MostElements)
        {
            throw new ChainTooLargeException();
        }
    }

    /// <summary>The bit just read goes with the sector. The others are taken as fair, which can only widen the bases.</summary>
    private double ChanceOf(int sector, ulong bits, ulong values)
    {
        double fair = Math.Pow(0.5, BitOperations.PopCount(bits));
        var reading = links.FindLast(link => link.Measured > 0);
        return sorted is not null && (bits & reading!.Measured) != 0 ? 2 * fair * reading.Recording(sector, values) : fair;
    }

    /// <summary>⟨a⟩ and ⟨n⟩ of the driven mode, over all the shots.</summary>
    private (Complex Mean, double Photons) Moments()
    {
        var (mean, photons) = (Complex.Zero, 0.0);
        foreach (var (_, _, offsets, block) in sectors.SelectMany(sector => sector.Bases).SelectMany(b => b?.Columns.Rows ?? []))
        {
            if (mode >= 0 && device.Decoheres)
            {
                double[] populations = new double[block.Levels[mode]];
                block.AddPopulations(mode, 1, populations);
                Complex own = block.MeanAmplitude(mode), offset = offsets[mode];
                mean += own + (block.Norm * offset);
                photons += populations.Select((weight, n) => n * weight).Sum()
                    + (block.Norm * offset.Norm()) + (2 * (own * Complex.Conjugate(offset)).Real);
            }
        }

        return (mean, photons);
    }

    /// <summary>The start of a passage that makes a good link under noise, and what is left of it.</summary>
    private (Passage First, Passage? Left) Divided(Passage passage)
    {
        var parts = passage.Parts;
        int end = NaturalEnd(parts);
        long total = parts.Take(end).Sum(part => part.Length);
        long share = total / (long)Math.Max(1, Math.Ceiling(total * Haste(parts)));
        for (int index = 0; index < end; share -= parts[index++].Length)
        {
            // A short qubit pulse stays whole.
            var part = parts[index];
            if (share > 0 && share < part.Length - 8 && (part.Length > LongIdle || !outline.DrivesQubit(part.Step)))
            {
                return (
                    passage with { Parts = [.. parts[..index], part with { To = part.From + share }], Reading = null },
                    passage with { Phases = [], Parts = [part with { From = part.From + share }, .. parts[(index + 1)..]] });
            }

            end = share <= 0 && parts.Take(end).Skip(index).Sum(next => next.Length) > 64 ? index : end;
        }

        return end == parts.Length
            ? (passage, null)
            : (passage with { Parts = parts[..end], Reading = null }, passage with { Phases = [], Parts = parts[end..] });
    }

    /// <summary>
    /// Variants are joined before the mode is driven, which is the dear part. And a drive changes what a wait risks.
    /// </summary>
    private int NaturalEnd(LinkPart[] parts)
    {
        int drive = Array.FindIndex(parts, part => outline.MovesMode(part.Step));
        if (drive < 0)
        {
            return parts.Length;
        }

        int wait = Array.FindIndex(parts, drive, part => part.Length > LongIdle && !outline.MovesMode(part.Step));
        return sectors.Length > 1 && parts.Take(drive).Any(part => part.Length > 0) ? drive : wait < 0 ? parts.Length : wait;
    }

    /// <summary>How many links each sample calls for.</summary>
    private double Haste(LinkPart[] parts)
    {
        var (qubit, (mean, photons)) = (device.Qubits[outline.Qubit].Noise, Moments());
        bool startsDriven = parts.Where(part => part.Length > 0).Take(1).Any(part => outline.MovesMode(part.Step));
        double faults = qubit.Down + qubit.Up + (qubit.Dephasing / 2);
        var (down, up, _) = mode < 0 ? default : device.Modes[mode].Noise;
        double losses = (photons - (startsDriven ? mean.Norm() : 0) + 1) * (down + up);
        double turn = device.CoupledModes[outline.Qubit].Sum(coupling => Math.Abs(coupling.Shift.Frequency));
        return Math.Max(Math.Max(faults / LikeliestQubitFault, losses / LikeliestModeFault), turn / LongestTurn);
    }

    /// <summary>A random bit is drawn by the first link that reads it, or else by the last.</summary>
    private Link[] WithCoins()
    {
        ulong left = outline.Timeline.OutcomeSteps.OfType<CoinToss>().Aggregate(0UL, (bits, toss) => bits | (1UL << toss.Bit));
        return [.. links.Select((link, index) =>
        {
            ulong coins = index == links.Count - 1 ? left : left & link.Reads;
            left &= ~coins;
            return link with { Coins = coins };
        })];
    }
}
