namespace Qcst.Circuits;

/// <inheritdoc cref="Protocol.Circuit"/>
internal sealed class CircuitProtocol : ProtocolDefinition
{
    public override Protocol Protocol => Protocol.Circuit;

    public override Yield Yields => Yield.CircuitResults;

    public override ImmutableArray<string> Keys => ["circuit", "max_fock", "dither"];

    public override bool ReadsSharply => true;

    public override bool SpendsSpareError => false;

    public override ProgramFault? Fault(QcstProgram program) =>
        program.Circuit is null ? new("circuit", "this protocol needs a circuit", "Add one.") : null;

    public override Circuit Source(QcstProgram program) => program.Circuit!;

    public override bool NeedsRegisters(QcstProgram program) => program.Circuit!.NeedsRegisters();

    /// <summary>
    /// A user's circuit may herald a state, or correct one. It is taken as a mere measurement only if it reads an oscillator, and
    /// every gate in it can affect a reading.
    /// </summary>
    public override bool OnlyOutputsMatter(QcstProgram program) =>
        NeedsRegisters(program) && !UnseenGates.AreIn(program.Circuit!);

    public override Complex[] StartingCentres(QcstProgram program) =>
        program.Input is { } input ? [.. Enumerable.Range(0, input.Modes).Select(input.MeanAmplitude)] : [];
}
