using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Puts a problem on one qubit and one mode as a <see cref="Gate.Steer"/>, on the states and levels that matter. Its pulse is
/// sought later, when the schedule is made.
/// </summary>
internal static class Steering
{
    /// <summary>The share of the aim that may be cut, once in states and once in levels at each end.</summary>
    private const double TailShare = 0.08;

    /// <summary>A pulse that is a little longer gets this far, and noise gains less by then than the pulse does.</summary>
    private const double LoosestAim = 1e-3;

    /// <summary>Single precision sets this limit.</summary>
    private const double TightestAim = 4e-6;

    // Nearer the origin than this, a state is no quicker to reach by way of a plain displacement.
    private const double NearestMoved = 1.2;

    private const int MostAmplitudes = 4096;

    /// <summary>What a pulse aims for, if the whole step may have some infidelity.</summary>
    public static double AimFor(double allowed) => Math.Clamp(allowed / 2, TightestAim, LoosestAim);

    /// <summary>The gate, between plain displacements where the states are bright and the qubit is in |0⟩.</summary>
    /// <exception cref="OutOfRoomException">The states are too many or too large.</exception>
    public static Layering For(Isometry problem, double allowed)
    {
        var (centred, from, to) = problem.AtOrigin();
        static bool Moves(FockState states, Complex centre) =>
            centre.Magnitude > NearestMoved && states.Where(FockState.AxisOf(new Qubit(0)), 1).Weight < FockState.Negligible;
        static Operation[] Displacement(bool wanted, Complex alpha) =>
            wanted ? [Operation.Displacing(Gate.Displace, [], new Mode(0), alpha)] : [];
        var (before, after) = (Moves(problem.Inputs, from[0]), Moves(problem.Targets, to[0]));
        var moved = new Isometry((before ? centred : problem).Inputs, (after ? centred : problem).Targets);
        double aim = AimFor(allowed);
        var gate = StateMap.Steering(new Qubit(0), new Mode(0), [Map(moved, aim)]) with { Aim = aim };
        return problem.Judge([.. Displacement(before, -from[0]), gate, .. Displacement(after, to[0])]);
    }

    /// <summary>The gate if a bit is 1. Otherwise another pulse holds the same states as they are, against χ and Kerr.</summary>
    public static Layering If(Bit condition, Isometry problem, double allowed)
    {
        double aim = AimFor(allowed);
        var map = Map(problem, aim);
        var held = new StateMap([.. map.Pairs.Select(pair => pair with { To = pair.From })]);
        var gate = StateMap.Steering(new Qubit(0), new Mode(0), [held, map], condition.Name) with { Aim = aim };
        return problem.Judge([StateMap.Steering(new Qubit(0), new Mode(0), [map])]) with { Gates = [gate] };
    }

    private static StateMap Map(Isometry problem, double aim)
    {
        int levels = problem.LevelsFor(TailShare * aim).Single(), columns = problem.ColumnsFor(TailShare * aim);
        var cut = 2 * levels * columns <= MostAmplitudes ? problem.Cut(columns, [levels]) : throw new OutOfRoomException();
        List<StatePair> pairs = [];
        foreach (var (from, to) in cut.Inputs.Amplitudes.Chunk(2 * levels).Zip(cut.Targets.Amplitudes.Chunk(2 * levels)))
        {
            // The map is linear, so the part of a state that lies outside the earlier ones goes to the like part of its goal.
            var pair = new StatePair(Outside(from, pairs.Select(done => done.From)), Outside(to, pairs.Select(done => done.To)));
            if (Math.Min(StateMap.Weight(pair.From), StateMap.Weight(pair.To)) > TailShare * aim / columns)
            {
                pairs.Add(pair);
            }
        }

        return new([.. pairs]);
    }

    private static Complex[] Outside(Complex[] state, IEnumerable<Complex[]> earlier) => earlier.Aggregate(state, (left, other) =>
    {
        var share = StateMap.Inner(other, left) / StateMap.Weight(other);
        return [.. left.Zip(other, (amplitude, part) => amplitude - (share * part))];
    });
}
