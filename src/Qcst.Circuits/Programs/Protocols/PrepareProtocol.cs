namespace Qcst.Circuits;

/// <inheritdoc cref="Protocol.Prepare"/>
internal sealed class PrepareProtocol : ProtocolDefinition
{
    public override Protocol Protocol => Protocol.Prepare;

    public override Yield Yields => Yield.InputState;

    public override ImmutableArray<string> Keys => [];

    public override bool StartsEmpty => true;

    public override bool Prepares => true;

    public override bool SpendsSpareError => false;

    public override ProgramFault? Fault(QcstProgram program)
    {
        string? size = program.Bits is not null ? "bits" : program.Spacing is not null ? "spacing" : null;
        return size is null
            ? null
            : new(size, "a preparation has no registers to size", "Remove it. 'prepare_layers' sets its depth.");
    }

    /// <summary>Nothing follows the preparation, which is put in front as for any other protocol.</summary>
    public override Circuit Source(QcstProgram program)
    {
        var builder = new CircuitBuilder();
        builder.AddQubit("helper");
        for (int mode = 0; mode < program.Modes; mode++)
        {
            builder.AddMode(program.Modes == 1 ? "mode" : $"mode{mode + 1}");
        }

        return builder.Build();
    }

    public override bool NeedsRegisters(QcstProgram program) => false;

    public override bool OnlyOutputsMatter(QcstProgram program) => false;
}
