using MathNet.Numerics;
using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Samples Q without adding photons. |α⟩⟨α| is a function of the radius that is diagonal in n, times a projector on a phase
/// state. So a binary tree first reads the ring, and a semiclassical QFT on the binary digits of n then reads the angle.
/// </summary>
internal sealed class PolarLowering
{
    private static readonly Qubit Reader = new(0);
    private static readonly Mode Cavity = new(0);

    private readonly PolarCells cells;
    private readonly double? aim;
    private readonly List<Operation> operations = [];

    private PolarLowering(QcstProgram sized) => (cells, aim) = (PolarCells.Of(sized), sized.PulseAim);

    public static Circuit Run(QcstProgram sized) => new PolarLowering(sized).After(Protocols.BeforeSampling(sized));

    private static ImmutableArray<string> Names(string stem, int count) =>
        [.. Enumerable.Range(0, count).Select(place => $"{stem}_{place}")];

    /// <summary>Each list of bits has the lowest first.</summary>
    private Circuit After(Circuit probe)
    {
        var ring = Names("ring", cells.RingBits);
        var (dither, angle) = (Names("dither", cells.Dither), Names("angle", cells.AngleBits));
        for (int place = ring.Length - 1; place >= 0; place--)
        {
            int span = 1 << place;
            var nodes = Enumerable.Range(0, cells.Rings / span / 2).Select(node => Halving(2 * node * span, span));
            Round([.. nodes], ring[(place + 1)..], ring[place]);
        }

        // ⟨α|ψ⟩ is a sum of c_n e^{−inφ}, and each known part of φ is a turn of the mode.
        operations.AddRange(dither.Select((bit, place) =>
            new Operation(Gate.Rotate, [], [Cavity], [(1 << place) * cells.SectorAngle]) { Condition = new Bit(bit) }));
        for (int place = 0; place < angle.Length; place++)
        {
            Round([Folding(1 << (angle.Length - 1 - place))], [], angle[place]);
        }

        ImmutableArray<string> bits = [.. dither, .. angle, .. ring];
        var points = Enumerable.Range(0, 1 << bits.Length).Select(k => cells.Point(k / cells.Sectors, k % cells.Sectors));
        Output Table(string name, Func<Complex, double> part) => new(name, new() { Table = new(bits, [.. points.Select(part)]) });
        return probe with
        {
            Qubits = ["reader"],
            RandomBits = [.. dither.Select(bit => new Bit(bit))],
            Operations = [.. probe.Operations, .. operations.SkipLast(1)],
            Outputs = [Table("re", point => point.Real), Table("im", point => point.Imaginary)],
            OnlyOutputsMatter = true,
        };
    }

    private void Round(StateMap[] maps, ImmutableArray<string> chosenBy, string bit) => operations.AddRange(
        StateMap.Steering(Reader, Cavity, maps, chosenBy) with { Aim = aim },
        Operation.On(Gate.Measure, Reader) with { Result = bit },
        Operation.On(Gate.Reset, Reader));

    /// <summary>Turns the qubit by an angle that depends on n: it reads 1 if the ring is in the outer of two spans.</summary>
    private StateMap Halving(int first, int span) => Map(cells.Levels, n =>
    {
        double inner = Weight(n, first, first + span), outer = Weight(n, first + span, first + (2 * span));
        var (sin, cos) = Math.SinCos(Math.Atan2(Math.Sqrt(outer), Math.Sqrt(inner)));
        return (n, cos, sin);
    });

    /// <summary>The share of Fock n's Q function in some rings. The last ring takes all that lies beyond it too.</summary>
    private double Weight(int n, int first, int end)
    {
        double Beyond(int ring) =>
            ring == cells.Rings ? 0 : SpecialFunctions.GammaUpperRegularized(n + 1, Math.Pow(ring * cells.Width, 2));
        return Math.Max(0, Beyond(first) - Beyond(end));
    }

    /// <summary>
    /// Moves the digit of n that is worth <paramref name="half"/> onto the qubit, as |+⟩ or |−⟩. Reading 1 adds π/half to φ,
    /// which that branch takes off at once.
    /// </summary>
    private StateMap Folding(int half) => Map(Math.Min(cells.Levels, 2 * half), n =>
        (n % half, Math.Sqrt(0.5), Math.Sqrt(0.5) * Phasor.Of(-Math.PI * n / half)));

    /// <summary>Takes each |0, n⟩ to a state of the qubit with some number of photons. Every n matters alike.</summary>
    private static StateMap Map(int levels, Func<int, (int Photons, Complex Ground, Complex Excited)> goal) =>
        new([.. Enumerable.Range(0, levels).Select(n =>
        {
            var pair = new StatePair(new Complex[2 * levels], new Complex[2 * levels]);
            (int photons, var ground, var excited) = goal(n);
            (pair.From[n], pair.To[photons], pair.To[levels + photons]) = (1, ground, excited);
            return pair;
        })]);
}
