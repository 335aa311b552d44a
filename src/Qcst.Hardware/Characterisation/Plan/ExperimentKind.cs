namespace Qcst.Hardware;

/// <summary>The experiments of a plan. The numbers are those of the result file's column, and do not change.</summary>
/// <remarks>Those from <see cref="PhotonCount"/> on need a cavity.</remarks>
internal enum ExperimentKind
{
    Readout = 1,
    Rabi,
    Ramsey,
    Echo,
    QubitDecay,
    QubitHeating,
    PhotonCount,
    CavityRamsey,
    OutAndBack,
    ReadoutTurn,
    CavityDecay,
    CavityHeating,
    Skew,
}

/// <summary>How an experiment is named and drawn.</summary>
/// <param name="Word">Its name in files and messages.</param>
/// <param name="Measures">What it is for.</param>
/// <param name="Method">What is played, in a sentence.</param>
/// <param name="Axis">What its trials step through.</param>
/// <param name="Place">A trial's place on that axis.</param>
internal sealed record ExperimentInfo(string Word, string Measures, string Method, string Axis, Func<Trial, double> Place)
{
    private const string Wait = "wait (µs)";

    private static readonly Dictionary<ExperimentKind, ExperimentInfo> Table = new()
    {
        [ExperimentKind.Readout] = new(
            "readout", "readout errors", "No pulse, a π/2 pulse or a π pulse, then two readouts.", "π pulses", HalfTurns),
        [ExperimentKind.Rabi] =
            new("rabi", "the qubit's drive", "A train of π pulses, with or without a π/2 first.", "π pulses", HalfTurns),
        [ExperimentKind.Ramsey] =
            new("ramsey", "the qubit's frequency and T2", "Two π/2 pulses round a wait.", Wait, Microseconds),
        [ExperimentKind.Echo] =
            new("echo", "the qubit's drift", "A Ramsey fringe with a π pulse in its middle.", Wait, Microseconds),
        [ExperimentKind.QubitDecay] = new("qubit-decay", "the qubit's T1", "A π pulse and a wait.", Wait, Microseconds),
        [ExperimentKind.QubitHeating] = new(
            "qubit-heating", "the qubit's thermal population", "A wait with no pulse, then two readouts.", Wait, Microseconds),
        [ExperimentKind.PhotonCount] = new(
            "photon-count",
            "the sign of χ and the cavity's drive",
            "A displacement, then a Ramsey fringe of the qubit, which each photon turns.",
            "photons × probe (µs)",
            trial => PhotonNumber(trial) * trial.ProbeNs / 1000),
        [ExperimentKind.CavityRamsey] = new(
            "cavity-ramsey",
            "the cavity's frequency and T2, and χ",
            "A small displacement, a wait with the qubit in one level, a displacement back, and a probe of what is left.",
            Wait,
            Microseconds),
        [ExperimentKind.OutAndBack] = new(
            "out-and-back", "Kerr, χ′ and the cavity's dephasing", "The cavity's Ramsey fringe with many photons.", Wait,
                Microseconds),
        [ExperimentKind.ReadoutTurn] = new(
            "readout-turn",
            "the turn and blur that a readout gives the cavity",
            "Out and back with readouts in place of the wait, each fed forward to the cavity's frame.",
            "displacement × readouts",
            trial => trial.Alpha * trial.Readouts),
        [ExperimentKind.CavityDecay] = new(
            "cavity-decay", "the cavity's T1", "A displacement, a wait, and a count of the photons.", Wait, Microseconds),
        [ExperimentKind.CavityHeating] = new(
            "cavity-heating", "the cavity's thermal photons", "A wait with no displacement, then the parity.", Wait,
                Microseconds),
        [ExperimentKind.Skew] = new(
            "skew",
            "the skew between the cavity's line and the qubit's",
            "A Ramsey fringe of the qubit with a displacement between its pulses.",
            "photons",
            PhotonNumber),
    };

    public static IReadOnlyDictionary<string, ExperimentKind> ByWord { get; } =
        Table.ToDictionary(row => row.Value.Word, row => row.Key);

    public static ExperimentInfo Of(ExperimentKind experiment) => Table[experiment];

    private static double HalfTurns(Trial trial) => trial.HalfTurns;

    /// <summary>A ladder starts from no wait, which a logarithmic axis cannot show, so that is drawn at 10 ns.</summary>
    private static double Microseconds(Trial trial) => Math.Max(trial.WaitNs, 10) / 1000;

    private static double PhotonNumber(Trial trial) => trial.Alpha * trial.Alpha;
}
