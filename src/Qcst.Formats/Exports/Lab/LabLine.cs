namespace Qcst.Formats;

/// <summary>The signal path of one drive channel, or of one qubit's readout tone.</summary>
/// <param name="Id">Its identifier in exported code.</param>
/// <param name="Name">The name of the channel or qubit.</param>
/// <param name="CarrierHz">The frequency of what it drives.</param>
/// <param name="Wiring">Where it leaves the instrument.</param>
/// <param name="Sign">+1 if the mixer puts the tone at LO + IF, and −1 if at LO − IF, which conjugates the signal.</param>
/// <param name="Scale">The fraction of the instrument's full output that a signal of 1 is played at.</param>
internal sealed record LabLine(string Id, string Name, double CarrierHz, Wiring Wiring, int Sign, double Scale)
{
    /// <summary>Whether the lab has said nothing of this line, so that all its figures are made up.</summary>
    public bool IsPlaceholder { get; init; }

    public LabReadout? Readout { get; init; }

    /// <summary>The element of the lab's own configuration that plays the line, if the export is to be added to one.</summary>
    public LabElement? Element { get; init; }

    /// <summary>Its place under the stack's key in the "lab" section.</summary>
    public string Key => $"{(Readout is null ? "channels" : "readouts")}.{Name}";

    /// <summary>The frequency that the instrument must make for a tone at the carrier plus a detuning.</summary>
    public double OscillatorHz(double detuningHz) => Sign * (CarrierHz - Wiring.LoHz + detuningHz);
}

/// <summary>The outputs of a line and the settings of its mixer.</summary>
/// <param name="Unit">A QUA controller, a Qblox slot or an OpenPulse port.</param>
/// <param name="Outputs">The numbers of the unit's I and Q outputs, or of its one RF output.</param>
/// <param name="LoHz">The local oscillator's frequency.</param>
/// <param name="Correction">The mixer correction, in the stack's own terms.</param>
/// <param name="Offsets">The DC offsets of the outputs, in volts.</param>
internal sealed record Wiring(
    string Unit, ImmutableArray<int> Outputs, double LoHz, ImmutableArray<double> Correction, ImmutableArray<double> Offsets);

/// <summary>A square readout pulse, integrated over a window of the same length.</summary>
/// <param name="Pulse">Its length.</param>
/// <param name="Flight">From its start to the window's start.</param>
/// <param name="Receivers">The inputs that it returns to.</param>
internal sealed record LabReadout(long Pulse, long Flight, ImmutableArray<Receiver> Receivers)
{
    public long Length => Flight + Pulse;
}

/// <summary>An input and its calibration, in the stack's own units: a rotated signal above the threshold reads 1.</summary>
internal sealed record Receiver(string Unit, ImmutableArray<int> Inputs, double RotationDegrees, double Threshold);

/// <summary>An element of a configuration that the lab keeps itself.</summary>
/// <param name="Name">Its name there.</param>
/// <param name="FullOutput">The sample that gives its port's full output.</param>
internal sealed record LabElement(string Name, double FullOutput)
{
    /// <summary>A readout's operation.</summary>
    public string Operation { get; init; } = "";

    /// <summary>The label of the integration weights for each of a readout's outputs.</summary>
    public ImmutableArray<(string Output, string Label)> Weights { get; init; } = [];
}
