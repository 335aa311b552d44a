namespace Qcst.Circuits;

/// <summary>What a physicist asks for. A choice left null is the compiler's to make.</summary>
/// <param name="Protocol">What is to be done.</param>
public sealed record QcstProgram(Protocol Protocol)
{
    /// <summary>The most bits in a register.</summary>
    public const int MostBits = 10;

    /// <summary>The most rounds of the adaptive construction, whose tables double with each.</summary>
    internal const int MostRounds = 12;

    internal const int MostDither = 8;
    internal const int MostPrepareLayers = 80;
    internal const int HighestMaxFock = 60;

    /// <summary>What the modes hold at time 0, or what is to be made if the shot starts from empty modes.</summary>
    public InputState? Input { get; init; }

    /// <summary>When set, the tolerance must hold for every state up to this Fock level.</summary>
    public int? MaxFock { get; init; }

    /// <summary>The bits in each register. Where the axes are read one after the other, this is the second axis.</summary>
    /// <remarks>The polar construction has 2^bits rings.</remarks>
    public int? Bits { get; init; }

    /// <summary>λ, the displacement between neighbouring register values. Outputs span ±π/(2λ).</summary>
    /// <remarks>For the polar construction, the width of a ring.</remarks>
    public double? Spacing { get; init; }

    /// <summary>The state that a register starts in.</summary>
    public Window? Window { get; init; }

    /// <summary>The random bits that refine each output's lattice.</summary>
    public int? Dither { get; init; }

    /// <summary>How the qubits are used.</summary>
    public Construction? Construction { get; init; }

    /// <summary>For the polar construction, the Fock levels that it reads. It says nothing true of any higher one.</summary>
    public int? Levels { get; init; }

    /// <summary>The weak measurement of the first axis, where Husimi sampling reads the axes one after the other.</summary>
    public WeakAxis? WeakAxis { get; init; }

    /// <summary>
    /// Where the state lies, as ⟨a⟩ of each mode that is read. The mode is moved from there to the origin, and the outputs back.
    /// </summary>
    public ImmutableArray<Complex> Centre { get; init; } = [];

    /// <summary>
    /// For a reading on one qubit, each round's displacement in spacings. The default halves from 2^(bits − 1).
    /// </summary>
    public ImmutableArray<int> Multiples { get; init; } = [];

    /// <summary>The largest total error, without noise, that passes verification.</summary>
    public double Tolerance { get; init; } = 0.05;

    /// <summary>The largest error between gates and pulses, without noise, that passes verification.</summary>
    public double PulseTolerance { get; init; } = 0.05;

    /// <summary>The trace distance that the optimiser may spend. It is 0 unless given or the compiler chose the size.</summary>
    public double? OptimisationBudget { get; init; }

    /// <summary>False keeps the paper's circuit as written.</summary>
    public bool Optimise { get; init; } = true;

    /// <summary>r of the quantum Gaussian transform, which resolves the state into S(r)|α⟩.</summary>
    public double Squeezing { get; init; }

    /// <summary>φ of a quadrature measurement, which reads q cos φ + p sin φ.</summary>
    public double Angle { get; init; }

    /// <summary>For a calibration, the gate under test.</summary>
    public Calibration? Calibration { get; init; }

    /// <summary>The user's own circuit, for <see cref="Protocol.Circuit"/>.</summary>
    public Circuit? Circuit { get; init; }

    /// <summary>Whether the shot starts from vacuum, and makes <see cref="Input"/> itself.</summary>
    public bool Prepare { get; init; }

    /// <summary>The ECD layers of a preparation. The default is the fewest that meet the tolerance.</summary>
    public int? PrepareLayers { get; init; }

    /// <summary>How the input is prepared, and gates without a pulse are made. The default follows from the device.</summary>
    public SynthesisMethod? Synthesis { get; init; }

    /// <summary>Whether each shot first reads its qubits, so that shots that did not start in |0⟩ can be left out.</summary>
    public bool Herald { get; init; }

    /// <summary>Keys that take several values, each combination being one setting of a scan.</summary>
    public ImmutableArray<ScanAxis> Scan { get; init; } = [];

    /// <summary>Where a point-by-point protocol measures. If there are none, they are chosen for the state.</summary>
    public ImmutableArray<Complex> Points { get; init; } = [];

    /// <summary>The control stacks to export to: any of "openpulse", "qua" and "qblox".</summary>
    public ImmutableArray<string> Emit { get; init; } = [];

    /// <summary>The file that the program was read from, for messages.</summary>
    internal string? File { get; init; }

    /// <summary>The number of modes that the protocol acts on.</summary>
    internal int Modes => Input?.Modes ?? 1;

    internal ProtocolDefinition Definition => ProtocolDefinition.Of(Protocol);

    /// <summary>The construction, or the paper's while none is chosen.</summary>
    internal ConstructionDefinition Build =>
        Construction is { } chosen ? ConstructionDefinition.Of(chosen) : ConstructionDefinition.Paper;

    internal bool IsTransfer => Definition.Transfers;

    internal bool SamplesHusimi => Definition.Yields == Yield.QSamples;

    /// <summary>Whether Q is sampled one axis after the other, which takes a <see cref="WeakAxis"/>.</summary>
    internal bool SamplesInTurn => SamplesHusimi && Build.ReadsInTurn;

    /// <summary>Whether there is any ancilla, and so any size to choose.</summary>
    internal bool NeedsRegisters => Definition.NeedsRegisters(this);

    /// <summary>Whether the shot makes its own input.</summary>
    internal bool Prepares => Prepare || Definition.Prepares;

    /// <summary>Whether a shot starts with the modes empty, and not in the input.</summary>
    internal bool StartsEmpty => Prepares || Definition.StartsEmpty;

    /// <summary>
    /// For the compiler alone: the user's circuit with synthesised gates in place of those that no pulse plays.
    /// </summary>
    internal Circuit? Playable { get; init; }

    /// <summary>For the compiler alone: the gates that make the input.</summary>
    internal ImmutableArray<Operation> Preparation { get; init; } = [];

    /// <summary>For the compiler alone: the polar construction is being tried apart, and is not to be chosen for this.</summary>
    internal bool ShunsPolar { get; init; }

    /// <summary>For the compiler alone: the infidelity that each pulse of the polar construction aims for.</summary>
    internal double? PulseAim { get; init; }

    /// <summary>Whether every size has been chosen.</summary>
    internal bool IsSized => Bits is not null && Spacing is not null
        && (Build.IsPolar
            ? Levels is not null && Dither is not null
            : Window is not null && (WeakAxis is not null || !SamplesInTurn));

    /// <summary>A program that compiles a circuit of your own.</summary>
    public static QcstProgram Of(Circuit circuit) => new(Protocol.Circuit) { Circuit = circuit };
}

/// <summary>A gate under test, by the arguments that <see cref="Gate"/> lists for it.</summary>
/// <param name="Actual">What the emulator puts into the slot.</param>
/// <param name="Expected">What the lab expects. The probe is displaced back by where this gate would leave it.</param>
public sealed record Calibration(ImmutableArray<double> Actual, ImmutableArray<double> Expected)
{
    /// <summary>How long the slot stays open.</summary>
    public double SlotNs { get; init; } = 100;

    /// <summary>
    /// For a displacement, one shot's standard deviation on each axis. The default is that of the paper's window.
    /// </summary>
    public double Deviation { get; init; } = Math.Sqrt(0.125);
}
