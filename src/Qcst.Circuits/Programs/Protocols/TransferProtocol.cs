namespace Qcst.Circuits;

/// <inheritdoc cref="Protocol.Transfer"/>
internal class TransferProtocol : ProtocolDefinition
{
    public override Protocol Protocol => Protocol.Transfer;

    public override Yield Yields => Yield.StoredState;

    public override ImmutableArray<string> Keys => ["max_fock", "squeezing"];

    public override bool Transfers => true;

    public override ProgramFault? Fault(QcstProgram program) => InputFault(program);

    public override Circuit Source(QcstProgram program) => Protocols.Transfer(program.Modes, program.Squeezing);

    public override int MostBitsSearched(QcstProgram program) => 8 / program.Modes;

    /// <summary>A transfer, then its inverse, which leaves the registers in their windows again.</summary>
    protected static Circuit ThereAndBack(Circuit transfer) =>
        transfer with { Operations = [.. transfer.Operations, new Operation(Gate.Barrier, [], [], []), .. Undo(transfer)] };

    protected static IEnumerable<Operation> Undo(Circuit transfer) =>
        transfer.Operations.Where(op => op.Gate != Gate.Prepare).Reverse().Select(op => op.Info.Invert!(op));
}
