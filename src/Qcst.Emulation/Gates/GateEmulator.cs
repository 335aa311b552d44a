using System.Runtime.InteropServices;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// Runs circuits gate by gate, with each mode on a position grid. The grids size themselves. Where <c>gridPoints</c> forces a
/// size, a state that does not fit is refused.
/// </summary>
internal static class GateEmulator
{
    /// <summary>The probability of every list of output values.</summary>
    /// <param name="circuit">The circuit.</param>
    /// <param name="input">The state of its input modes.</param>
    /// <param name="lattices">
    /// The points at which to read quadratures, by the reading's name. Others cover the whole state.
    /// </param>
    /// <param name="gridPoints">A power of two for every grid.</param>
    /// <param name="edgeLoss">The share of the weight that a pass may lose, where a rough result will do.</param>
    public static Distribution Exact(
        Circuit circuit,
        InputState input,
        IReadOnlyDictionary<string, ReadoutLattice>? lattices = null,
        int? gridPoints = null,
        double? edgeLoss = null)
    {
        RequireModes(circuit, input);
        if (lattices?.Values.Any(lattice => !(lattice.Step > 0 && double.IsFinite(lattice.Step) && lattice.Count > 0)) == true)
        {
            throw new QcstException("a readout lattice needs a positive step and at least one point", "Correct the lattice.");
        }

        var (plan, sizes) = (GatePlan.ForOutcomes(circuit, lattices), new GridSizes(circuit, gridPoints, edgeLoss));
        return sizes.Fit(() =>
        {
            var tally = new OutcomeTally<double>((total, more) => total + more);
            var run = new ExactRun(plan, sizes, 1, (values, weight) => tally.Add(values, Math.Max(0, weight[0].Real)));
            run.Run(input.Components.Select(part =>
            {
                var start = plan.Start(part.State, sizes);
                start.Replace(start.Slice(0, 0, Math.Sqrt(part.Weight)));
                return start;
            }));
            return new Distribution(Names(circuit), [.. tally.Entries.Select(entry => new Outcome(entry.Values, entry.Total))])
            {
                EdgeWeight = Math.Max(sizes.EdgeWeight, run.LateEdgeWeight),
            };
        });
    }

    /// <summary>Shots, made in batches as they are asked for. Each depends on the seed and its own number alone.</summary>
    public static IEnumerable<Shot> Sample(
        Circuit circuit, InputState input, long shots, long seed, int? gridPoints = null, double? edgeLoss = null)
    {
        RequireModes(circuit, input);
        var plan = GatePlan.ForOutcomes(circuit);
        return Draw();

        IEnumerable<Shot> Draw()
        {
            foreach (var shot in new ShotRun(plan, input, new GridSizes(circuit, gridPoints, edgeLoss), seed).Shots(shots))
            {
                yield return shot;
            }
        }
    }

    /// <summary>The state after a circuit that measures nothing and reads no random bit.</summary>
    public static GridState FinalState(Circuit circuit, PureState input, int? gridPoints = null)
    {
        RequireModes(circuit, input);
        var (plan, qubitBits) = GatePlan.ForState(circuit);
        var sizes = new GridSizes(circuit, gridPoints);
        return sizes.Fit(() =>
        {
            // An attempt that outgrows its grids leaves its memory to the next.
            using var branch = plan.Start(input, sizes);
            return plan.Advance(branch, 0, plan.Steps.Count) == plan.Steps.Count && branch.Parts == 1
                ? new GridState(branch.Move(), qubitBits)
                : throw new QcstException(
                    "the circuit has no single final state, because it measures, reads a random bit or resets an entangled qubit",
                    "Ask for its outcomes instead.");
        });
    }

    /// <summary>The state after each record of bits, for a circuit that measures only qubits and resets none.</summary>
    public static List<RecordState> FinalStates(Circuit circuit, PureState input)
    {
        RequireModes(circuit, input);
        var (plan, qubitBits) = GatePlan.ForState(circuit, drawEveryBit: true);
        var sizes = new GridSizes(circuit, null);
        return sizes.Fit(() => Ends(plan.Start(input, sizes), 0));

        List<RecordState> Ends(Branch branch, int index)
        {
            using (branch)
            {
                index = plan.Advance(branch, index, plan.Steps.Count);
                if (index < plan.Steps.Count)
                {
                    using var fork = ((ForkStep)plan.Steps[index]).Split(branch);
                    var possible = fork.Weights.Index().Where(outcome => outcome.Item > RecordState.Faintest);
                    return [.. possible.SelectMany(outcome => Ends(fork.Child(outcome.Index), index + 1))];
                }

                var bits = plan.RawBits.Select(variable => branch.Record[variable] != 0);
                return branch.Parts == 1
                    ? [RecordState.Of(circuit.BitNames, bits, new GridState(branch, qubitBits).ToJointState())]
                    : throw new ArgumentException("A reset has left a mixed state.", nameof(circuit));
            }
        }
    }

    /// <summary>
    /// The measurement that a circuit makes on the lowest levels of its first input mode, with the others in vacuum.
    /// </summary>
    public static Povm Povm(Circuit circuit, int levels)
    {
        if (!circuit.InputModes.Any())
        {
            throw new QcstException("the circuit has no input mode, so it has no POVM", "Add the mode that it should measure.");
        }

        if (levels is < 1 or > PureState.MostLevels)
        {
            throw new QcstException(
                FormattableString.Invariant($"a POVM cannot cover {levels} levels"), $"Give from 1 to {PureState.MostLevels}.");
        }

        var (plan, sizes) = (GatePlan.ForOutcomes(circuit), new GridSizes(circuit, null));
        return sizes.Fit(() =>
        {
            var tally = new OutcomeTally<Complex[]>(Histories.Sum);
            new ExactRun(plan, sizes, levels, (values, matrix) => tally.Add(values, levels == 1 ? [.. matrix] : matrix.Array!))
                .Run([EveryLevel(plan, sizes, levels)]);
            var elements = tally.Entries.Select(entry =>
                new PovmElement(entry.Values, ImmutableCollectionsMarshal.AsImmutableArray(entry.Total)));
            return new Povm(Names(circuit), levels, [.. elements]);
        });
    }

    /// <summary>A start whose column n has the first input mode in Fock level n.</summary>
    private static Branch EveryLevel(GatePlan plan, GridSizes sizes, int levels)
    {
        var start = plan.Start(PureState.Vacuum, sizes, levels);
        start.Replace(Amplitudes.Zeros(levels * levels));
        (start.Columns, start.Axes) = (levels, start.Axes.SetItem(0, start.Axes[0] with { Size = levels }));
        for (int level = 0; level < levels; level++)
        {
            start.Data[level * (levels + 1)] = 1;
        }

        return start;
    }

    private static ImmutableArray<string> Names(Circuit circuit) => [.. circuit.Outputs.Select(output => output.Name)];

    /// <summary>A circuit of qubits alone takes the vacuum, since an input state cannot have no modes.</summary>
    private static void RequireModes(Circuit circuit, InputState input)
    {
        int modes = circuit.InputModes.Count();
        if (input.Modes > modes && !input.Components.All(part => part.State is { Levels: [1], Offsets: [{ Magnitude: 0 }] }))
        {
            throw new QcstException(
                $"the input has {input.Modes} modes and the circuit takes {modes}", "Give a state of fewer modes.");
        }
    }
}
