namespace Qcst.Circuits;

/// <inheritdoc cref="Protocol.RoundTrip"/>
internal sealed class RoundTripProtocol : TransferProtocol
{
    public override Protocol Protocol => Protocol.RoundTrip;

    public override Yield Yields => Yield.InputState;

    public override bool UndoesItself => true;

    public override bool SpendsSpareError => false;

    /// <summary>The transfer in a round trip on registers: all that comes before its last barrier.</summary>
    public static Circuit FirstHalf(Circuit roundTrip)
    {
        var gates = roundTrip.Operations.ToList();
        int barrier = gates.FindLastIndex(op => op.Gate == Gate.Barrier);

        // The first release's Q# has no barriers. There it is the windows, and half of the other gates.
        int windows = gates.Count(op => op.Gate == Gate.Prepare);
        return roundTrip with { Operations = [.. gates.Take(barrier >= 0 ? barrier : (gates.Count + windows) / 2)] };
    }

    public override Circuit Ideal(QcstProgram program) => ThereAndBack(Source(program));

    public override Circuit Completed(QcstProgram program, Circuit lowered) => ThereAndBack(lowered);
}
