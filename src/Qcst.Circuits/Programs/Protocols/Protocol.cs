namespace Qcst.Circuits;

/// <summary>The things that a program can do.</summary>
public enum Protocol
{
    /// <summary>Moves the mode's state into two registers, as the amplitudes ⟨α|ψ⟩, and leaves the mode in vacuum.</summary>
    Transfer,

    /// <summary>Samples the Husimi Q function, as the outputs re and im.</summary>
    Husimi,

    /// <summary>Samples one quadrature, as the output x.</summary>
    Quadrature,

    /// <summary>Loads ⟨α|ψ⟩ into two registers and moves it into the empty mode.</summary>
    TransferBack,

    /// <summary>A transfer, then its inverse.</summary>
    RoundTrip,

    /// <summary>Samples Q after a rotation under test.</summary>
    CalibrateRotation,

    /// <summary>Samples the joint Q of two modes after a beam splitter under test.</summary>
    CalibrateBeamSplitter,

    /// <summary>Samples Q after a squeeze under test.</summary>
    CalibrateSqueezing,

    /// <summary>Reads the amplitude of a displacement under test, whatever the mode holds.</summary>
    CalibrateDisplacement,

    /// <summary>Runs <see cref="QcstProgram.Circuit"/>.</summary>
    Circuit,

    /// <summary>Makes the input from vacuum, and leaves the qubit in |0⟩.</summary>
    Prepare,

    /// <summary>Reads the displaced parity, one bit a shot, at each of <see cref="QcstProgram.Points"/>.</summary>
    Wigner,

    /// <summary>Reads the characteristic function, one bit a shot, at each of <see cref="QcstProgram.Points"/>.</summary>
    Characteristic,
}
