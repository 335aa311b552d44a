namespace Qcst.Formats;

/// <summary>
/// What a lab's own files say of one element with an IQ or microwave output. A figure that is null is not in them.
/// </summary>
/// <param name="Name">What a QUA program calls it.</param>
/// <param name="LoHz">Its local oscillator.</param>
/// <param name="OscillatorHz">Its intermediate frequency.</param>
internal sealed record FoundElement(string Name, double LoHz, double OscillatorHz)
{
    private const double AmplifiedVolts = 2.5;

    /// <summary>Where it is in a QUAM state, which tells what it belongs to.</summary>
    public string Owner { get; init; } = "";

    /// <summary>The sample that gives its port's full output.</summary>
    public double FullOutput { get; init; } = QuaStack.FullOutputVolts;

    /// <summary>Whether a mixer of the lab's makes the tone, which may then be on either side of the local oscillator.</summary>
    public bool HasExternalMixer { get; init; }

    public double[]? Correction { get; init; }

    public double[]? Offsets { get; init; }

    /// <summary>Why an export cannot play on it, if there is a reason.</summary>
    public string? Obstacle { get; init; }

    /// <summary>Its π pulse: the operation, its length, and the magnitude of the sum of its samples.</summary>
    public (string Operation, double Ns, double Area)? Flip { get; init; }

    public FoundReadout? Readout { get; init; }

    public double? AnharmonicityHz { get; init; }

    public double? T1Us { get; init; }

    public double? T2Us { get; init; }

    public double FrequencyHz => LoHz + OscillatorHz;

    /// <summary>The usual names of a π pulse, the likeliest first.</summary>
    public static ImmutableArray<string> FlipNames { get; } = ["x180", "X180", "pi", "pi_pulse", "X"];

    /// <summary>The <see cref="FullOutput"/> of an analogue port with this output_mode.</summary>
    public static double VoltsOf(string? outputMode) => outputMode == "amplified" ? AmplifiedVolts : QuaStack.FullOutputVolts;

    /// <summary>The <see cref="Obstacle"/> that a port's sampling_rate is, if any.</summary>
    public static string? RateObstacle(double? samplingRate) =>
        samplingRate is null or 1e9 ? null : "is on a port that does not take one sample a nanosecond";
}

/// <summary>A measurement operation.</summary>
/// <param name="Operation">Its name.</param>
/// <param name="PulseNs">Its length.</param>
/// <param name="FlightNs">The element's time of flight.</param>
/// <param name="Weights">
/// For each of the element's outputs, the label of the weights that give the thresholded quadrature.
/// </param>
internal sealed record FoundReadout(
    string Operation, double PulseNs, double FlightNs, ImmutableArray<(string Output, string Label)> Weights)
{
    /// <summary>Whether the labels are fixed by the format, and were not picked by their names.</summary>
    public bool WeightsAreCertain { get; init; }

    public double? Threshold { get; init; }

    /// <summary>How long the resonator takes to empty after the pulse.</summary>
    public double? DepletionNs { get; init; }

    public (double FromGround, double FromExcited)? Errors { get; init; }
}
