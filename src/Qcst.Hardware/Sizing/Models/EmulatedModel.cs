using Qcst.Circuits;
using Qcst.Compiler;

namespace Qcst.Hardware;

/// <summary>The error of a program with no closed form: its registers are emulated, as verification would.</summary>
internal sealed class EmulatedModel(QcstProgram program) : SizeModel
{
    private const int MostCoarseBits = 4;

    private readonly Lazy<LatticeReach> reach = new(() => program.Circuit is null ? new() : ReadingSurvey.Reach(program));

    public override bool IsDear => true;

    public override int Refinements => program.IsTransfer ? base.Refinements : 3;

    public override LatticeReach Reach => reach.Value;

    public override SizeError Judge(QcstProgram sized)
    {
        var registers = Pipeline.Registers(sized, target: null);
        double error = Comparison.For(sized, registers).ErrorOf(new GateReplay(Stage.InPlace(Stage.RegistersName, registers)));

        // One more bit of dither shows whether a coarse lattice matched the ideal weights by luck.
        bool isCoarse = sized is { Dither: 0, Bits: <= MostCoarseBits } && !registers.Outputs.IsEmpty;
        return new(error, isCoarse ? Math.Max(error, Judge(sized with { Dither = 1 }).Reported) : error, isCoarse);
    }
}
