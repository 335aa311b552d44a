using Qcst.Circuits;
using Qcst.Compiler;

namespace Qcst.Hardware;

/// <summary>The error of a transfer, or of a round trip, which makes it twice.</summary>
internal sealed class TransferModel(QcstProgram program) : SizeModel
{
    public override bool IsDear => true;

    public override LatticeReach Reach(QcstProgram request) =>
        program is { Definition.UndoesItself: false, Input: { } input } ? LatticeReach.Of(input) : base.Reach(request);

    public override SizeError Judge(QcstProgram sized)
    {
        var circuit = AncillaLowering.Run(sized with { Prepare = false, Preparation = [] });
        double oneWay = Math.Max(
            sized.Input is { } input ? TransferErrors.Of(sized, circuit, input) : 0,
            sized.MaxFock is { } top ? TransferErrors.WorstAtGateLevel(sized, circuit, top).Error : 0);
        double error = sized.Definition.UndoesItself ? 1 - Math.Pow(1 - oneWay, 2) : oneWay;
        return new(error, error);
    }
}
