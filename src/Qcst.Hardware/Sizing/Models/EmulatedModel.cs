using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>The error of a program with no closed form: its registers are emulated, as verification would.</summary>
internal sealed class EmulatedModel(QcstProgram program) : SizeModel
{
    /// <summary>
    /// The weight that sizing lets a grid lose. Grids for two oscillators are several times smaller than verification's.
    /// </summary>
    public const double EdgeLoss = 1e-7;

    private const int MostCoarseBits = 4;

    private readonly Lazy<double[]> widths = new(() => ReadingSurvey.Widths(program));

    public override bool IsDear => true;

    public override int Refinements => program.IsTransfer ? base.Refinements : 3;

    public override LatticeReach Reach(QcstProgram request) =>
        program.Circuit is null ? base.Reach(request) : ReadingSurvey.Reach(request, widths.Value);

    public override SizeError Judge(QcstProgram sized)
    {
        double error = ErrorOf(sized);

        // One more bit of dither shows whether a coarse lattice matched the ideal weights by luck.
        var finer = sized with { Dither = 1 };
        bool mayBeLucky = sized is { Circuit: not null, Dither: 0, Bits: <= MostCoarseBits }
            && Reference.For(finer).Lattices.Except(Reference.For(sized).Lattices).Any();
        return SizeError.Of(error, error, mayBeLucky ? ErrorOf(finer) : 0);
    }

    private static double ErrorOf(QcstProgram sized)
    {
        var registers = Pipeline.Registers(sized, target: null);
        if (sized is not { Circuit.Outputs.IsEmpty: false, MaxFock: null, StartsEmpty: false })
        {
            return Comparison.For(sized, registers).ErrorOf(new GateReplay(Stage.InPlace(Stage.RegistersName, registers)));
        }

        var reference = Reference.For(sized);
        var lattices = IdealOutcomes.LatticesOf(reference);
        Histogram Outcomes(Circuit circuit) => new(GateEmulator
            .Exact(circuit, sized.Input ?? PureState.Vacuum, lattices, edgeLoss: EdgeLoss)
            .Outcomes.Select(outcome => (outcome.Values.ToArray(), outcome.Probability)));
        return Outcomes(registers).DistanceTo(Outcomes(reference.Circuit));
    }
}
