namespace Qcst.Circuits;

/// <summary>What a protocol leaves its user with. It decides how the protocol is judged, drawn and estimated from.</summary>
internal enum Yield
{
    /// <summary>Samples of Q, as re and im for each mode.</summary>
    QSamples,

    /// <summary>Samples of one quadrature.</summary>
    QuadratureSamples,

    /// <summary>Readings of a displacement under test.</summary>
    DisplacementSamples,

    /// <summary>Registers that hold ⟨α|ψ⟩, and empty modes.</summary>
    StoredState,

    /// <summary>Modes that hold the input.</summary>
    InputState,

    /// <summary>Whatever its circuit does: outputs, a final state, or both.</summary>
    CircuitResults,
}

/// <summary>
/// All that the rules, the sizer, the compiler and the verifier need to know of one <see cref="Circuits.Protocol"/>.
/// </summary>
internal abstract class ProtocolDefinition
{
    public static ImmutableArray<ProtocolDefinition> All { get; } =
    [
        new TransferProtocol(),
        new TransferBackProtocol(),
        new RoundTripProtocol(),
        new HusimiProtocol(),
        new QuadratureProtocol(),
        new RotationCalibration(),
        new BeamSplitterCalibration(),
        new SqueezingCalibration(),
        new DisplacementCalibration(),
        new CircuitProtocol(),
        new PrepareProtocol(),
        new WignerProtocol(),
        new CharacteristicProtocol(),
    ];

    private static readonly Dictionary<Protocol, ProtocolDefinition> ByProtocol = All.ToDictionary(known => known.Protocol);

    public abstract Protocol Protocol { get; }

    public abstract Yield Yields { get; }

    /// <summary>The keys that it takes, of those that only some protocols do. <see cref="ProgramRules"/> lists them.</summary>
    public abstract ImmutableArray<string> Keys { get; }

    /// <summary>For a calibration, the gate that its slot holds.</summary>
    public virtual TestedGate? UnderTest => null;

    /// <summary>Whether it moves a state between modes and registers, one way or both.</summary>
    public virtual bool Transfers => false;

    /// <summary>Whether its second half undoes its first, so that its end cannot show what the first half did.</summary>
    public virtual bool UndoesItself => false;

    /// <summary>Whether the modes start empty, and the input is what is to be made.</summary>
    public virtual bool StartsEmpty => false;

    /// <summary>Whether it prepares the input even unasked.</summary>
    public virtual bool Prepares => false;

    /// <summary>Whether its registers read quadratures as sharply as they can, and so need no Gaussian window.</summary>
    public virtual bool ReadsSharply => false;

    /// <summary>Whether the optimiser may spend what the size leaves of the tolerance, unasked.</summary>
    public virtual bool SpendsSpareError => true;

    public static ProtocolDefinition Of(Protocol protocol) =>
        ByProtocol.GetValueOrDefault(protocol)
        ?? throw new QcstException($"{protocol} is not a protocol", "Use one of the named values.");

    /// <summary>The first of its own rules that a program breaks.</summary>
    public abstract ProgramFault? Fault(QcstProgram program);

    /// <summary>The circuit with oscillator ancillas that gets lowered.</summary>
    public abstract Circuit Source(QcstProgram program);

    /// <summary>The protocol done exactly.</summary>
    public virtual Circuit Ideal(QcstProgram program) => Source(program);

    /// <summary>The whole circuit on registers, given <see cref="Source"/> with registers in place of its ancillas.</summary>
    public virtual Circuit Completed(QcstProgram program, Circuit lowered) => lowered;

    public virtual bool NeedsRegisters(QcstProgram program) => true;

    /// <summary>Whether nobody wants the state that is left after its measurements.</summary>
    public virtual bool OnlyOutputsMatter(QcstProgram program) => true;

    /// <summary>Past this, trying a size costs more than a compilation should. Larger ones can still be asked for.</summary>
    public virtual int MostBitsSearched(QcstProgram program) => program.Build.MostBitsSearched;

    /// <summary>The step of an ancilla's position between register values, in units of the program's spacing.</summary>
    public virtual double AncillaStep(QcstProgram program) => 1;

    /// <summary>⟨a⟩ of each mode after the expected gate under test, or zeros if there is none.</summary>
    public virtual Complex[] ExpectedCentres(QcstProgram program) => new Complex[program.Modes];

    /// <summary>Where the pulse compiler should take each mode to start, for its Kerr corrections.</summary>
    public virtual Complex[] StartingCentres(QcstProgram program) => ExpectedCentres(program);

    /// <summary>
    /// The ideal density of its outputs in closed form, which owes nothing to the circuits that it judges. Without one, the
    /// <see cref="Reference"/> is emulated.
    /// </summary>
    /// <param name="program">The program.</param>
    /// <param name="seen">The input, after <see cref="Protocols.BeforeSampling"/> if the protocol samples Q.</param>
    public virtual Func<ImmutableArray<double>, double>? Density(QcstProgram program, InputState seen) => null;

    /// <summary>For outputs that are not on a lattice, their ideal probabilities in closed form.</summary>
    public virtual Distribution? Probabilities(QcstProgram program, InputState input) => null;

    /// <summary>The rules of a protocol that works on a given state, or on every state up to a Fock level.</summary>
    protected static ProgramFault? InputFault(QcstProgram program) => program switch
    {
        { Input: null, MaxFock: null } =>
            new("input", "the program names no state to be sized and verified on", "Add 'input' or 'max_fock'."),
        { Modes: > 1, MaxFock: not null } => new("max_fock", "this bounds the states of one mode", "Remove it."),
        _ => null,
    };
}
