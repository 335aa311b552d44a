using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// What synthesis is asked for: gates on one qubit and one or two modes that take each input to its target, all with the same
/// phase. The columns come heaviest first, and their weights add up to 1.
/// </summary>
internal sealed record Isometry(FockState Inputs, FockState Targets)
{
    public int Modes => Inputs.ModeLevels.Length;

    /// <summary>Whether the only input is |0⟩ and vacuum, which no frame can turn.</summary>
    public bool StartsEmpty => Inputs.Amplitudes.Skip(1).All(amplitude => amplitude.Norm() < FockState.Negligible);

    private IEnumerable<int> ModeAxes => Enumerable.Range(0, Modes).Select(mode => Inputs.AxisOf(new Mode(mode)));

    /// <summary>From |0⟩ and vacuum to |0⟩ and a state, less its offsets.</summary>
    public static Isometry Preparing(PureState state) => new(
        new FockState(1, [1, 1, .. state.Levels.Select(_ => 1)], [1]),
        new FockState(1, [1, 1, .. state.Levels], [.. state.Amplitudes]));

    /// <summary>
    /// How well some gates do: 1 − |Σ ⟨target|gates|input⟩|². That is the infidelity of the whole device's state, including
    /// whatever these wires are entangled with.
    /// </summary>
    public Layering Judge(ImmutableArray<Operation> gates) =>
        new(gates, Math.Max(0, 1 - Targets.Overlap(Inputs.After(gates)).Norm()));

    /// <summary>The problem with the inputs and the targets each moved to the origin, and where each mode of them was.</summary>
    public (Isometry Centred, Complex[] From, Complex[] To) AtOrigin()
    {
        (FockState State, Complex[] Centres) Moved(FockState state)
        {
            Complex[] centres = [.. ModeAxes.Select(state.MeanAmplitude).Select(mean => mean.Magnitude < 1e-7 ? 0 : mean)];
            return (ModeAxes.Zip(centres).Aggregate(state, (moved, mode) => moved.Displaced(mode.First, -mode.Second)), centres);
        }

        var (inputs, targets) = (Moved(Inputs), Moved(Targets));
        return (new(inputs.State, targets.State), inputs.Centres, targets.Centres);
    }

    public int ColumnsFor(double tail) => Inputs.LevelsFor(0, tail);

    /// <summary>For each mode, the levels that hold all but this weight of the inputs and of the targets.</summary>
    public IEnumerable<int> LevelsFor(double tail) =>
        ModeAxes.Select(axis => Math.Max(Inputs.LevelsFor(axis, tail), Targets.LevelsFor(axis, tail)));

    /// <summary>The problem on so many columns and levels, normalised again.</summary>
    public Isometry Cut(int columns, IEnumerable<int> levels)
    {
        FockState Of(FockState state)
        {
            int[] shape = [columns, 2, .. levels];
            state = shape.Index().Aggregate(state, (cut, axis) => cut.Resized(axis.Index, axis.Item));
            double norm = Math.Sqrt(state.Weight);
            return state.Scaled(_ => 1 / norm);
        }

        return new(Of(Inputs), Of(Targets));
    }

    /// <summary>The mean photon number of the targets, in the fuller mode.</summary>
    public double Photons() => ModeAxes.Max(axis => Targets.Populations(axis).Select((weight, n) => weight * n).Sum());

    /// <summary>Whether the columns tend to change the sign of Z · (−1)ⁿ, with n counting all the photons.</summary>
    public bool FlipsParity()
    {
        IEnumerable<double> Parities(FockState state)
        {
            var levels = ModeAxes.Append(FockState.AxisOf(new Qubit(0))).Select(state.LevelOn).ToList();
            var signed = state.Amplitudes.Select((c, place) => levels.Sum(level => level(place)) % 2 == 0 ? c.Norm() : -c.Norm());
            return signed.Chunk(state.Stride(0)).Select(column => column.Sum());
        }

        return Parities(Inputs).Zip(Parities(Targets), (before, after) => before * after).Sum() < 0;
    }
}
