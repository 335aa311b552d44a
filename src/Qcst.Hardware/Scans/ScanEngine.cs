using System.Runtime.InteropServices;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>One setting of a scan, ready to run.</summary>
/// <param name="Values">One for each of the scan's columns.</param>
/// <param name="Repeats">Its shots in each round.</param>
/// <param name="Engine">What runs it.</param>
internal sealed record RunnableSetting(ImmutableArray<double> Values, int Repeats, IEngine Engine)
{
    /// <summary>Its pulses and the device that plays them, or null if it is run as gates.</summary>
    public Playback? Pulses { get; init; }
}

/// <summary>Runs a scan as one measurement, whose first outputs are the setting's values.</summary>
internal sealed class ScanEngine(ImmutableArray<string> columns, ImmutableArray<RunnableSetting> settings) : IEngine
{
    // Keeps the settings' random numbers apart, also from those of neighbouring seeds.
    private const long SeedStride = 0x2545F4914F6CDD1D;

    // However many settings share the trajectories, each needs enough to reach every level.
    private const int FewestTrajectoriesForEachLevel = 100;

    private readonly ImmutableArray<string> results = [.. settings.SelectMany(setting => setting.Engine.Outputs).Distinct()];
    private readonly long round = settings.Sum(setting => (long)setting.Repeats);

    public ImmutableArray<string> Columns => columns;

    public ImmutableArray<string> Outputs => [.. columns, .. results];

    public ImmutableArray<string> Bits { get; } = [.. settings.SelectMany(setting => setting.Engine.Bits).Distinct()];

    public bool Measures => true;

    /// <summary>The chance of each setting and outcome together, in a shot picked at random from a round.</summary>
    public Distribution Exact(InputState input)
    {
        var each = Workers.MapOutermost(settings.Length, index => settings[index].Engine.Exact(input));
        var outcomes = settings.Zip(each).SelectMany(pair =>
        {
            var label = Labeller(pair.First);
            return pair.Second.Outcomes.Select(
                outcome => new Outcome(label(outcome.Values), Share(pair.First) * outcome.Probability));
        });
        var ascending = outcomes.OrderBy(outcome => OutcomeKey.Of(outcome.Values.AsSpan()), OutcomeKey.Comparer);
        return new Distribution(Outputs, [.. ascending]) { EdgeWeight = each.Max(result => result.EdgeWeight) };
    }

    /// <summary>Round after round. The last is cut short if the count is not a whole number of them.</summary>
    public IEnumerable<Shot> Sample(InputState input, long shots, long seed)
    {
        var streams = Workers.MapOutermost(settings.Length, index =>
            Labelled(settings[index], input, ShotsOf(index, shots), unchecked(seed + (index * SeedStride))));
        var playing = Array.ConvertAll(streams, stream => stream.GetEnumerator());
        try
        {
            for (long left = shots, index = 0; left > 0; index = (index + 1) % settings.Length)
            {
                for (int repeat = 0; repeat < settings[(int)index].Repeats && left > 0; repeat++, left--)
                {
                    playing[index].MoveNext();
                    yield return playing[index].Current;
                }
            }
        }
        finally
        {
            Array.ForEach(playing, stream => stream.Dispose());
        }
    }

    /// <summary>
    /// Each element is weighted by its setting's share of the shots, so that together they sum to the identity.
    /// </summary>
    /// <param name="levels">The Fock levels that the elements cover.</param>
    /// <param name="trajectories">With noise, the number to share out among the settings that need their own.</param>
    /// <param name="seed">Fixes them.</param>
    public Povm Povm(int levels, int trajectories, long seed)
    {
        var (originals, copies) = Likenesses();
        int share = Math.Max(trajectories / originals.Count, Math.Min(trajectories, FewestTrajectoriesForEachLevel * levels));
        var own = Workers.MapOutermost(originals.Count, index =>
            originals[index].Engine.Povm(levels, share, unchecked(seed + (index * SeedStride))));
        var elements = settings.Zip(copies).SelectMany(pair =>
        {
            var (setting, (original, turn)) = pair;
            var label = Labeller(setting);
            return own[original].Elements.Select(element =>
                new PovmElement(label(element.Values), Scaled(element.Matrix, levels, Share(setting), turn)));
        });
        return new Povm(Outputs, levels, [.. elements]) { Trajectories = own.Min(povm => povm.Trajectories) };
    }

    public (Sampled Fidelity, double EdgeWeight) Fidelity(PureState start, PureState end, int trajectories, long seed) =>
        throw new InvalidOperationException("A scan measures, and so has no final state.");

    /// <summary>weight · e^{iθn} E e^{−iθn}.</summary>
    private static ImmutableArray<Complex> Scaled(ImmutableArray<Complex> matrix, int levels, double weight, double theta) =>
        [.. matrix.Select((entry, index) => weight * entry * Phasor.Of(theta * ((index / levels) - (index % levels))))];

    /// <summary>Puts a setting's own values into the places that they have among all settings' names.</summary>
    private static ImmutableArray<T> Spread<T>(ImmutableArray<T> lead, ImmutableArray<T> own, int[] places, int count)
    {
        var all = new T[lead.Length + count];
        lead.CopyTo(all);
        for (int k = 0; k < places.Length; k++)
        {
            all[lead.Length + places[k]] = own[k];
        }

        return ImmutableCollectionsMarshal.AsImmutableArray(all);
    }

    /// <summary>
    /// The settings that are no earlier one turned, and for every setting which of those it is and by what angle.
    /// </summary>
    private (List<RunnableSetting> Originals, List<(int Original, double Turn)> Copies) Likenesses()
    {
        List<RunnableSetting> originals = [];
        List<(int, double)> copies = [];
        foreach (var setting in settings)
        {
            var (index, turn) = originals
                .Select((original, index) => (index, Turn: setting.Pulses is { } pulses
                    ? TurnedSchedules.Between(original.Pulses!.Schedule, pulses.Schedule, pulses.Device)
                    : null))
                .FirstOrDefault(match => match.Turn is not null, (originals.Count, null));
            if (turn is null)
            {
                originals.Add(setting);
            }

            copies.Add((index, turn ?? 0));
        }

        return (originals, copies);
    }

    private double Share(RunnableSetting setting) => (double)setting.Repeats / round;

    private long ShotsOf(int index, long shots)
    {
        long repeats = settings[index].Repeats, before = settings.Take(index).Sum(setting => (long)setting.Repeats);
        return (shots / round * repeats) + Math.Clamp((shots % round) - before, 0, repeats);
    }

    private Func<ImmutableArray<double>, ImmutableArray<double>> Labeller(RunnableSetting setting)
    {
        int[] places = [.. setting.Engine.Outputs.Select(name => results.IndexOf(name))];
        return values => Spread(setting.Values, values, places, results.Length);
    }

    private IEnumerable<Shot> Labelled(RunnableSetting setting, InputState input, long shots, long seed)
    {
        // Up to this many shots in all are drawn at once, so that the settings can share out the cores.
        const int MostHeld = 1 << 22;
        var label = Labeller(setting);
        int[] places = [.. setting.Engine.Bits.Select(name => Bits.IndexOf(name))];
        var own = shots == 0 ? [] : setting.Engine.Sample(input, shots, seed);
        return (shots <= MostHeld / settings.Length ? own.ToArray() : own)
            .Select(shot => new Shot(label(shot.Values), Spread([], shot.Bits, places, Bits.Length)));
    }
}
