using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// The paths of a state through one variant of a link: without a fault, and with one fault at each node of a quadrature in time.
/// The faulty paths are not damped, so each fault has its full probability whatever other faults there are.
/// </summary>
internal sealed class LinkPaths
{
    // A sliver of a qubit's pulse shorter than this, as skew leaves them, hands its faults on to the next.
    private const int ShortestWithFaults = 12, BriefPulse = 64;

    private readonly ChainOutline outline;
    private readonly Branching quiet;
    private readonly DeviceRates device;
    private readonly Controller controller;
    private readonly LinkPart[] parts;
    private readonly StretchEvolution?[] evolutions;
    private readonly List<Fault> faults = [];
    private readonly (int Mode, double Angle) lastTurn;

    /// <param name="outline">The schedule, with its noise.</param>
    /// <param name="quiet">Its steps without noise.</param>
    /// <param name="parts">The link.</param>
    /// <param name="controller">Has the bits of the variant.</param>
    /// <param name="moved">The mode that may be driven, and its mean amplitude at the start.</param>
    /// <param name="jitter">The random turn of that mode so far, for each share of the link's time.</param>
    public LinkPaths(
        ChainOutline outline, Branching quiet, LinkPart[] parts, Controller controller,
        (int Mode, Complex Mean) moved, Func<double, double>? jitter)
    {
        (this.outline, this.quiet, device, this.parts, this.controller) =
            (outline, quiet, outline.Timeline.Device, parts, controller);
        evolutions = new StretchEvolution?[parts.Length];
        lastTurn = (moved.Mode, jitter?.Invoke(1) ?? 0);
        long elapsed = 0, total = parts.Sum(part => part.Length), owed = 0;
        var centre = moved.Mean;
        foreach (var (index, part) in parts.Index().Where(part => part.Item.Step is Stretch))
        {
            var drives = new Drives(quiet.Timeline.Device, (Stretch)part.Step, controller);
            var centres = drives.OnModes is [var drive] ? Damp(drive, part, centre) : null;
            for (long k = 0; jitter is not null && centres is not null && k < part.Length; k++)
            {
                drives.OnModes[0].Samples[part.From + k] *= Phasor.Of(jitter((elapsed + k + 0.5) / total));
            }

            (centre, elapsed, owed) = (centres?[^1] ?? 0, elapsed + part.Length, owed + part.Length);
            evolutions[index] = quiet.Evolution(drives);
            bool handsOn = part.Length < ShortestWithFaults && outline.DrivesQubit(part.Step) && elapsed < total;
            if (device.Decoheres && !handsOn)
            {
                AddFaults(index, owed, (mode, time) => mode == moved.Mode && centres is not null ? centres[time - part.From] : 0);
                owed = 0;
            }
        }
    }

    /// <summary>The end without a fault, which is damped by the chance of one.</summary>
    public RowState Spared(RowState state)
    {
        state = Through(state, (before, index) => faults[index].Spare(before));
        return lastTurn.Angle == 0 ? state : state.TurnMode(lastTurn.Mode, -lastTurn.Angle);
    }

    /// <summary>What each fault makes of the state, if that has at least some weight.</summary>
    public List<(int Fault, Func<RowState> Finish, double Weight)> Faulty(RowState state, double faintest)
    {
        List<(int, Func<RowState>, double)> faulty = [];
        RowState Note(RowState before, int index)
        {
            if (faults[index].Apply(before) is { Rows.Length: > 0 } jumped && jumped.Weight > faintest)
            {
                double share = jumped.Weight / state.Weight;
                faulty.Add((index, () => Finish(Leading(jumped, faintest), faults[index], share), jumped.Weight));
            }

            return before;
        }

        _ = faults.Count > 0 ? Through(state, Note) : state;
        return faulty;
    }

    private RowState Through(RowState state, Func<RowState, int, RowState> atFault)
    {
        for (int index = 0, next = 0; index < parts.Length; index++)
        {
            long time = parts[index].From;
            state = evolutions[index]?.Prepare(state) ?? state;
            for (; next < faults.Count && faults[next].Part == index; time = faults[next++].Time)
            {
                state = atFault(faults[next].Time > time ? evolutions[index]!.Run(state, time, faults[next].Time) : state, next);
            }

            state = Rest(state, index, time);
        }

        return state;
    }

    /// <summary>A qubit decays only once, and two flips of its phase cancel. These rates allow for that over some time.</summary>
    private static JumpRates Saturated(JumpRates rates, long time)
    {
        static double Share(double x) => x > 1e-9 ? (1 - Math.Exp(-x)) / x : 1;
        double relaxation = (rates.Down + rates.Up) * time;
        return new(
            rates.Down * Share(relaxation),
            rates.Up * Share(relaxation),
            rates.Dephasing * Share(relaxation + (rates.Dephasing * time / 2)));
    }

    /// <summary>The columns come largest first. Those that together weigh less than a limit are spared the fault.</summary>
    private static RowState Leading(RowState state, double faintest)
    {
        int count = state.Columns;
        double Weight(Row row) =>
            row.Factor.Norm() * ComplexSpans.Norm(row.Block.Data.AsSpan((count - 1) * row.Block.Size, row.Block.Size));
        for (double tail = 0; count > 1 && (tail += state.Rows.Sum(Weight)) < faintest;)
        {
            count--;
        }

        return state.Map(row => row with { Block = new FockBlock(row.Block.Levels, row.Block.Data[..(count * row.Block.Size)]) });
    }

    private RowState Finish(RowState state, Fault fault, double share)
    {
        // A faint path gets by with less accuracy.
        var (tail, error, angle) = state.Accuracy;
        state = state with { Accuracy = new(Math.Min(tail / share, 1e-6), Math.Min(error / Math.Sqrt(share), 2e-3), angle) };
        state = Rest(state, fault.Part, fault.Time);
        for (int index = fault.Part + 1; index < parts.Length; index++)
        {
            state = Rest(evolutions[index]?.Prepare(state) ?? state, index, parts[index].From);
        }

        return state;
    }

    private RowState Rest(RowState state, int index, long time) => evolutions[index] is not { } evolution
        ? quiet.Advance(new PulseBranch(controller, state), parts[index].Step).State
        : time < parts[index].To ? evolution.Run(state, time, parts[index].To).Pruned() : state;

    /// <summary>
    /// Jumps are taken about the classical drive, whose own decay is then a force. Adds that, and gives the centre at each
    /// sample.
    /// </summary>
    private Complex[] Damp(Drive drive, LinkPart part, Complex start)
    {
        var (down, up, _) = device.Modes[drive.Channel.Mode].Noise;
        var centres = new Complex[part.Length + 1];
        centres[0] = start;
        for (long k = 0; k < part.Length; k++)
        {
            ref var sample = ref drive.Samples[part.From + k];
            centres[k + 1] = centres[k] - (Complex.ImaginaryOne * sample);
            sample -= Complex.ImaginaryOne * (down - up) / 4 * (centres[k] + centres[k + 1]);
        }

        return centres;
    }

    private void AddFaults(int index, long exposure, Func<int, long, Complex> centre)
    {
        var (part, qubit) = (parts[index], outline.Qubit);
        long total = parts.Sum(each => each.Length);
        bool isDriven = outline.DrivesQubit(part.Step);
        double turn = part.Length * device.CoupledModes[qubit].Sum(coupling => Math.Abs(coupling.Shift.Frequency));
        int more = (int)(3 * turn), first = faults.Count;
        void Add(double rate, int nodes, Func<double, long, Fault> make)
        {
            foreach (var (point, weight) in rate > 0 ? GaussRules.Uniform(nodes) : [])
            {
                faults.Add(make(rate * weight * exposure, part.From + (long)Math.Round(point * part.Length)));
            }
        }

        void OnQubit(double rate, int nodes, int step, Func<int, double> element) => Add(rate, nodes, (chance, time) => new(
            index,
            time,
            state => Jumps.OnQubit(state, qubit, step, k => Math.Sqrt(chance) * element(k)),
            state => Jumps.OnQubit(state, qubit, 0, k => 1 - (chance * element(k) * element(k) / 2))));

        // A fault that commutes with the stretch needs one node. Those of heating are too faint to need many.
        var noise = Saturated(device.Qubits[qubit].Noise, total);
        OnQubit(noise.Down, (isDriven ? 1 : 3) + more, -1, k => Math.Sqrt(k));
        OnQubit(noise.Up, 1 + more, +1, k => k == 0 ? 1 : 0);
        OnQubit(noise.Dephasing, isDriven ? 3 + more : 1, 0, k => k - 0.5);

        // A resting mode's faults nearly commute with brief pulses on the qubit, so the link's waits take them on.
        long waits = parts.Where(each => each.Length > BriefPulse).Sum(each => each.Length);
        double share = 2 * waits < total || Array.Exists(parts, each => outline.MovesMode(each.Step)) ? 1
            : part.Length > BriefPulse ? (double)total / waits * part.Length / exposure
            : 0;
        foreach (var (mode, rates) in device.Modes.Index())
        {
            Add(share * rates.Noise.Down, (isDriven ? 1 : 2) + more, (chance, time) => new(
                index,
                time,
                state => Jumps.Lowered(state, mode, centre(mode, time), chance),
                state => Jumps.Spared(state, mode, centre(mode, time), chance, 0)));
            Add(share * rates.Noise.Up, 1 + more, (chance, time) => new(
                index,
                time,
                state => Jumps.Raised(state, mode, centre(mode, time), chance),
                state => Jumps.Spared(state, mode, centre(mode, time), 0, chance)));
        }

        var inOrder = faults[first..].OrderBy(fault => fault.Time).ToList();
        faults.RemoveRange(first, inOrder.Count);
        faults.AddRange(inOrder);
    }

    /// <summary>A Lindblad operator L at a time within a part, scaled to the time that it stands for, and 1 − L†L/2.</summary>
    private sealed record Fault(int Part, long Time, Func<RowState, RowState> Apply, Func<RowState, RowState> Spare);
}
